"""Detects likely mistakes, such as wrong units, in an output that can still be scored."""

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.recording import Waveform

OVERHANG_S = 1.0
"""How far an output may reach beyond the recording, or fall short of it."""

SIZE_FACTOR = 30.0
"""A size that is off by this factor suggests a wrong unit, and not just another person."""


def time_mistakes(times: FloatArray, duration_s: float, what: str) -> list[str]:
    """Likely mistakes in event times. `what` names the events in the plural, as in "beats"."""
    finite = times[np.isfinite(times)]
    steps = np.diff(finite)
    outside = np.count_nonzero((finite < -OVERHANG_S) | (finite > duration_s + OVERHANG_S))
    unit_hint = "; give seconds, not milliseconds or samples" if 2 * outside > len(finite) else ""
    mistakes = {
        f"there are no {what}": not len(times),
        f"{len(times) - len(finite)} of the {what} are NaN or infinite": len(finite) < len(times),
        f"the {what} are out of order": (steps < 0).any(),
        f"some {what} are given twice": len(np.unique(finite)) < len(finite),
        f"{outside} of the {what} are out of range, 0 to {duration_s:g} s{unit_hint}": outside,
        f"all {what} lie in the first twentieth of the recording; give them in seconds": (
            len(finite) > 5 and np.abs(finite).max() < duration_s / 20
        ),
    }
    return [mistake for mistake, found in mistakes.items() if found]


def waveform_mistakes(waveform: Waveform, duration_s: float) -> list[str]:
    finite = waveform.values[np.isfinite(waveform.values)]
    gaps = waveform.values.size - len(finite)
    end_s = waveform.start_s + waveform.duration_s
    mistakes = {
        f"{gaps} of its {waveform.values.size} values are NaN or infinite": gaps,
        "it is flat": len(finite) and finite.min() == finite.max(),
        f"its length is wrong: it covers {waveform.start_s:g} to {end_s:g} s of a {duration_s:g} s "
        "recording; for another rate than the radar's, return Waveform(values, rate_hz)": (
            max(abs(waveform.start_s), abs(end_s - duration_s)) > OVERHANG_S
        ),
    }
    return [mistake for mistake, found in mistakes.items() if found]


def size_mistakes(reference: FloatArray, predicted: FloatArray, unit: str) -> list[str]:
    """Report a wrong unit, by comparing one band-passed lead of each waveform."""
    ratio = np.nanstd(predicted) / np.nanstd(reference) if np.isfinite(predicted).any() else 0
    if ratio == 0 or 1 / SIZE_FACTOR < ratio < SIZE_FACTOR:
        return []
    return [f"it is {ratio:.2g} times the size of the reference; its unit should be {unit}"]
