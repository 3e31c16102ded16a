"""Cutting a waveform into heartbeats, averaging them, and laying a beat out again."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.numerics.interpolation import sample_at
from benchmark.recording import POINTS, Fiducials, Waveform

TYPICAL_DELAYS_S = {"MC": 0.02, "IM": 0.05, "AO": 0.08, "AC": 0.37, "MO": 0.45}
"""Typical delay of each valve event after the R peak in a resting adult (±some 10 ms)."""


def cut_beats(values: FloatArray, rate_hz: float, beats: Times, lags_s: FloatArray) -> FloatArray:
    """Cut a window out of a signal around each beat.

    A beat whose window reaches past either end of the signal, or into a NaN, is left out.

    Parameters
    ----------
    values : array of shape (time, ...)
        The signal.
    rate_hz : float
        Its sample rate.
    beats : array of shape (n_beats,)
        Seconds from the first sample.
    lags_s : array of shape (lag,)
        The times within a window, in rising seconds from the beat.

    Returns
    -------
    array of shape (beat, lag, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> cut_beats(np.arange(30.0), 10, np.array([1.0, 2.0]), np.array([-0.5, 0.0, 0.5])).tolist()
    [[5.0, 10.0, 15.0], [15.0, 20.0, 25.0]]
    """
    whole = (beats + lags_s[0] >= 0) & (beats + lags_s[-1] <= (len(values) - 1) / rate_hz)
    cuts = sample_at(values, rate_hz, beats[whole, None] + lags_s)
    return cuts[np.isfinite(cuts).all(axis=tuple(range(1, cuts.ndim)))]


def commonest_leads(waveforms: Iterable[Waveform]) -> tuple[str, ...]:
    """The set of leads that most of `waveforms` have."""
    counts = Counter(waveform.leads for waveform in waveforms)
    return max(counts, key=counts.__getitem__, default=())


def mean_beat(marked: Sequence[tuple[Waveform, Times]], rate_hz: float = 250.0) -> Waveform:
    """The mean of each recording's median beat, from 0.3 s before its marks to 0.6 s after.

    It has the commonest leads, and is flat if no recording holds a whole beat.
    """
    lags_s = np.arange(round(-0.3 * rate_hz), round(0.6 * rate_hz) + 1) / rate_hz
    leads = commonest_leads(waveform for waveform, _ in marked)
    medians = []
    for waveform, beats in marked:
        cuts = cut_beats(waveform.columns, waveform.rate_hz, beats - waveform.start_s, lags_s)
        if waveform.leads == leads and len(cuts):
            medians.append(np.median(cuts - np.median(cuts, axis=1, keepdims=True), axis=0))
    mean = np.mean(medians, axis=0) if medians else np.zeros((len(lags_s), max(1, len(leads))))
    return Waveform(mean if leads else mean[:, 0], rate_hz, float(lags_s[0]), leads)


def place_beats(beat: Waveform, beats: Times, duration_s: float) -> Waveform:
    """Place a copy of `beat` at each of `beats`. Copies are joined 65 % through each interval."""
    times_s = np.arange(round(duration_s * beat.rate_hz)) / beat.rate_hz
    if not len(beats):
        return Waveform(
            np.zeros((len(times_s), *beat.values.shape[1:])), beat.rate_hz, 0, beat.leads
        )
    owner = np.searchsorted(beats[:-1] + 0.65 * np.diff(beats), times_s)
    values = sample_at(beat.values, beat.rate_hz, times_s - beats[owner] - beat.start_s)
    return Waveform(values, beat.rate_hz, 0.0, beat.leads)


def delays_s(marks: Times, events: Times, earliest_s: float = -0.2) -> FloatArray:
    """Time to each event from the last mark that is at least `earliest_s` before it."""
    owner = np.searchsorted(marks, events - earliest_s, side="right") - 1
    return events[owner >= 0] - marks[owner[owner >= 0]]


def point_delays_s(marked: Iterable[tuple[Times, Fiducials]]) -> dict[str, float]:
    """Median delay of each labelled point after the marks, which lie in early systole."""
    found: dict[str, list[float]] = {point: [] for point in POINTS}
    for marks, fiducials in marked:
        for point, events in fiducials.items():
            found[point].extend(delays_s(marks, events, TYPICAL_DELAYS_S[point] - 0.35))
    return {point: float(np.median(delays)) for point, delays in found.items() if delays}


def shifted_points(marks: Times, point_delays: dict[str, float], duration_s: float) -> Fiducials:
    """Each point at its delay after every mark, as far as that lies within the recording."""
    shifted = {point: marks + delay_s for point, delay_s in point_delays.items()}
    return {point: t[(t >= 0) & (t < duration_s)] for point, t in shifted.items()}
