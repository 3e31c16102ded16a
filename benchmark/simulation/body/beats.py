"""A series of beats that the user gives to the simulator."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from benchmark.arrays import BoolArray, Times

SHORTEST_INTERVAL_S = 0.2
"""The ventricles cannot be excited again sooner than this."""
LONGEST_MEDIAN_S = 60.0
"""A median interval above this shows that the times are not in seconds."""


@dataclass(frozen=True, eq=False, init=False)
class BeatSeries:
    """The beats of a simulated heart, with the origin of each.

    Pass it to `simulate` as `beats`. If all beats are normal, a plain list of times is enough.

    Parameters
    ----------
    times_s : array of shape (n_beats,)
        The R peaks in seconds, in rising order and at least 0.2 s apart. Beats may lie before the
        start of the recording and after its end.
    ventricular : array of bool, optional
        Which beats start in the ventricles. They have a wide QRS complex and move the chest
        differently. By default there are none.
    atrial_kick : array of bool, optional
        Which beats follow a contraction of the atria, and so have a P wave. By default all beats
        do, except the ventricular ones. With `Conditions.atrial_fibrillation` no beat does.

    Examples
    --------
    >>> import precordia
    >>> beats = BeatSeries([0.5, 1.3, 1.8, 2.9], ventricular=[False, False, True, False])
    >>> precordia.simulation.simulate_heart(seed=1, duration_s=4, beats=beats).beats.tolist()
    [0.5, 1.3, 1.8, 2.9]
    """

    times_s: Times
    ventricular: BoolArray
    atrial_kick: BoolArray

    def __init__(
        self,
        times_s: ArrayLike,
        ventricular: ArrayLike | None = None,
        atrial_kick: ArrayLike | None = None,
    ) -> None:
        times = _checked_times(times_s)
        ectopic = _flags("ventricular", ventricular, default=np.zeros(len(times), bool))
        kick = _flags("atrial_kick", atrial_kick, default=~ectopic)
        vars(self).update(times_s=times, ventricular=ectopic, atrial_kick=kick)


def _checked_times(given: ArrayLike) -> Times:
    try:
        times_s = np.array(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError("beats must be numbers: the time of each R peak in seconds") from error
    if times_s.ndim != 1 or len(times_s) < 2:
        raise ValueError(f"beats must be a list of two or more times, not of shape {times_s.shape}")
    if not np.isfinite(times_s).all():
        raise ValueError(f"beats[{np.isfinite(times_s).argmin()}] is NaN or infinite")
    intervals_s = np.diff(times_s)
    if intervals_s.min() < SHORTEST_INTERVAL_S - 1e-9:
        at = int(np.argmax(intervals_s < SHORTEST_INTERVAL_S - 1e-9))
        raise ValueError(
            f"beats must rise by {SHORTEST_INTERVAL_S:g} s or more, but beats[{at}] is "
            f"{times_s[at]:g} and the next is {times_s[at + 1]:g}. "
            "If these are intervals, pass their cumulative sum."
        )
    if np.median(intervals_s) > LONGEST_MEDIAN_S:
        raise ValueError(
            f"the median interval between the beats is {np.median(intervals_s):g} s. "
            "Give the times in seconds, not in milliseconds or samples."
        )
    return times_s


def _flags(name: str, given: ArrayLike | None, default: BoolArray) -> BoolArray:
    flags = default if given is None else np.asarray(given)
    if flags.shape != default.shape or not np.isin(flags, (0, 1)).all():
        raise ValueError(f"{name} must hold True or False for each of the {len(default)} beats")
    return flags.astype(bool)
