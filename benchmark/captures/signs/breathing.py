"""The breathing rate over time, from the chest's displacement. No method is involved."""

import numpy as np
from scipy import signal

from benchmark.arrays import FloatArray, Times
from benchmark.captures.pulse import SMALLEST_BREATH_M
from benchmark.captures.vitals import MOST_LOST, is_arc, is_moving
from benchmark.dsp.filters import lowpass
from benchmark.radar import Radar

WINDOW_S, STEP_S = 30.0, 5.0
SHORTEST_S = 15.0
RATES_HZ = (5 / 60, 42 / 60)
"""A peak of the spectrum outside this range is not reported."""
FREQUENCIES_HZ = np.linspace(0.04, 0.9, 517)
"""The frequencies that are searched, in steps of 0.1 breaths a minute."""
PEAK_WIDTH, NARROWEST_HZ = 0.2, 0.035
"""Uneven breathing spreads its peak by this share of the rate, and the window by this much."""
FASTEST_SHARE = 0.15
"""This share of the velocities is clipped, so that a change of posture cannot outweigh breaths."""
LEAST_SHARE = 0.6
"""The peak and its second harmonic must hold this share of the spectrum's power."""


def breathing_rates(radar: Radar) -> tuple[Times, FloatArray]:
    """A time every 5 s, and the breaths a minute in the 30 s around it. NaN means unclear."""
    times_s = np.arange(0.0, radar.duration_s, STEP_S)
    if radar.duration_s < SHORTEST_S or radar.rate_hz < 2 * FREQUENCIES_HZ[-1]:
        return times_s, np.full(len(times_s), np.nan)
    starts_s = (times_s - WINDOW_S / 2).clip(0, max(0.0, radar.duration_s - WINDOW_S))
    windows = (radar.crop(start_s, start_s + WINDOW_S) for start_s in starts_s)
    return times_s, np.array([_breaths_per_min(window) for window in windows])


def _breaths_per_min(radar: Radar) -> float:
    """Each window chooses its own range bin, because a person may move during a night."""
    if radar.lost().mean() > MOST_LOST:
        return np.nan
    if radar.motion_m is None and not (is_moving(echo := radar.echo(), None) and is_arc(echo)):
        return np.nan
    velocity = np.gradient(lowpass(radar.displacement(), radar.rate_hz, FREQUENCIES_HZ[-1]))
    limit = np.quantile(np.abs(velocity), 1 - FASTEST_SHARE)
    motion_m = signal.detrend(velocity.clip(-limit, limit).cumsum())
    taper = signal.get_window(("tukey", 0.5), len(motion_m))
    band_hz, count = FREQUENCIES_HZ[[0, -1]], len(FREQUENCIES_HZ)
    spectrum = signal.zoom_fft(taper * motion_m, band_hz, count, fs=radar.rate_hz, endpoint=True)
    rms_m = np.sqrt(2) * np.abs(spectrum) / taper.sum()
    # The body's sway is strongest at low frequencies. This weight evens it out.
    power = rms_m**2 * FREQUENCIES_HZ
    rate_hz = FREQUENCIES_HZ[peak := power.argmax()]
    distance_hz = np.abs(FREQUENCIES_HZ - [[rate_hz], [2 * rate_hz]]).min(axis=0)
    near = distance_hz <= max(NARROWEST_HZ, PEAK_WIDTH * rate_hz)
    is_clear = power[near].sum() > LEAST_SHARE * power.sum()
    is_breath = RATES_HZ[0] <= rate_hz <= RATES_HZ[1] and rms_m[peak] > SMALLEST_BREATH_M
    return 60 * float(rate_hz) if is_clear and is_breath else np.nan
