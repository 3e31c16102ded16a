"""Converts training ECGs to the same leads, sample rate and amplitude, on the radar's clock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.delineation.detection import r_peaks
from benchmark.dsp.cycles import commonest_leads
from benchmark.errors import Unsupported
from benchmark.learning.calibration import advanced, reference_delay_s
from benchmark.learning.targets import on_radar_clock
from benchmark.numerics.interpolation import delayed
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform

BAND_HZ = (0.5, 40.0)
DEPARTURE = (
    "The paper outputs one lead, and this implementation outputs every lead of the training data. "
    "Training ECGs are filtered to 0.5-40 Hz and normalised in amplitude. The output is scaled to "
    "their median amplitude."
)


@dataclass(frozen=True)
class EcgForm:
    """The scale and leads that convert a network's output (R waves near ±1) to an ECG."""

    rate_hz: float
    height_mv: float
    leads: tuple[str, ...]
    columns: int
    delay: int = 0
    """Samples by which a calibrated person's reference lags the network's output."""

    def waveform(self, values: FloatArray) -> Waveform:
        """Convert a network's output, of shape (time, lead), to an ECG in mV."""
        millivolts = delayed(values, self.delay).astype(float) * self.height_mv
        is_plain = self.columns == 1 and not self.leads
        return Waveform(millivolts[:, 0] if is_plain else millivolts, self.rate_hz, 0.0, self.leads)


def ecg_beats(ecg: Waveform) -> Times:
    """The R peaks of the main lead, in seconds."""
    return ecg.start_s + r_peaks(ecg.main_lead, ecg.rate_hz)


def has_ecg(recording: Recording) -> bool:
    return recording.ecg is not None and bool(np.isfinite(recording.ecg.values).any())


def scaled_ecgs(recordings: Sequence[Recording], rate_hz: float) -> tuple[list[Recording], EcgForm]:
    """Normalise the ECGs that have the most common set of leads, and return their `EcgForm`."""
    ecgs = [(r, r.ecg) for r in recordings if r.ecg and has_ecg(r)]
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


def calibration_ecg(
    recording: Recording, form: EcgForm, predict: Callable[[Radar], Waveform]
) -> tuple[Recording, EcgForm] | None:
    """Prepare one person's recording as a fine-tuning target, with that person's `EcgForm`.

    `predict` gives the network's ECG in `form`. The result is None if the person has no usable ECG.
    """
    if not (recording.ecg and has_ecg(recording)):
        return None
    ecg, delay = _in_leads_of(form, recording.ecg), 0
    if recording.clock == "fitted":
        # A few steps can change a wave's shape, but cannot move it by a tenth of a second.
        delay = form.delay + round(form.rate_hz * reference_delay_s(predict(recording.radar), ecg))
    target = advanced(replace(recording, ecg=ecg), delay / form.rate_hz)
    try:
        (scaled,), own = scaled_ecgs([target], form.rate_hz)
    except Unsupported:
        return None
    return scaled, replace(own, delay=delay)


def _in_leads_of(form: EcgForm, ecg: Waveform) -> Waveform:
    """Match leads by name, else by order, else match only the main lead. Missing leads are NaN."""
    values = np.full((len(ecg.values), form.columns), np.nan)
    if shared := set(form.leads) & set(ecg.leads):
        for lead in shared:
            values[:, form.leads.index(lead)] = ecg.columns[:, ecg.leads.index(lead)]
    elif ecg.columns.shape == values.shape:
        values = ecg.columns
    else:
        values[:, form.leads.index("lead_ii") if "lead_ii" in form.leads else 0] = ecg.main_lead
    return replace(ecg, values=values, leads=form.leads)
