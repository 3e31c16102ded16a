"""Whether a reference for `predict --calibrate` belongs to the radar, at the time that it states.

There are two witnesses: how well the chest's vibration repeats at the reference's beats, and how
well those beats match the ones that the method is confident of. Each is measured with the
reference shifted by up to 5 s. A reference is called wrong only on positive evidence, because
on a faint radar even the right one fits poorly. A reference with no beats is not checked.

These counts are for precordia-net on real radar, as refused / accepted with a warning. The
thresholds were chosen on stretches of 15 to 60 s of `bgt60`, `ltr11` and `iwr1443` without subjects
01, 05 and 09, and tested on stretches of 30 to 400 s of those three. Both used the weights of
release 0.2. The last column uses the shipped weights, on 30 to 45 s of people used in tuning.

    Reference                 Tuning, of 251   Set aside, of 39   Shipped weights, of 24
    the right one                     1 / 63              0 / 0                    0 / 3
    the right one, 2 s late         158 / 87             33 / 6                   16 / 7
    another recording's            147 / 100            24 / 15                   15 / 9

A method with no confidence refuses fewer of the 251: 129 late ones and 39 of other recordings.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp import clock_fit
from benchmark.radar import Radar

SHIFTS_S = np.arange(-250, 251) / clock_fit.RATE_HZ
"""Added to the reference's times."""
IN_PLACE_S = 0.45
"""A shift up to this is put down to the point of the cycle that is marked."""
PIECE_S = 60.0
"""Longer stretches are judged piece by piece, so that a drift between the clocks does no harm."""
FEWEST_BEATS = 8
CONFIDENT, LEAST_SHARE = 0.85, 0.5
"""The method is a witness if it has this confidence in this share of the beats."""

ABOVE_CHANCE, FAR_ABOVE_CHANCE = 3.5, 6.0
"""Shares of the vibration that repeat, in units of chance, which is 1 / the number of beats."""
FAR_BETTER, FAR_BETTER_MATCH = 1.6, 2.0
"""Factors by which another shift must improve the repetition, or the match, to be preferred."""
ABOUT_EQUAL = 1.15
"""A reference is confirmed only if no other shift is better by this factor."""
CLEAR_HEARTBEAT, LEAST_OF_CLEAR = 0.55, 0.45
"""Above this `_clarity`, a right reference's repetition reaches this fraction of the clarity."""
POOR_REPETITION, POOR_MATCH, GOOD_MATCH = 0.25, 0.5, 0.7
MATCH_S = 0.1
"""A beat of the method counts for nothing if it is this far from the reference's."""


class Finding(NamedTuple):
    """`fault` says why the reference is wrong. With none, it may still be unconfirmed."""

    fault: str = ""
    confirmed: bool = False


_OTHER_HEART = Finding("the radar shows a clear heartbeat, but not at this reference's beats")


class _Fit(NamedTuple):
    in_place: float
    elsewhere: float
    shift_s: float
    """The shift at which `elsewhere` was found."""

    @classmethod
    def of(cls, by_shift: FloatArray) -> "_Fit":
        is_near = np.abs(SHIFTS_S) <= IN_PLACE_S
        best = np.where(is_near, -np.inf, by_shift).argmax()
        return cls(float(by_shift[is_near].max()), float(by_shift[best]), SHIFTS_S[best])

    @property
    def gain(self) -> float:
        """The factor by which the best other shift reduces the misfit."""
        return (1 - self.in_place + 0.01) / (1 - self.elsewhere + 0.01)


def check_reference(radar: Radar, beats: Times, confident_beats: Times) -> Finding:
    """`confident_beats` are those that the method found, before calibration. There may be none."""
    if radar.rate_hz < clock_fit.SLOWEST_RADAR_HZ or len(beats) < FEWEST_BEATS:
        return Finding()
    traces = clock_fit.heartbeat_traces(radar)
    count = min(int(np.ceil(np.ptp(beats) / PIECE_S)), len(beats) // FEWEST_BEATS)
    found = [_judged(traces, piece, confident_beats) for piece in np.array_split(beats, count)]
    faults, confirmed = (
        [each for each in found if each.fault],
        sum(each.confirmed for each in found),
    )
    if len(faults) > max(confirmed, count // 4):
        return faults[0]
    return Finding(confirmed=confirmed > len(faults))


def _judged(traces: FloatArray, beats: Times, confident_beats: Times) -> Finding:
    chest, chance = _Fit.of(_repetition(traces, beats)), 1 / len(beats)
    own = confident_beats[_is_covered(confident_beats, beats)]
    if len(own) >= max(FEWEST_BEATS, LEAST_SHARE * len(beats)):
        marks = _Fit.of(_match(own, beats))
        if marks.elsewhere > GOOD_MATCH and marks.gain > FAR_BETTER_MATCH:
            return _misplaced(marks.shift_s)
        if marks.in_place > GOOD_MATCH and marks.gain < ABOUT_EQUAL:
            return Finding(confirmed=True)
        if marks.in_place < POOR_MATCH and chest.in_place < POOR_REPETITION:
            return _OTHER_HEART
    is_far_better = chest.gain > FAR_BETTER or chest.elsewhere > FAR_BETTER * chest.in_place
    if is_far_better and chest.elsewhere > FAR_ABOVE_CHANCE * chance:
        return _misplaced(chest.shift_s)
    start, end = np.rint(beats[[0, -1]].clip(0) * clock_fit.RATE_HZ).astype(int)
    clarity = _clarity(traces[:, start:end])
    if clarity > CLEAR_HEARTBEAT and chest.in_place < LEAST_OF_CLEAR * clarity:
        return _OTHER_HEART
    return Finding(
        confirmed=chest.in_place > max(ABOVE_CHANCE * chance, chest.elsewhere / ABOUT_EQUAL)
    )


def _misplaced(shift_s: float) -> Finding:
    way = "earlier" if shift_s < 0 else "later"
    return Finding(f"its beats fit the radar better if they are moved {abs(shift_s):.1f} s {way}")


def _repetition(traces: FloatArray, beats: Times) -> FloatArray:
    """For each shift, the share of the clearest trace's energy that repeats with the beats."""
    width, shares = clock_fit.WINDOW_SD_S * clock_fit.RATE_HZ, []
    for trace in traces:
        rows = clock_fit.samples_around(trace, beats + clock_fit.CENTRE_S, SHIFTS_S)
        energy = np.square(rows).sum(axis=0)
        common = (rows.sum(axis=0) ** 2 - energy) / (np.count_nonzero(rows, axis=0).clip(2) - 1)
        common, energy = ndimage.gaussian_filter1d([common, energy], width)
        shares.append(common / energy.clip(1e-9))
    return np.max(shares, axis=0)


def _match(own: Times, beats: Times) -> FloatArray:
    """For each shift, 1 if each of `own` lies exactly on a beat, and 0 if none is near one."""
    moved = own[:, None] - SHIFTS_S
    after = beats.searchsorted(moved).clip(1, len(beats) - 1)
    distance_s = np.minimum(np.abs(beats[after] - moved), np.abs(beats[after - 1] - moved))
    counts = _is_covered(moved, beats).sum(axis=0).clip(FEWEST_BEATS)
    return (1 - distance_s / MATCH_S).clip(0).sum(axis=0) / counts


def _is_covered(times_s: FloatArray, beats: Times) -> BoolArray:
    return (times_s > beats[0] - 0.3) & (times_s < beats[-1] + 0.3)


def _clarity(traces: FloatArray) -> float:
    """How well 2.5 s of the clearest trace usually correlate with the same one beat later."""
    window = round(2.5 * clock_fit.RATE_HZ)
    periods = range(round(0.36 * clock_fit.RATE_HZ), round(1.6 * clock_fit.RATE_HZ))
    if (count := traces.shape[1] - periods.stop) < window:
        return 0.0
    energy = ndimage.uniform_filter1d(np.square(traces), window).clip(1e-9)
    best = np.zeros((len(traces), count))
    for period in periods:
        now, later = slice(count), slice(period, period + count)
        product = ndimage.uniform_filter1d(traces[:, now] * traces[:, later], window)
        best = np.maximum(best, product / np.sqrt(energy[:, now] * energy[:, later]))
    return float(np.median(best, axis=1).max())
