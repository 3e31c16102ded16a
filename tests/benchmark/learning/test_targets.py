from dataclasses import replace

import numpy as np
import pytest

from benchmark import Waveform
from benchmark.learning.targets import beat_pulses, on_radar_clock
from benchmark.simulation import Rig, simulate, simulate_heart
from benchmark.simulation.sensor.rigs import antenna_rows

WAVE = np.sin(2 * np.pi * 5 * np.arange(5000) / 500)


def test_a_reference_that_starts_late_or_has_a_gap_is_unknown_just_there():
    gappy = np.where(np.arange(5000) // 500 == 4, np.nan, WAVE)
    values = on_radar_clock(Waveform(gappy, 500.0, start_s=2.1), (0.5, 40), 100.0, 10.0)[:, 0]
    times_s = np.arange(1000) / 100
    assert np.isnan(values[(times_s < 2.09) | (abs(times_s - 6.6) < 0.49)]).all()
    assert np.isfinite(values).sum() == pytest.approx(690, abs=2)
    assert np.allclose(values[350:500], np.sin(10 * np.pi * (times_s[350:500] - 2.1)), atol=0.03)


def test_a_pause_that_the_ecg_confirms_is_a_target_of_zero_and_an_unmarked_stretch_is_unknown():
    beats, times_s = np.r_[0.5:5:0.8, 10:15:0.8], np.arange(1500) / 100
    paused = simulate(1, 15.0, Rig(60e9, 0.0, 20.0, antenna_rows(1), 1), beats=beats)
    unmarked = replace(paused, ecg=simulate_heart(1, 15.0).ecg, beat_labels=None)
    assert beat_pulses(paused, times_s, 0.03)[600:850].tolist() == pytest.approx([0.0] * 250)
    assert np.isnan(beat_pulses(unmarked, times_s, 0.03)[600:850]).all()
