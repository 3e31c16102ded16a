"""The heart-rate chain of Texas Instruments' vital-signs lab, for any radar."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from benchmark.arrays import FloatArray, IntArray
from benchmark.dsp import chest_signal
from benchmark.method import Method, Needs
from benchmark.radar import Radar

RATE_HZ = 20.0
WAVELENGTH_M = 3.9e-3
IMPULSE_RAD = 1.5
HEART_FILTER_HZ, BREATH_FILTER_HZ = (0.8, 4.0), (0.1, 0.5)
HEART_SEARCH_HZ, BREATH_SEARCH_HZ = (0.8, 2.0), (0.1, 0.6)
HEART_BUFFER, BREATH_BUFFER = 512, 256
BLOCK = 20
MOTION_ENERGY_RAD2 = 2.0
TAPER = 16
"""Samples at each end of the heart's buffer that a Hann window lowers."""
FFT_SIZE = 1024
HARMONIC_BPM = 4.0


class TiVitalSigns(Method):
    """Applies the processing of Texas Instruments' vital-signs lab to any radar. The heart rate is
    the highest spectral peak of the phase differences within 48-120 bpm, unless that peak is the
    second harmonic of breathing.
    """

    name = "ti-vital-signs"
    citation = "Texas Instruments, vital-signs lab for mmWave radars (demo firmware)"
    needs = Needs(rate_hz=8.0, duration_s=4.0, band="the heart rate's band, up to 4 Hz")
    departures = (
        "The steps follow public copies of the firmware. The filters and the motion threshold "
        "were confirmed against the chip's own logs in `vsd`.",
        f"{chest_signal.DEPARTURE} The firmware reads the strongest range bin, chosen again every "
        "128 frames.",
        "The motion is converted to the phase of a 77 GHz radar at 20 frames/s, for which the "
        "firmware's filters and thresholds are made.",
        "The firmware's option to drop each second that holds strong motion is off, because it "
        "raised the error on most of the data used for tuning. `drops_motion=true` turns it on.",
        "The recording's rate is the median of the estimates from full 25.6 s buffers, or the "
        "last estimate if the buffer never fills. The firmware shows a running value.",
        "The optional gain control is off too, and the display's further rules are left out, "
        "because they differ between versions of the lab.",
    )

    drops_motion: bool = False

    def heart_rate(self, radar: Radar) -> float:
        velocity_m_s = chest_signal.chest_velocity_m_s(radar, RATE_HZ)
        steps_rad = 4 * np.pi * velocity_m_s / WAVELENGTH_M / RATE_HZ
        rates_bpm, buffered = running_rates_bpm(steps_rad, self.drops_motion)
        if velocity_m_s.std() < chest_signal.SILENCE_M_S or not buffered.any():
            return np.nan
        return float(np.median(rates_bpm[buffered >= min(HEART_BUFFER, buffered[-1])]))


def running_rates_bpm(steps_rad: FloatArray, drops_motion: bool) -> tuple[FloatArray, IntArray]:
    """The estimate after each block of 20 phase steps, and how many samples were kept so far."""
    steps_rad = without_impulses(steps_rad)
    heart = _causal_bandpass(steps_rad, HEART_FILTER_HZ, order=4)
    breath = _causal_bandpass(steps_rad, BREATH_FILTER_HZ, order=2)
    blocks = heart[: len(heart) // BLOCK * BLOCK].reshape(-1, BLOCK)
    calm = (blocks**2).sum(axis=1) <= (MOTION_ENERGY_RAD2 if drops_motion else np.inf)
    buffered, elapsed = BLOCK * np.cumsum(calm), BLOCK * np.arange(1, len(blocks) + 1)
    taper = signal.windows.tukey(HEART_BUFFER, 2 * TAPER / HEART_BUFFER)
    heart_buffers = _buffers(blocks[calm].ravel(), buffered, HEART_BUFFER) * taper
    highest, second = _two_peaks_bpm(heart_buffers, HEART_SEARCH_HZ)
    breathing, _ = _two_peaks_bpm(_buffers(breath, elapsed, BREATH_BUFFER), BREATH_SEARCH_HZ)
    return np.where(np.abs(highest - 2 * breathing) < HARMONIC_BPM, second, highest), buffered


def without_impulses(steps_rad: FloatArray) -> FloatArray:
    """A step far above both neighbours, or far below both, is replaced by their mean."""
    padded = np.pad(steps_rad, 1, "edge")
    neighbours = np.array([padded[:-2], padded[2:]])
    excess = steps_rad - neighbours
    impulse = (excess > IMPULSE_RAD).all(axis=0) | (excess < -IMPULSE_RAD).all(axis=0)
    return np.where(impulse, neighbours.mean(axis=0), steps_rad)


def _causal_bandpass(values: FloatArray, band_hz: tuple[float, float], order: int) -> FloatArray:
    sections = signal.butter(order, band_hz, "bandpass", fs=RATE_HZ, output="sos")
    return signal.sosfilt(sections, values)


def _buffers(values: FloatArray, ends: IntArray, size: int) -> FloatArray:
    """The `size` values before each of `ends`. As on the chip, a buffer starts full of zeros."""
    return sliding_window_view(np.pad(values, (size, 0)), size)[ends]


def _two_peaks_bpm(buffers: FloatArray, band_hz: tuple[float, float]) -> FloatArray:
    """Shape (2, buffer): the highest and second highest spectral peaks within the band."""
    frequencies_hz = np.fft.rfftfreq(FFT_SIZE, 1 / RATE_HZ)
    band = np.flatnonzero((frequencies_hz >= band_hz[0]) & (frequencies_hz <= band_hz[1]))
    power = np.abs(np.fft.rfft(buffers, FFT_SIZE)) ** 2
    is_peak = (power[:, band] > power[:, band - 1]) & (power[:, band] > power[:, band + 1])
    return 60 * frequencies_hz[band[np.argsort(-power[:, band] * is_peak)[:, :2]]].T
