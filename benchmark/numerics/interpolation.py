"""Values between samples, along axis 0."""

import math
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import BoolArray, FloatArray, Times

Signal = TypeVar("Signal", bound=NDArray[Any])


def sample_at(values: NDArray[Any], rate_hz: float, times_s: FloatArray) -> NDArray[Any]:
    """Read a signal at any times by linear interpolation. Beyond its ends, the end values hold.

    Parameters
    ----------
    values : array of shape (time, ...)
        The signal.
    rate_hz : float
        Its sample rate.
    times_s : array of any shape
        Seconds from the first sample.

    Returns
    -------
    array of shape (*times_s.shape, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> sample_at(np.array([0.0, 10.0, 20.0]), rate_hz=1, times_s=np.array([0.5, 9.0])).tolist()
    [5.0, 20.0]
    """
    position = np.clip(np.asarray(times_s) * rate_hz, 0, len(values) - 1)
    before = position.astype(np.intp)
    after = np.minimum(before + 1, len(values) - 1)
    weight = (position - before).reshape(position.shape + (1,) * (values.ndim - 1))
    return values[before] * (1 - weight) + values[after] * weight


def samples_between(start_s: float, end_s: float, rate_hz: float) -> slice:
    """The samples from `start_s` to before `end_s`, where sample 0 is at time 0."""
    return slice(*(max(0, math.ceil(time_s * rate_hz - 1e-6)) for time_s in (start_s, end_s)))


def delayed(values: Signal, samples: int) -> Signal:
    """Delay `values` by that many samples, with edge padding."""
    return cast(Signal, values.take(np.arange(len(values)) - samples, axis=0, mode="clip"))


def bridge_gaps(values: Signal, missing: BoolArray) -> Signal:
    """Fill in missing samples by linear interpolation.

    Parameters
    ----------
    values : real or complex array of shape (time, ...)
        The signal.
    missing : array of bool, shape (time,)
        True for each sample to fill in. If all are missing, none is changed.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> values = np.array([1.0, np.nan, 3.0])
    >>> bridge_gaps(values, np.isnan(values)).tolist()
    [1.0, 2.0, 3.0]
    """
    if not missing.any() or missing.all():
        return values
    kept = np.flatnonzero(~missing)
    position = np.interp(np.flatnonzero(missing), kept, np.arange(len(kept), dtype=float))
    filled = values.copy()
    filled[missing] = sample_at(values[kept], 1.0, position)
    return filled


def sum_around(values: FloatArray, rate_hz: float, times: Times, lags_s: FloatArray) -> FloatArray:
    """Sum `values` over `times` at each lag, with edge padding. The shape is (lag, ...)."""
    total = np.zeros((len(lags_s), *values.shape[1:]))
    for time_s in times:
        total += sample_at(values, rate_hz, time_s + lags_s)
    return total
