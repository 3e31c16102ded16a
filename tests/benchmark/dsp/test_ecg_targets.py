import numpy as np
import pytest

from benchmark import Radar, Recording, Unsupported, Waveform
from benchmark.dsp.ecg_targets import on_radar_clock, scaled_ecgs

RADAR = Radar.from_iq(np.ones(1000), 100.0, 77e9)
WAVE = np.sin(2 * np.pi * 5 * np.arange(5000) / 500)


def recording(values, leads=()):
    return Recording("a", RADAR, None if values is None else Waveform(values, 500.0, 0.0, leads))


def test_an_ecg_that_starts_late_or_has_a_gap_is_unknown_just_there():
    gappy = np.where(np.arange(5000) // 500 == 4, np.nan, WAVE)
    values = on_radar_clock(Waveform(gappy, 500.0, start_s=2.1), 100.0, 10.0)[:, 0]
    times_s = np.arange(1000) / 100
    assert np.isnan(values[(times_s < 2.09) | (abs(times_s - 6.6) < 0.49)]).all()
    assert np.isfinite(values).sum() == pytest.approx(690, abs=2)
    assert np.allclose(values[350:500], np.sin(10 * np.pi * (times_s[350:500] - 2.1)), atol=0.03)


def test_ecgs_get_one_height_and_the_output_gets_their_median():
    scaled, form = scaled_ecgs([recording(gain * WAVE) for gain in (1, 2, 9)], 100.0)
    assert np.allclose(scaled[0].ecg.values, scaled[2].ecg.values, atol=1e-5)
    restored = form.waveform(scaled[0].ecg.values)
    assert np.allclose(restored.values[300:700], 2 * WAVE[1500:3500:5], atol=0.03)


def test_recordings_without_the_commonest_leads_are_left_out():
    both = recording(np.column_stack([WAVE, WAVE]), ("lead_i", "lead_ii"))
    others = [recording(WAVE[:, None], ("lead_i",)), recording(None), recording(WAVE * np.nan)]
    scaled, form = scaled_ecgs([*others, both, both], 100.0)
    assert (len(scaled), form.leads, form.columns) == (2, ("lead_i", "lead_ii"), 2)


def test_flat_ecgs_alone_are_refused():
    with pytest.raises(Unsupported, match="missing or flat"):
        scaled_ecgs([recording(np.zeros(5000)), recording(None)], 100.0)
