"""ECGs drawn from raised cosines, whose waves begin and end at times known by arithmetic."""

import numpy as np


def drawn_ecg(rate_hz=500, bpm=60, duration_s=12.0, first_s=0.5, p_mv=0.15, t_mv=0.3):
    """An ECG in mV, and {mark: times} for every beat whose R peak lies inside it."""
    interval_s = 60 / bpm
    pace = min(np.sqrt(interval_s), 1.1)
    p_s, p_half_s = -0.16 * pace, 0.05 * pace
    t_s, t_half_s = 0.27 * pace, 0.1 * pace
    waves = [
        (p_s, p_half_s, p_mv),
        (-0.028, 0.016, -0.1),
        (0, 0.028, 1.0),
        (0.028, 0.018, -0.25),
        (t_s, t_half_s, t_mv),
    ]
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    ecg = np.zeros(len(times_s))
    for centre_s, half_s, height_mv in waves:
        away_s = (times_s - first_s - centre_s + interval_s / 2) % interval_s - interval_s / 2
        ecg += height_mv * np.cos(np.pi / 2 * np.clip(away_s / half_s, -1, 1)) ** 2
    beats = np.arange(first_s % interval_s, duration_s, interval_s)
    offsets_s = {
        "p_on": p_s - p_half_s,
        "p_peak": p_s,
        "p_off": p_s + p_half_s,
        "qrs_on": -0.044,
        "r_peak": 0,
        "qrs_off": 0.046,
        "t_peak": t_s,
        "t_off": t_s + t_half_s,
    }
    return ecg, {mark: beats + offset_s for mark, offset_s in offsets_s.items()}
