"""Aligns the fitted clocks of several people with each other before a network is trained.

A fitted clock keeps the intervals between beats, but its delay is only known to about 0.15 s. A
network that is trained on several such people would learn a blurred average of their delays.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmark.arrays import FloatArray
from benchmark.dsp.cycles import cut_beats
from benchmark.dsp.filters import bandpass
from benchmark.learning.calibration import advanced
from benchmark.recording import Recording

STEP_S = 0.005
REACH = round(0.2 / STEP_S)
"""The largest correction of one clock, in steps."""
LAGS_S = STEP_S * np.arange(round(-0.2 / STEP_S) - REACH, round(0.5 / STEP_S) + REACH)
"""Times relative to the R peak. They cover systole, with a margin for shifts in both directions."""
BAND_HZ = (0.7, 20.0)
VIBRATION_HZ = 4.0
ROUNDS = 5


def realigned(recordings: Sequence[Recording]) -> list[Recording]:
    """Shift the references on fitted clocks, so that chest motion follows R alike in everyone.

    Each recording's average heartbeat in the radar is slid along the average of all the others.
    No trained model takes part.

    Parameters
    ----------
    recordings : sequence of Recording
        Training recordings. One with a shared clock, or without `beats`, is left as it is.

    Returns
    -------
    list of Recording
        In the same order. Each reference has moved by 0.2 s at most.

    Examples
    --------
    >>> from precordia.simulation import simulate
    >>> recording = simulate(seed=1, duration_s=5.0)
    >>> realigned([recording])[0] is recording
    True
    """
    if all(one.clock != "fitted" for one in recordings):
        return list(recordings)
    found = {index: _shifted_beats(one) for index, one in enumerate(recordings)}
    shapes = {index: shape for index, shape in found.items() if shape is not None}
    movable = [index for index in shapes if recordings[index].clock == "fitted"]
    if not movable or len(shapes) < 2:
        return list(recordings)
    shifts = dict.fromkeys(shapes, REACH)
    total = sum(shape[REACH] for shape in shapes.values())
    for index in movable * ROUNDS:
        total = total - shapes[index][shifts[index]]
        shifts[index] = int(np.argmax(shapes[index] @ total))
        total = total + shapes[index][shifts[index]]
    # If no recording has a shared clock, the fitted clocks are assumed right on average.
    centre = np.median(list(shifts.values())) if len(movable) == len(shapes) else REACH
    delays_s = {index: STEP_S * np.clip(centre - shifts[index], -REACH, REACH) for index in movable}
    return [
        advanced(one, float(delays_s[index])) if index in delays_s else one
        for index, one in enumerate(recordings)
    ]


def _shifted_beats(recording: Recording) -> FloatArray | None:
    """The average beat's velocity and vibration at each shift, shape (shift, sample)."""
    radar = recording.radar
    if recording.beats is None or radar.duration_s < np.ptp(LAGS_S):
        return None
    velocity = bandpass(np.gradient(radar.displacement()), radar.rate_hz, *BAND_HZ)
    # One movement of the body would otherwise outweigh every heartbeat.
    limit = 3 * np.percentile(np.abs(velocity), 75)
    signals = [np.clip(velocity, -limit, limit)]
    if radar.rate_hz > 4 * VIBRATION_HZ:
        signals.append(np.abs(bandpass(signals[0], radar.rate_hz, VIBRATION_HZ, BAND_HZ[1])))
    else:
        signals.append(np.zeros(len(velocity)))
    cuts = cut_beats(np.column_stack(signals), radar.rate_hz, recording.beats, LAGS_S)
    if not len(cuts) or not limit:
        return None
    windows = sliding_window_view(cuts.mean(axis=0), len(LAGS_S) - 2 * REACH, axis=0)
    windows = windows - windows.mean(axis=2, keepdims=True)
    sizes = np.linalg.norm(windows, axis=2, keepdims=True)
    return (windows / np.where(sizes > 0, sizes, 1)).reshape(len(windows), -1)
