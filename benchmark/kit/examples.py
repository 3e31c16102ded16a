"""Whole recordings converted to a network's inputs and targets, on one sample grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.cycles import commonest_leads
from benchmark.errors import Unsupported
from benchmark.kit.signals import Signals, inputs_of
from benchmark.learning.clocks import realigned
from benchmark.learning.targets import beat_pulses, on_radar_clock
from benchmark.recording import Recording, Waveform

BANDS_HZ = {"ecg": (0.5, 40.0), "scg": (4.0, 42.0)}


@dataclass(frozen=True, eq=False)
class Example:
    subject: str
    inputs: FloatArray
    """Shape (time, channel)."""
    targets: FloatArray
    """Shape (time, output). NaN marks a sample whose truth is not known."""
    size: float
    """The factor by which the targets were divided, in the reference's unit."""


def examples(recordings: Sequence[Recording], signals: Signals) -> tuple[list[Example], Signals]:
    """Convert the recordings that have the target. Also return `signals` with its leads set."""
    usable = [one for one in recordings if getattr(one, signals.target) is not None]
    if signals.leads is None:
        waves = [] if signals.target == "beats" else [getattr(r, signals.target) for r in usable]
        signals = replace(signals, leads=commonest_leads(waves))
    made = [_example(recording, signals) for recording in realigned(usable)]
    if not (made := [one for one in made if np.isfinite(one.targets).any()]):
        leads = f" in the leads {', '.join(signals.leads)}" if signals.leads else ""
        raise Unsupported(f"needs training recordings with `{signals.target}`{leads}; none has it")
    return made, signals


def _example(recording: Recording, signals: Signals) -> Example:
    inputs = inputs_of(recording.radar, signals)
    reference, rate_hz, size = getattr(recording, signals.target), signals.rate_hz, 1.0
    if signals.target == "beats":
        targets = beat_pulses(recording, np.arange(len(inputs)) / rate_hz, signals.pulse_s)[:, None]
    else:
        low_hz, high_hz = BANDS_HZ[signals.target]
        band_hz = (low_hz, min(high_hz, 0.45 * rate_hz))
        leads = _in_leads(reference, signals.leads or ())
        targets = on_radar_clock(leads, band_hz, rate_hz, len(inputs) / rate_hz)
        known = np.abs(targets[np.isfinite(targets)])
        size = float(np.percentile(known, 99.8)) if len(known) else 0.0
        # A flat reference was not measured, and clipping keeps artefacts from dominating the loss.
        targets = np.clip(targets / (size if size > 1e-9 else np.nan), -2, 2)
    return Example(recording.subject, inputs, targets.astype(np.float32), size)


def _in_leads(reference: Waveform, leads: tuple[str, ...]) -> Waveform:
    """Select `leads`, with NaN for a missing lead. An unnamed lead counts as the main lead."""
    wanted = leads or ("",)
    main = "lead_ii" if "lead_ii" in wanted else wanted[0]
    named = dict(zip(reference.leads, reference.columns.T, strict=False))
    found = named if named and leads else {main: reference.main_lead}
    absent = np.full(len(reference.values), np.nan)
    values = np.column_stack([found.get(lead, absent) for lead in wanted])
    return replace(reference, values=values, leads=leads)
