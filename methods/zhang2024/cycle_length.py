"""Single-cycle ECG length estimation (algorithm 1), and cycles laid out by those lengths."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.peaks import peak_times, refine_peaks
from methods.zhang2024.sizes import FRAME_RATE_HZ

SEGMENT_S, STEP_S = 8.0, 1.0
SHORTEST_S, LONGEST_S = 0.36, 1.6
SMOOTHING_S = 0.06
"""Lowers the short second vibration of a cycle against the longer first."""
PEAK_SHARE = 0.7
"""A peak counts if it rises this far from the least to the most energy of its surroundings."""
STIFFNESS = 8.0
"""Cost of a cycle that is e times its estimated length, in deviations of the energy."""


def cycle_lengths_s(energies: FloatArray) -> FloatArray:
    """The peak-to-peak interval at each frame, from energy curves of shape (frame, channel)."""
    peaks = [_energy_peaks(curve) for curve in energies.T]
    intervals_s = np.concatenate([np.diff(times) for times in peaks])
    middles_s = np.concatenate([(times[1:] + times[:-1]) / 2 for times in peaks])
    frames_s = np.arange(len(energies)) / FRAME_RATE_HZ
    centres_s = np.arange(0, frames_s[-1] + STEP_S, STEP_S)
    modes_s = [kde_mode_s(intervals_s[abs(middles_s - t) <= SEGMENT_S / 2]) for t in centres_s]
    return np.interp(frames_s, centres_s, modes_s)


def kde_mode_s(intervals_s: FloatArray) -> float:
    """Eq. 18: the peak of the intervals' density, with n^(-1/5) of their deviation as bandwidth."""
    grid_s = np.arange(SHORTEST_S, LONGEST_S, 0.005)
    plausible_s = intervals_s[intervals_s <= LONGEST_S]
    if not len(plausible_s):
        return float(grid_s.mean())
    bandwidth_s = max(plausible_s.std() * len(plausible_s) ** -0.2, 0.005)
    density = np.exp(-(((grid_s[:, None] - plausible_s) / bandwidth_s) ** 2) / 2).sum(axis=1)
    return float(grid_s[density.argmax()])


def place_cycles(energy: FloatArray, lengths_s: FloatArray) -> Times:
    """One time a cycle: the chain through the most energy whose steps are near `lengths_s`.

    Lengths alone, added up, drift off the heartbeats within seconds. The chain is found by
    dynamic programming, as in Ellis's beat tracker (2007).
    """
    reward = np.minimum((energy - np.median(energy)) / (energy.std() or 1), 4)
    lengths = lengths_s * FRAME_RATE_HZ
    total, previous = reward.copy(), np.full(len(reward), -1)
    for frame, length in enumerate(lengths):
        steps = np.arange(round(length / 2), min(frame, round(2 * length)) + 1)
        chains = total[frame - steps] - STIFFNESS * np.log(steps / length) ** 2
        if len(steps) and (frame >= length or chains.max() > 0):
            total[frame] += chains.max()
            previous[frame] = frame - steps[chains.argmax()]
    tail = max(0, len(total) - round(lengths[-1]))
    chain = [tail + total[tail:].argmax()]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return refine_peaks(energy, np.array(chain[::-1])) / FRAME_RATE_HZ


def _energy_peaks(curve: FloatArray) -> Times:
    curve = ndimage.gaussian_filter1d(curve, SMOOTHING_S * FRAME_RATE_HZ)
    span = round(1.2 * FRAME_RATE_HZ)
    low, high = ndimage.minimum_filter1d(curve, span), ndimage.maximum_filter1d(curve, span)
    return peak_times(curve, FRAME_RATE_HZ, SHORTEST_S, height=low + PEAK_SHARE * (high - low))
