"""Evidence for a beat at each moment, which the rhythm decoder takes, and what its peaks show."""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.peaks import peak_times
from benchmark.numerics.interpolation import sample_at

RATE_HZ = 100.0
"""The sample rate of the evidence in every function that is not given a rate."""
FAINTEST = 0.1
"""A beat is shown if its peak in the evidence has at least this share of a clear beat's height."""
SHORTEST_S, CLEAR_PEAK = 0.27, 0.65
"""Peaks lie at least this far apart. A peak is clear from this share of the highest ones."""
CLEAREST, MOST_MIDDLING = 4.0, 0.25
"""The evidence counts so many times without middling peaks, and once with this share of them."""
QUIETEST = 0.7
"""The lowest local power by which `peak_evidence` scales a signal, as a share of the median."""


def probability_evidence(probability: FloatArray, trust: float = 0.5) -> FloatArray:
    """Turn a classifier's probability of a beat into evidence for `decode_beats`.

    Parameters
    ----------
    probability : array of shape (time,)
        From 0 to 1 at each sample.
    trust : float
        A factor on the evidence. It is below 1 because a network that sees several beats has
        already used the rhythm once.

    Returns
    -------
    array of shape (time,)
        The log-odds of each sample minus the log-odds of the mean probability, times `trust`.

    Examples
    --------
    >>> import numpy as np
    >>> probability_evidence(np.array([0.1, 0.9]), trust=1.0).round(1).tolist()
    [-2.2, 2.2]
    """
    bounded = np.clip(np.asarray(probability, float), 1e-4, 1 - 1e-4)
    known = bounded[np.isfinite(bounded)]
    return trust * (special.logit(bounded) - special.logit(known.mean() if len(known) else 0.5))


def peak_evidence(values: FloatArray, rate_hz: float, separation: float = 2.0) -> FloatArray:
    """Turn a signal whose upward peaks mark the beats into evidence for `decode_beats`.

    Parameters
    ----------
    values : array of shape (time,)
        The signal, in any unit. NaN marks a gap.
    rate_hz : float
        Its sample rate.
    separation : float
        By how many standard deviations a beat is expected to exceed the surrounding 3 s.

    Returns
    -------
    array of shape (time,)
        Log-likelihood ratios, which are positive where a beat is likely.

    Examples
    --------
    >>> import numpy as np
    >>> spikes = 1.0 * (np.arange(300) % 100 == 50)
    >>> np.flatnonzero(peak_evidence(spikes, rate_hz=100) > 0).tolist()
    [50, 150, 250]
    """
    known, width = np.isfinite(values), 2 * round(1.5 * rate_hz) + 1
    if not known.any() or not np.ptp(values[known]):
        return np.zeros(len(values))
    centred = np.where(known, values - np.median(values[known]), 0.0)
    centred -= ndimage.uniform_filter1d(centred, width)
    power = np.abs(ndimage.uniform_filter1d(centred**2, width))
    # The noise of a quiet stretch is not scaled up, or a pause would be full of peaks.
    power = np.maximum(power, QUIETEST * np.median(power[known]))
    deviations = centred / np.sqrt(power + 0.1 * np.median(power) + 1e-9 * power.max())
    return np.where(known, separation * (deviations - separation / 2), 0.0)


def clarity(evidence: FloatArray) -> float:
    """A factor on the evidence, from 1 to `CLEAREST`. It is high if few peaks are of middling size.

    A signal whose peaks are either clear or absent needs no help from the rhythm, and must be able
    to overrule it at a premature beat.
    """
    heights = _peak_heights(evidence)[1]
    middling = np.mean(heights[heights > 0.25] < CLEAR_PEAK) if len(heights) else 1.0
    return float(np.interp(middling, [0.0, MOST_MIDDLING], [CLEAREST, 1.0]))


def is_shown(beats: Times, evidence: FloatArray) -> BoolArray:
    """Whether the evidence has a peak at each beat. A beat that only the rhythm expects fails."""
    if not len(beats):
        return np.zeros(0, bool)
    chance = special.expit(evidence)
    highest = ndimage.maximum_filter1d(chance, 5)
    heights = sample_at(highest - ndimage.median_filter(chance, round(RATE_HZ) + 1), RATE_HZ, beats)
    return np.asarray(heights > FAINTEST * np.percentile(heights, 75))


def clear_peaks(evidence: FloatArray) -> Times:
    """The times of the peaks that are nearly as high as the highest ones."""
    peaks, heights = _peak_heights(evidence)
    return peaks[heights > CLEAR_PEAK]


def _peak_heights(evidence: FloatArray) -> tuple[Times, FloatArray]:
    """The peaks of the evidence, and each one's height as a share of a clear peak's."""
    peaks = peak_times(evidence, RATE_HZ, min_gap_s=SHORTEST_S)
    heights = sample_at(evidence, RATE_HZ, peaks) - np.median(evidence)
    if len(peaks) < 3 or (clear := np.percentile(heights, 85)) <= 0:
        return np.zeros(0), np.zeros(0)
    return peaks, heights / clear
