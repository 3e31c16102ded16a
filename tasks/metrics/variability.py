"""The cost of an estimate of heart rate variability in one window."""

import numpy as np

from benchmark.arrays import FloatArray

LEAST_CAP_MS = 50.0


def window_costs_ms(true_ms: FloatArray, predicted_ms: FloatArray) -> FloatArray:
    """The absolute error of each window, capped at the true value or 50 ms, whichever is larger.

    A window with no answer (NaN) costs the cap, so it never costs less than any answer, the
    control's included. The cap never shortens an underestimate: a method that assumes a regular
    rhythm is charged the whole of the variability that it missed.
    """
    return np.fmin(np.abs(predicted_ms - true_ms), np.maximum(true_ms, LEAST_CAP_MS))
