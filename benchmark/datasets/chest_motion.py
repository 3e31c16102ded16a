"""The chest's motion as a radar sees it, measured alike on real and simulated data."""

import numpy as np
import scipy

from benchmark.arrays import ComplexArray, FloatArray, Times
from benchmark.dsp.filters import bandpass, highpass, resample
from benchmark.numerics.interpolation import sample_at
from benchmark.recording import Recording

FASTEST_HZ = 50.0
"""Faster radars are resampled to this rate, so that they compare with `iwr1443`."""
HEART_FROM_HZ = 0.6
BEAT_S = np.arange(-0.1, 0.6, 0.005)
PHASES = np.arange(32) / 32

FUNDAMENTAL = "Beat-locked fundamental, µm"
SECOND_HARMONIC = "Its second harmonic, µm"
HARMONIC_RATIO = "Fundamental over second harmonic"
CREST = "Outward crest of the fundamental, % of the cycle after R"
INWARD = "Fastest inward motion near R, ms after R"
SPAN = "Median beat, µm peak to peak"
LIKENESS = "One beat's velocity against its owner's median"
SHARP_SPAN = "Its part at 4-15 Hz, µm peak to peak"
RATE = "Heart rate, bpm"
RMSSD = "RMSSD, ms"
SINUS = "Inter-beat interval against the chest's outward position, r"
LINE = "Spectrum at the heart rate over its surroundings, dB"
RESTLESS = "Seconds with thrice the usual motion above 2 Hz, %"
HELD = "Frames in which the phase stands still, %"
SPIKES = "Acceleration's 99th percentile over its median"
STILL_UM = 0.001
BANDS_HZ = {
    "Breathing and sway at 0.1-0.6 Hz, µm RMS": (0.1, 0.6),
    "Motion at 0.7-2 Hz, µm RMS": (0.7, 2.0),
    "Motion at 2-5 Hz, µm RMS": (2.0, 5.0),
    "Motion at 5-9 Hz, µm RMS": (5.0, 9.0),
    "Motion at 12-17 Hz, µm RMS": (12.0, 17.0),
}


def motion_properties(recording: Recording) -> dict[str, float]:
    """Statistics of `Radar.displacement`, as far as the references and frame rate allow."""
    radar, beats = recording.radar, recording.beats
    rate_hz = min(radar.rate_hz, FASTEST_HZ)
    outward_um = resample(-1e6 * radar.displacement(), radar.rate_hz, rate_hz)
    found = {} if beats is None else _beat_locked(outward_um, rate_hz, beats)
    if beats is not None:
        found[SINUS] = _sinus_arrhythmia(outward_um, rate_hz, beats)
        found[RATE] = 60 / np.mean(np.diff(beats))
        found[RMSSD] = 1e3 * np.sqrt(np.mean(np.diff(beats, 2) ** 2))
    elif recording.heart_rate_bpm is not None:
        found[RATE] = recording.heart_rate_bpm
    if RATE in found:
        found[LINE] = _line_db(outward_um, rate_hz, found[RATE] / 60)
    for name, (low_hz, high_hz) in BANDS_HZ.items():
        if high_hz < rate_hz / 2:
            band_um = bandpass(outward_um, rate_hz, low_hz, high_hz)
            found[name] = float(np.median(_rms(band_um, round(5 * rate_hz))))
    each_second = _rms(highpass(outward_um, rate_hz, 2.0), round(rate_hz))
    found[RESTLESS] = 100 * np.mean(each_second > 3 * np.median(each_second))
    found[HELD] = 100 * np.mean(np.abs(np.diff(outward_um)) < STILL_UM)
    usual, largest = np.percentile(np.abs(np.diff(outward_um, 2)), [50, 99])
    found[SPIKES] = largest / max(usual, STILL_UM)
    return {name: float(value) for name, value in found.items()}


def beat_harmonics(motion: FloatArray, rate_hz: float, beats: Times) -> ComplexArray:
    """Complex amplitudes of the first two harmonics of what repeats with the beats; R is phase 0.

    They are medians over cycles, less the power that the cycles' scatter leaves in a median.
    """
    times_s = beats[:-1, None] + np.diff(beats)[:, None] * PHASES
    cycles = sample_at(highpass(motion, rate_hz, HEART_FROM_HZ), rate_hz, times_s)
    each = 2 * np.fft.rfft(cycles)[:, 1:3] / len(PHASES)
    typical = np.median(each.real, axis=0) + 1j * np.median(each.imag, axis=0)
    # For Gaussian scatter the median square is ln 2 of the variance; a median's variance is π/2n.
    variance = np.median(np.abs(each - typical) ** 2, axis=0) / np.log(2)
    power = np.abs(typical) ** 2
    return typical * np.sqrt(np.maximum(1 - np.pi / 2 * variance / len(each) / power, 0.01))


def _beat_locked(outward_um: FloatArray, rate_hz: float, beats: Times) -> dict[str, float]:
    beats = beats[(beats > 1) & (beats < len(outward_um) / rate_hz - 1)]
    first, second = beat_harmonics(outward_um, rate_hz, beats)
    heart_um = bandpass(outward_um, rate_hz, HEART_FROM_HZ, 15.0)
    cycles_um = sample_at(heart_um, rate_hz, beats[:, None] + BEAT_S)
    velocities = np.gradient(cycles_um, axis=1)
    usual = np.median(velocities, axis=0)
    sharp_um = sample_at(bandpass(outward_um, rate_hz, 4.0, 15.0), rate_hz, beats[:, None] + BEAT_S)
    return {
        FUNDAMENTAL: abs(first),
        SECOND_HARMONIC: abs(second),
        HARMONIC_RATIO: abs(first / second),
        CREST: -100 * np.angle(first) / (2 * np.pi),
        INWARD: 1e3 * BEAT_S[usual[BEAT_S < 0.3].argmin()],
        SPAN: np.ptp(np.median(cycles_um, axis=0)),
        SHARP_SPAN: np.ptp(np.median(sharp_um, axis=0)),
        LIKENESS: np.median(np.corrcoef(usual, velocities)[0, 1:]),
    }


def _sinus_arrhythmia(outward: FloatArray, rate_hz: float, beats: Times) -> float:
    """Correlation of breathing with beat intervals.

    It is negative if the motion's sign is right.
    """
    breath = sample_at(bandpass(outward, rate_hz, 0.12, 0.6), rate_hz, beats[:-1])
    intervals_s = np.diff(beats)
    swing_s = intervals_s - scipy.ndimage.uniform_filter1d(intervals_s, 7)
    return float(scipy.stats.spearmanr(breath, swing_s).statistic)


def _line_db(motion: FloatArray, rate_hz: float, heart_hz: float) -> float:
    """The velocity's power within 7 % of the rate, against that from 15 to 35 % away."""
    length = min(len(motion) - 1, round(20 * rate_hz))
    frequencies_hz, power = scipy.signal.welch(
        np.diff(motion), rate_hz, nperseg=length, nfft=4 * length
    )
    apart = np.abs(frequencies_hz / heart_hz - 1)
    around = np.median(power[(apart > 0.15) & (apart < 0.35)])
    return float(10 * np.log10(power[apart < 0.07].mean() / around))


def _rms(values: FloatArray, length: int) -> FloatArray:
    """The RMS of each complete stretch of `length` samples."""
    stretches = values[: len(values) // length * length].reshape(-1, length)
    return np.sqrt(np.mean(stretches**2, axis=1))
