import numpy as np
import pytest

from benchmark import Waveform
from benchmark.learning.targets import on_radar_clock

WAVE = np.sin(2 * np.pi * 5 * np.arange(5000) / 500)


def test_a_reference_that_starts_late_or_has_a_gap_is_unknown_just_there():
    gappy = np.where(np.arange(5000) // 500 == 4, np.nan, WAVE)
    values = on_radar_clock(Waveform(gappy, 500.0, start_s=2.1), (0.5, 40), 100.0, 10.0)[:, 0]
    times_s = np.arange(1000) / 100
    assert np.isnan(values[(times_s < 2.09) | (abs(times_s - 6.6) < 0.49)]).all()
    assert np.isfinite(values).sum() == pytest.approx(690, abs=2)
    assert np.allclose(values[350:500], np.sin(10 * np.pi * (times_s[350:500] - 2.1)), atol=0.03)
