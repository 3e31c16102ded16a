"""Where Algorithm 1's two windows start, fitted as in III-B."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, stats

from benchmark.arrays import FloatArray, Times
from benchmark.recording import Recording
from methods.xia2020.acceleration import Raw, radar_acceleration
from methods.xia2020.aortic_opening import aortic_openings, systolic_peaks
from methods.xia2020.constants import PAPER
from methods.xia2020.demodulation import chest_displacement_m
from methods.xia2020.rdh import rdh_peaks

POLARITIES = (-1, 1)
OFFSETS_S = np.arange(-0.2, 0.5, 0.02)
"""Candidates for the first offset. With both polarities they cover a whole cycle."""
NEIGHBOURS = np.hanning(27)
"""Smoothing weights over the candidates, so that the middle of equally good offsets wins."""


@dataclass(frozen=True)
class Windows:
    polarity: int = -1
    """Sign of RDH: -1 if it peaks when the chest is furthest in."""
    offset1_s: float = PAPER.offset1_s
    offset2_s: float = PAPER.offset2_s

    def openings(self, raw: Raw, cycles: Times) -> Times:
        """Algorithm 1, from the peaks of RDH."""
        systoles = systolic_peaks(raw, cycles - self.offset1_s)
        return aortic_openings(raw, systoles - self.offset2_s)


class Gated(NamedTuple):
    """A training recording with the AO that its R peaks give."""

    subject: str
    raw: Raw
    r_peaks: Times
    openings: Times
    cycles: dict[int, Times]
    """The peaks of RDH, by polarity."""


def fit_windows(recordings: Sequence[Recording]) -> Windows:
    """The polarity and first offset that find most of the ECG-gated AO, then the second offset.

    They stay the paper's own if no recording has R peaks.
    """
    training = [_gate(r, r.beats) for r in recordings if r.beats is not None]
    candidates = [Windows(sign, offset_s) for sign in POLARITIES for offset_s in OFFSETS_S.tolist()]
    counts = [sum(_agreements(windows, gated) for gated in training) for windows in candidates]
    found = np.reshape(counts, (len(POLARITIES), -1))
    if not found.any():
        return Windows()
    merits = ndimage.convolve1d(found.astype(float), NEIGHBOURS, mode="constant")
    best = candidates[merits.argmax()]
    # Where the envelope peaks right at AO, the paper's rule puts AO at the edge of the search.
    both = (_with_offset2(training, best), best)
    return max(both, key=lambda windows: sum(_agreements(windows, gated) for gated in training))


def lags_s(marks: Times, references: Times) -> FloatArray:
    """How long after the nearest of `references` each mark comes, if within half a beat."""
    if len(references) < 2:
        return np.empty(0)
    lags = marks - references[np.searchsorted((references[1:] + references[:-1]) / 2, marks)]
    return lags[np.abs(lags) <= np.median(np.diff(references)) / 2]


def fitted_offset_s(subject_lags_s: Iterable[tuple[str, FloatArray]], default_s: float) -> float:
    """Upper confidence limit, over subjects, of each subject's upper limit of positive lags."""
    late: dict[str, list[float]] = defaultdict(list)
    for subject, lags in subject_lags_s:
        late[subject].extend(lags[lags > 0])
    limits = [_upper_limit(lags) for lags in late.values() if len(lags) > 2]
    return _upper_limit(limits) if limits else default_s


def _gate(recording: Recording, r_peaks: Times) -> Gated:
    displacement_m, rate_hz = chest_displacement_m(recording.radar), recording.radar.rate_hz
    raw = radar_acceleration(displacement_m, rate_hz)
    cycles = {sign: rdh_peaks(sign * displacement_m, rate_hz)[0] for sign in POLARITIES}
    return Gated(recording.subject, raw, r_peaks, aortic_openings(raw, r_peaks), cycles)


def _with_offset2(training: Sequence[Gated], windows: Windows) -> Windows:
    polarity, offset1_s = windows.polarity, windows.offset1_s
    after_ao = []
    for gated in training:
        lags = lags_s(systolic_peaks(gated.raw, gated.cycles[polarity] - offset1_s), gated.openings)
        after_ao.append((gated.subject, lags[lags < PAPER.search_s / 2]))
    return Windows(polarity, offset1_s, fitted_offset_s(after_ao, PAPER.offset2_s))


def _agreements(windows: Windows, gated: Gated) -> int:
    """The count behind the paper's detection ratio: AO found where the R peaks put it."""
    found = windows.openings(gated.raw, gated.cycles[windows.polarity])
    return int(np.sum(np.abs(lags_s(found, gated.openings)) < 1 / PAPER.rate_hz))


def _upper_limit(values: Sequence[float]) -> float:
    """Upper limit of Student's interval for the mean, or just the mean of under three values."""
    if len(values) < 3:
        return float(np.mean(values))
    quantile = stats.t.ppf((1 + PAPER.confidence) / 2, len(values) - 1)
    return float(np.mean(values) + quantile * np.std(values, ddof=1) / np.sqrt(len(values)))
