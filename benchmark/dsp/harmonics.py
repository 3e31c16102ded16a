"""The mean heart rate as the fundamental whose harmonics stand out most from the spectrum."""

import numpy as np
from scipy import ndimage, signal

from benchmark.arrays import FloatArray
from benchmark.dsp.beams import beam_motions_m, strongest_beams
from benchmark.dsp.envelopes import limit_bursts, vibration_envelope
from benchmark.dsp.filters import resample
from benchmark.dsp.rhythm import FASTEST_HZ, RESTING_PERIOD_S, SLOWEST_HZ
from benchmark.radar import Radar

RATE_HZ = 20.0
CELLS = 6
WINDOW_S = 10.0
"""Spectrogram window. It is short enough for the heart rate's four harmonics to stay sharp."""

FLOOR_WIDTH_HZ = 1.0
VELOCITY_HARMONICS, ENVELOPE_HARMONICS = 4, 3
DECAY = 0.84
"""Weight of each harmonic relative to the one below. At 1, half the true rate would tie."""

BETWEEN_PENALTY = 0.5
"""Penalty for power midway between the harmonics, which shows a rate that is twice too high."""

OCTAVE_PENALTY = 1.0
"""Penalty, in summed log amplitude, for half or twice the resting heart rate."""


def heart_signals(radar: Radar) -> tuple[FloatArray, FloatArray]:
    """The strongest cells' velocities and vibration envelopes, shape (time, cell) at `RATE_HZ`.

    The envelopes are of the complex echo where there is one: an AC-coupled radar has no phase.
    """
    motions_m = beam_motions_m(radar, CELLS)
    vibrating = strongest_beams(radar, CELLS) if radar.motion_m is None else motions_m
    envelopes = limit_bursts(vibration_envelope(vibrating, radar.rate_hz))
    slow_m, envelopes = (resample(x, radar.rate_hz, RATE_HZ) for x in (motions_m, envelopes))
    return np.gradient(slow_m, axis=0) * RATE_HZ, envelopes


def harmonic_rate_hz(velocities: FloatArray, envelopes: FloatArray) -> float:
    """Estimate the heart rate from `heart_signals`. Its harmonics outlast those of breathing."""
    candidates_hz = np.arange(SLOWEST_HZ, FASTEST_HZ, 0.1 / 60)
    evidence = -OCTAVE_PENALTY * np.log2(candidates_hz * RESTING_PERIOD_S) ** 2
    for values, count in [(velocities, VELOCITY_HARMONICS), (envelopes, ENVELOPE_HARMONICS)]:
        spectrum = _log_prominence(values)
        for k in range(1, count + 1):
            line, between = (np.interp(n * candidates_hz, *spectrum) for n in (k, k + 0.5))
            evidence += DECAY ** (k - 1) * (line - BETWEEN_PENALTY * between * (k < count))
    return float(candidates_hz[evidence.argmax()])


def _log_prominence(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Frequencies, and the log of the spectrum over its running median.

    Every window and cell counts alike, so that one movement cannot outweigh the rest.
    """
    values = values - np.median(values, axis=0)
    limit = 1.5 * np.percentile(np.abs(values), 95, axis=0)
    size = min(len(values), round(WINDOW_S * RATE_HZ))
    frequencies_hz, _, power = signal.spectrogram(
        np.clip(values, -limit, limit), RATE_HZ, "hann", size, 3 * size // 4, 1024, axis=0
    )
    log_amplitude = np.log(power + 1e-30) / 2
    level = log_amplitude[(frequencies_hz > SLOWEST_HZ) & (frequencies_hz < 2 * FASTEST_HZ)]
    amplitude = np.exp(log_amplitude - level.mean(axis=0)).mean(axis=(1, 2))
    width = int(FLOOR_WIDTH_HZ / frequencies_hz[1]) | 1
    floor = ndimage.median_filter(amplitude, width, mode="nearest")
    return frequencies_hz, np.log(amplitude / floor)
