import numpy as np
import pytest

from benchmark import Radar, Recording, Unsupported, Waveform
from benchmark.learning.ecg_targets import scaled_ecgs

RADAR = Radar.from_iq(np.ones(1000), 100.0, 77e9)
WAVE = np.sin(2 * np.pi * 5 * np.arange(5000) / 500)


def recording(values, leads=()):
    return Recording("a", RADAR, None if values is None else Waveform(values, 500.0, 0.0, leads))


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
