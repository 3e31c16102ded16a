"""Where one person's R peaks lie in the radar's signal."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.learning.calibration import REACH_S
from benchmark.recording import Clock
from methods.precordia_net.inference.adaptation import OwnBeatDetector
from methods.precordia_net.inference.reading import mark_delay_s
from methods.precordia_net.inference.template import BeatTemplate
from methods.precordia_net.layout import RATE_HZ, SWELL

FEWEST_BEATS = 5
USUAL_DELAY_S = 0.25
"""In 30 s of a noisy radar, a long delay can find the most beats by chance."""


def beat_template(
    channels: FloatArray, log_odds: FloatArray, r_peaks: Times, clock: Clock
) -> BeatTemplate | None:
    """Build a person's template from the channels and the R output. None if beats are too few."""
    delay_s = mark_delay_s([(log_odds, r_peaks)], USUAL_DELAY_S)
    # On a fitted clock, a window cut at the reference's R peak could miss the start of systole.
    clock_s = float(np.clip(delay_s, -REACH_S, REACH_S)) if clock == "fitted" else 0.0
    density = _impulses(r_peaks - clock_s, len(channels))
    if density.sum() < FEWEST_BEATS or not channels.any():
        return None
    # The sign of the swell hangs on the beam, which each recording forms anew.
    steady = channels.copy()
    steady[:, SWELL] = 0
    detector = OwnBeatDetector(steady)
    separation = density @ detector.cross_validated_match(density) / density.sum()
    values, beats = detector.mean_window(density), round(density.sum())
    return BeatTemplate(values, beats, max(0.0, float(separation)), delay_s - clock_s, clock_s)


def spread_s(found: Times, true: Times) -> float:
    """Robust deviation of the errors of the `found` times that lie nearest to each true one."""
    if not (len(found) and len(true)):
        return np.inf
    errors = errors_s(found, true)
    return float(1.483 * np.median(np.abs(errors - np.median(errors))))


def errors_s(found: Times, true: Times) -> FloatArray:
    """Seconds by which the nearest of the ascending `found` lags each of `true`."""
    return found[np.searchsorted((found[1:] + found[:-1]) / 2, true)] - true


def _impulses(times: Times, samples: int) -> FloatArray:
    """A unit at each time, shared between the two samples around it."""
    positions = times[(times >= 0) & (times * RATE_HZ < samples - 1)] * RATE_HZ
    before, share = positions.astype(int), positions % 1
    units = np.bincount(before, 1 - share, samples) + np.bincount(before + 1, share, samples)
    return units.astype(float)
