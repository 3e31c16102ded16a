"""Predictions that are one number each, of which a file holds one a row."""

from collections.abc import Iterable

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.errors import InputError
from benchmark.task import Case


def paired_rows(cases: Iterable[Case], what: str) -> tuple[FloatArray, FloatArray]:
    """True and predicted values, with NaN for one that was not given. `what` is a plural."""
    pairs = []
    for prediction, reference in cases:
        true = np.atleast_1d(reference)
        ours = np.atleast_1d([] if prediction is None else prediction)
        if len(ours) > len(true):
            raise InputError(
                f"the prediction has {len(ours)} {what} and the reference {len(true)}.\n"
                "  Give one row for each row of the reference, in its order."
            )
        pairs.append([true, np.append(ours, np.full(len(true) - len(ours), np.nan))])
    true, ours = np.hstack(pairs)
    return true, ours
