"""Excerpts of beats from entries of versions 1 and 2, in the form that version 3 stores.

Those entries kept each beat's time and the interval before it, but not whether it was matched.
This matches the beats again, by the rule of the task that made them. The times are stored to within
8 ms, so a beat at the very edge of the tolerance may have had the other outcome in the score.
"""

import numpy as np

from leaderboard.entries.samples import Excerpt, Series, pack, unpack

OLD_Y_LABEL = "interval, ms"
CAP_MS = 150.0
"""The largest distance between two matched beats, and the largest cost of an interval."""

SHOWN_S = 12.0


def upgraded(excerpt: Excerpt) -> Excerpt:
    """The middle of an old excerpt of beats, with each beat's outcome. Any other is unchanged."""
    true, ours = unpack(excerpt.reference.x), unpack(excerpt.prediction.x)
    if (excerpt.style, excerpt.y_label) != ("events", OLD_Y_LABEL) or len(true) < 2:
        return excerpt
    partner = np.full(len(true), -1)
    if len(ours):
        distances_ms = 1000 * np.abs(true[:, None] - ours)
        nearest = distances_ms.argmin(axis=1)
        is_mutual = distances_ms.argmin(axis=0)[nearest] == np.arange(len(true))
        partner = np.where(is_mutual & (distances_ms.min(axis=1) <= CAP_MS), nearest, -1)
    is_whole = np.append(False, (partner[:-1] >= 0) & (np.diff(partner) == 1))
    errors_ms = np.append(unpack(excerpt.prediction.y), 0)[partner] - unpack(excerpt.reference.y)
    costs_ms = np.where(is_whole, np.fmin(np.abs(errors_ms), CAP_MS), CAP_MS)

    distances_s = np.abs(true - np.median(true))
    shown = distances_s <= max(SHOWN_S / 2, np.sort(distances_s)[1])
    start_s, end_s = true[shown].min() - CAP_MS / 1000, true[shown].max() + CAP_MS / 1000
    invented = np.delete(ours, partner[partner >= 0])
    fields = {
        "style": "beats",
        "y_label": "error, ms",
        "x_range": (0, float(end_s - start_s)),
        "reference": Series(x=pack(true[shown] - start_s), y=pack([np.nan, *costs_ms[shown][1:]])),
        "prediction": Series(),
        "matched": pack(ours[partner[shown & (partner >= 0)]] - start_s),
        "missed": pack(true[shown & (partner < 0)] - start_s),
        "invented": pack(invented[(invented >= start_s) & (invented <= end_s)] - start_s),
    }
    return excerpt.model_copy(update=fields)
