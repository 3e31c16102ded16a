"""The valve events of each beat, from the network's likelihood of each."""

from collections.abc import Mapping

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cycles import TYPICAL_DELAYS_S
from benchmark.dsp.peaks import refine_peaks
from benchmark.numerics.interpolation import sample_at
from benchmark.recording import POINTS, Fiducials
from methods.precordia_net.layout import RATE_HZ

REACH = round(0.2 * RATE_HZ)
"""Samples from its typical delay within which an event is looked for."""
AGREEMENT = 3.0
"""Weight of the recording's usual delay against one beat's own evidence."""
LAGS = np.arange(-REACH, round(max(TYPICAL_DELAYS_S.values()) * RATE_HZ) + REACH + 1)
LEAST_GAP_S = 0.004
"""Successive events of one beat are at least this far apart."""


def points_in_order(log_odds: Mapping[str, FloatArray], beats: Times) -> Fiducials:
    """The likeliest times of the events, one of each for every beat, in the order of `POINTS`.

    A time may lie outside the recording, if its beat is close to an end.
    """
    points = [point for point in POINTS if point in log_odds]
    if not len(beats):
        return dict.fromkeys(points, beats)
    places = np.round(beats * RATE_HZ).astype(int)[:, None] + LAGS
    logs = {point: np.log(special.expit(log_odds[point]) + 1e-6) for point in points}

    # totals[k][beat, lag] is the best score of the first k + 1 events, with the last at that lag.
    totals, earlier = [], np.zeros(places.shape)
    for point in points:
        totals.append(earlier + _scores(point, logs[point], beats, places))
        earlier = np.roll(np.maximum.accumulate(totals[-1], axis=1), 1, axis=1)
        earlier[:, 0] = -np.inf

    marks, limit = {}, np.full(len(beats), len(LAGS))
    for point, total in zip(points[::-1], totals[::-1], strict=True):
        limit = np.where(np.arange(len(LAGS)) < limit[:, None], total, -np.inf).argmax(axis=1)
        best = places[:, 0] + limit
        inside = best.clip(0, len(logs[point]) - 1)
        marks[point] = (refine_peaks(logs[point], inside) + best - inside) / RATE_HZ
    return kept_in_order(marks)


def kept_in_order(marks: Fiducials) -> Fiducials:
    """`marks`, one of each event for every beat, with any that comes too early moved later."""
    ordered, earliest = {}, np.array(-np.inf)
    for point in (point for point in POINTS if point in marks):
        ordered[point] = np.maximum(marks[point], earliest)
        earliest = ordered[point] + LEAST_GAP_S
    return ordered


def point_times(point: str, log_odds: FloatArray, beats: Times) -> Times:
    """The times of one event, where they lie within the recording."""
    times = np.unique(points_in_order({point: log_odds}, beats)[point])
    return times[(times > 0) & (times < (len(log_odds) - 1) / RATE_HZ)]


def _scores(point: str, logs: FloatArray, beats: Times, places: np.ndarray) -> FloatArray:
    """Log-likelihood of `point` at each of `places`, favouring the delay that most beats have."""
    lags_s = LAGS / RATE_HZ
    usual = sample_at(np.exp(logs), RATE_HZ, beats[:, None] + lags_s).mean(axis=0)
    usual = ndimage.gaussian_filter1d(usual, 0.5)
    agreement = np.log(np.interp(places / RATE_HZ - beats[:, None], lags_s, usual))
    scores = logs[places.clip(0, len(logs) - 1)] + AGREEMENT * agreement
    return np.where(np.abs(lags_s - TYPICAL_DELAYS_S[point]) <= REACH / RATE_HZ, scores, -np.inf)
