"""The radar displacement signal of heartbeat, RDH, whose peaks locate the cycles (II-B.2)."""

from itertools import pairwise

import numpy as np
from scipy import fft, ndimage, signal

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.filters import resample
from benchmark.dsp.peaks import peak_times
from methods.xia2020.constants import PAPER
from methods.xia2020.filters import kaiser_bandpass

RATE_HZ = PAPER.rdh_rate_hz
SPECTRUM_STEP_HZ = 0.005


def rdh_peaks(displacement_m: FloatArray, rate_hz: float) -> tuple[Times, int]:
    """PRDH, and the number of sections of steady heart rate that it took."""
    slow_m = resample(displacement_m, rate_hz, RATE_HZ)
    sections = steady_sections(slow_m)
    peaks = np.empty(0)
    for section in sections:
        heart_hz = heartbeat_frequency_hz(slow_m[section])
        found = peak_times(rdh(slow_m, heart_hz), RATE_HZ, min_gap_s=0.5 / heart_hz)
        # Two sections' filters may each claim the beat at their seam.
        start_s = max([section.start / RATE_HZ, *(peaks[-1:] + 0.5 / heart_hz)])
        peaks = np.append(peaks, found[(found >= start_s) & (found < section.stop / RATE_HZ)])
    return peaks, len(sections)


def rdh(slow_m: FloatArray, heart_hz: float) -> FloatArray:
    band_hz = (heart_hz - PAPER.rdh_width_hz / 2, heart_hz + PAPER.rdh_width_hz / 2)
    return kaiser_bandpass(slow_m, RATE_HZ, band_hz, PAPER.rdh_width_hz)


def heartbeat_frequency_hz(slow_m: FloatArray) -> float:
    """The highest peak between 0.8 and 2.5 Hz of the complex signal's Fourier transform."""
    echo = np.exp(4j * np.pi * slow_m / PAPER.wavelength_m)
    size = max(len(echo), round(RATE_HZ / SPECTRUM_STEP_HZ))
    power = np.abs(fft.fft((echo - echo.mean()) * signal.get_window("hann", len(echo)), size)) ** 2
    both_sides = power + np.roll(power[::-1], 1)
    peaks, _ = signal.find_peaks(both_sides)
    frequencies_hz = peaks * RATE_HZ / size
    low_hz, high_hz = PAPER.heart_band_hz
    within = (frequencies_hz >= low_hz) & (frequencies_hz <= high_hz)
    if not within.any():
        return low_hz
    return float(frequencies_hz[within][both_sides[peaks[within]].argmax()])


def steady_sections(slow_m: FloatArray) -> list[slice]:
    """Stretches, none shorter than half a tracking window, whose rate stays within 6 bpm."""
    width, step = (round(s * RATE_HZ) for s in (PAPER.tracking_window_s, PAPER.tracking_step_s))
    starts = range(0, max(1, len(slow_m) - width + 1), step)
    track_hz = [heartbeat_frequency_hz(slow_m[start : start + width]) for start in starts]
    track_hz = ndimage.median_filter(track_hz, 5, mode="mirror")
    cuts, first = [0], 0
    for index, start in enumerate(starts):
        centre = start + width // 2
        drifted = np.ptp(track_hz[first : index + 1]) > PAPER.steady_within_hz
        if drifted and centre - cuts[-1] >= width // 2:
            cuts.append(centre)
            first = index
    return [slice(start, stop) for start, stop in pairwise([*cuts, len(slow_m)])]
