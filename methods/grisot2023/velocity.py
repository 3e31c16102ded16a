"""From range profiles to the chest's velocity and its downward peaks (V).

As in the paper, velocity is positive towards the radar, and lost frames stay zeros.
"""

import numpy as np
from scipy import ndimage, signal

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.dsp.envelopes import vibration_envelope
from benchmark.dsp.filters import resample
from benchmark.dsp.harmonics import RATE_HZ, harmonic_rate_hz
from benchmark.dsp.peaks import peak_times
from benchmark.radar import Radar
from methods.grisot2023.constants import PAPER
from methods.grisot2023.spectrogram import strongest_bins


def brightest_range(radar: Radar) -> ComplexArray:
    """The echoes, shape (time, antenna), of the range bin with the highest mean modulus (V-B).

    Channels of extracted motion are all equally bright, so the one that moves most is taken.
    """
    if radar.motion_m is not None:
        return radar.profiles[:, :, radar.motion_m.var(axis=0).argmax()]
    return radar.profiles[:, :, np.abs(radar.profiles).mean(axis=(0, 1)).argmax()]


def stft_window(rate_hz: float) -> FloatArray:
    """A Hann window without its two zeros, of an odd length so that it centres on a frame."""
    return signal.windows.hann(max(3, _odd_frames(PAPER.window_s, rate_hz)) + 2)[1:-1]


def argmax_velocity(echoes: ComplexArray, rate_hz: float, wavelength_m: float) -> FloatArray:
    """Velocity in m/s, shape (time,), from the strongest Doppler shift over all antennas (V-C)."""
    doppler_hz = strongest_bins(echoes, stft_window(rate_hz), PAPER.bins) * rate_hz / PAPER.bins
    return -doppler_hz * wavelength_m / 2


def phase_velocity(echoes: ComplexArray, rate_hz: float, wavelength_m: float) -> FloatArray:
    """Velocity in m/s, shape (time,), from the derivative of the mean unwrapped phase (V-D)."""
    phase = np.unwrap(np.angle(echoes).astype(np.float64), axis=0).mean(axis=1)
    return -np.gradient(phase) * rate_hz * wavelength_m / (4 * np.pi)


def heart_velocity(velocity: FloatArray, rate_hz: float) -> FloatArray:
    """A small moving average removes noise; a large one finds the slow motion to subtract (V-C)."""
    smooth = moving_average(velocity, rate_hz, PAPER.small_average_s)
    return smooth - moving_average(smooth, rate_hz, PAPER.large_average_s)


def downward_peaks(velocity: FloatArray, rate_hz: float) -> Times:
    """The deepest trough of each cycle, which the paper takes for ventricular systole (VI-C)."""
    return peak_times(-velocity, rate_hz, 0.65 * heart_period_s(velocity, rate_hz), height=0.0)


def heart_period_s(velocity: FloatArray, rate_hz: float) -> float:
    """Estimate the heart period from the harmonics of the velocity and of its vibration.

    Many chests sink twice in a cycle, so the troughs alone would repeat at half the period.
    """
    signals = (velocity, vibration_envelope(velocity, rate_hz))
    return 1 / harmonic_rate_hz(*(resample(one[:, None], rate_hz, RATE_HZ) for one in signals))


def moving_average(values: FloatArray, rate_hz: float, width_s: float) -> FloatArray:
    return ndimage.uniform_filter1d(values, _odd_frames(width_s, rate_hz))


def _odd_frames(width_s: float, rate_hz: float) -> int:
    return int(width_s * rate_hz) | 1
