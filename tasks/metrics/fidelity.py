"""How closely one lead follows its reference, sample by sample.

Both have shape (time,) and one clock. NaN marks a gap: the reference's gaps are left out, and the
prediction's count against it.
"""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.numerics.interpolation import sample_at

FORGIVEN_GAP_S = 0.05
"""A window may lack this much, so that a prediction one frame short loses nothing."""

CYCLE_POINTS = 200
WORST_SNR_DB, BEST_SNR_DB = -40.0, 100.0


def window_correlations(
    reference: FloatArray, predicted: FloatArray, rate_hz: float, window_s: float
) -> FloatArray:
    """Pearson r of each window, 0 where the prediction is flat or missing.

    A last, shorter window counts if it is the only one or at least half as long.
    """
    pair = np.stack([reference, predicted])[:, np.isfinite(reference)]
    size = min(round(window_s * rate_hz), pair.shape[1])
    whole, rest = np.split(pair, [pair.shape[1] // size * size], axis=1)
    blocks = [whole.reshape(2, -1, size)] + [rest[:, None]] * (2 * rest.shape[1] >= size)
    return np.concatenate([_pearson(true, ours, FORGIVEN_GAP_S * rate_hz) for true, ours in blocks])


def correlation(
    reference: FloatArray, predicted: FloatArray, rate_hz: float, window_s: float
) -> float:
    """Median of `window_correlations` (Ha 2020; Xu 2021, eq. 14 at lag 0); higher is better."""
    return float(np.median(window_correlations(reference, predicted, rate_hz, window_s)))


def cycle_correlation(
    reference: FloatArray, predicted: FloatArray, rate_hz: float, r_peaks: Times
) -> float:
    """Median Pearson r over true cycles of 200 points (Zhang 2024); higher is better.

    Cycles meet two thirds of the way from one R peak to the next, between T and P.
    """
    edges = r_peaks[:-1] + 2 / 3 * np.diff(r_peaks)
    times_s = np.linspace(edges[:-1], edges[1:], CYCLE_POINTS, endpoint=False, axis=1)
    true, ours = sample_at(reference, rate_hz, times_s), sample_at(predicted, rate_hz, times_s)
    whole = np.isfinite(true).all(axis=1)
    return float(np.median(_pearson(true[whole], ours[whole], 0))) if whole.any() else np.nan


def rmse(reference: FloatArray, predicted: FloatArray) -> float:
    """RMS error in the signal's unit, at most what `WORST_SNR_DB` allows; lower is better.

    A gap costs what a flat line would, or the mean error elsewhere if that is more.
    """
    known = np.isfinite(reference)
    true, ours = reference[known], predicted[known]
    given = np.isfinite(ours)
    squares = (true - np.where(given, ours, 0)) ** 2
    elsewhere = squares[given].mean() if given.any() else 0.0
    in_gaps = max(squares[~given].sum(), elsewhere * np.count_nonzero(~given))
    return min(float(np.sqrt((squares[given].sum() + in_gaps) / len(true))), worst_rmse(reference))


def worst_rmse(reference: FloatArray) -> float:
    return float(np.nanstd(reference)) * 10 ** (-WORST_SNR_DB / 20)


def snr_db(reference: FloatArray, predicted: FloatArray) -> float:
    """The reference's variance over the error's power (Xu 2021, eq. 15); higher is better."""
    relative_error = rmse(reference, predicted) / np.nanstd(reference)
    return float(20 * np.log10(1 / max(relative_error, 10 ** (-BEST_SNR_DB / 20))))


def _pearson(reference: FloatArray, predicted: FloatArray, forgiven_samples: float) -> FloatArray:
    """Pearson's r of each row, for arrays of shape (window, time)."""
    gaps = np.isnan(predicted)
    ours = np.where(gaps, 0, predicted)
    swing = np.ptp(ours, axis=1)
    usable = (gaps.sum(axis=1) <= forgiven_samples) & (swing > 0)
    # The squares of a tiny enough signal would round to 0, and shrink the divisor of r.
    ours /= np.where(usable, swing, 1)[:, None]
    true = reference - reference.mean(axis=1, keepdims=True)
    ours -= ours.mean(axis=1, keepdims=True)
    scale = np.linalg.norm(true, axis=1) * np.linalg.norm(ours, axis=1)
    usable &= scale > 0
    return np.clip(np.where(usable, np.vecdot(true, ours), 0) / np.where(usable, scale, 1), -1, 1)
