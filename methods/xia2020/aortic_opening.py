"""The two windows of Algorithm 1: one masks the systolic profile, one holds AO (II-C)."""

import numpy as np

from benchmark.arrays import Times
from benchmark.dsp.peaks import refine_peaks
from methods.xia2020.acceleration import Raw
from methods.xia2020.constants import PAPER
from methods.xia2020.filters import third_order_integral


def systolic_peaks(raw: Raw, mask_starts: Times) -> Times:
    """PENV: the peak of the envelope of each masked systolic profile (steps 2 to 5)."""
    starts, profiles = raw.windows(
        mask_starts[raw.clean(mask_starts + PAPER.mask_s / 2)], PAPER.mask_s
    )
    envelopes = third_order_integral(profiles, PAPER.integration_s)
    return starts + envelopes.argmax(axis=1) / PAPER.rate_hz


def aortic_openings(raw: Raw, search_starts: Times) -> Times:
    """AO: the extreme peak of each search window (steps 6 and 7).

    A recording takes all maxima or all minima, whichever are larger.
    """
    starts, windows = raw.windows(search_starts, PAPER.search_s)
    if not len(starts):
        return starts
    polarity = 1 if np.median(windows.max(axis=1) + windows.min(axis=1)) >= 0 else -1
    signed = polarity * windows
    inner = signed[:, 1:-1]
    is_peak = (inner > signed[:, :-2]) & (inner >= signed[:, 2:])
    highest = 1 + np.where(is_peak, inner, -np.inf).argmax(axis=1)
    times = (starts + highest / PAPER.rate_hz)[is_peak.any(axis=1)]
    samples = np.unique(np.round(times[raw.clean(times)] * PAPER.rate_hz).astype(int))
    return refine_peaks(raw.values, samples) / PAPER.rate_hz
