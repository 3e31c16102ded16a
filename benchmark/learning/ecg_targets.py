"""Training ECGs in one form: the same leads, one rate, the radar's clock, and one size."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.cycles import commonest_leads
from benchmark.errors import Unsupported
from benchmark.learning.targets import on_radar_clock
from benchmark.recording import Recording, Waveform

BAND_HZ = (0.5, 40.0)
DEPARTURE = (
    "It gives every lead of the training data, where the paper has one. Training ECGs are "
    "filtered to 0.5-40 Hz and scaled to one height, and the output has their median height."
)


@dataclass(frozen=True)
class EcgForm:
    """What turns a network's output, whose R waves reach about ±1, back into an ECG."""

    rate_hz: float
    height_mv: float
    leads: tuple[str, ...]
    columns: int

    def waveform(self, values: FloatArray) -> Waveform:
        """From `values` of shape (time, lead)."""
        millivolts = values.astype(float) * self.height_mv
        is_plain = self.columns == 1 and not self.leads
        return Waveform(millivolts[:, 0] if is_plain else millivolts, self.rate_hz, 0.0, self.leads)


def scaled_ecgs(recordings: Sequence[Recording], rate_hz: float) -> tuple[list[Recording], EcgForm]:
    """The recordings that have the commonest leads, each ECG in the form returned with them."""
    ecgs = [(r, r.ecg) for r in recordings if r.ecg is not None and np.isfinite(r.ecg.values).any()]
    leads = commonest_leads(ecg for _, ecg in ecgs)
    scaled, heights_mv = [], []
    for recording, ecg in ecgs:
        values = on_radar_clock(ecg, BAND_HZ, rate_hz, recording.radar.duration_s)
        known = np.abs(values[np.isfinite(values)])
        height_mv = float(np.percentile(known, 99.8)) if len(known) else 0.0
        if ecg.leads == leads and height_mv > 1e-9:
            heights_mv.append(height_mv)
            unit = np.clip(values / height_mv, -2, 2).astype(np.float32)
            scaled.append(replace(recording, ecg=Waveform(unit, rate_hz, 0.0, leads)))
            columns = unit.shape[1]
    if not scaled:
        raise Unsupported("needs a training ECG, and every one is missing or flat")
    return scaled, EcgForm(rate_hz, float(np.median(heights_mv)), leads, columns)
