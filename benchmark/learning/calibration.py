"""Fine-tuning a network on one person: the training budget and the delay of the references."""

import math
from dataclasses import replace

import numpy as np
import scipy

from benchmark.budget import Budget
from benchmark.learning.targets import on_radar_clock
from benchmark.recording import Recording, Waveform

STEP_SHARE, MOST_STEPS = 1 / 15, 500
RATE_SHARE = 0.5
"""Calibration uses these fractions of the steps and the learning rate of the original training."""
REACH_S = 0.2
LEAST_CORRELATION = 0.2
"""Below this correlation, the best lag between 30 s of output and reference is only chance."""
BAND_HZ = (4.0, 40.0)

DEPARTURE = (
    "The paper has no calibration step. In the calibrated track, its networks are fine-tuned on "
    "the person's first 30 s, for 1/15 of their training steps at half their learning rate. If "
    "the clocks were aligned from the signals, their remaining delay is removed first."
)


def calibration_budget(training: Budget) -> Budget:
    """The budget for fine-tuning on one person, derived from the original training budget."""
    steps = min(MOST_STEPS, math.ceil(STEP_SHARE * training.steps))
    return replace(training, steps=steps, learning_rate=RATE_SHARE * training.learning_rate)


def reference_delay_s(
    output: Waveform, reference: Waveform, least_correlation: float = LEAST_CORRELATION
) -> float:
    """Seconds by which `reference` lags `output`, or 0 if they correlate at no lag.

    `output` must start at time 0. The delay is a whole number of its samples, within `REACH_S`.
    """
    rate_hz = output.rate_hz
    ours, true = (
        np.nan_to_num(on_radar_clock(lead, BAND_HZ, rate_hz, output.duration_s)[:, 0])
        for lead in (replace(one, values=one.main_lead, leads=()) for one in (output, reference))
    )
    lags = scipy.signal.correlation_lags(len(true), len(ours))
    products = np.where(np.abs(lags) <= REACH_S * rate_hz, scipy.signal.correlate(true, ours), 0)
    if products.max() <= least_correlation * np.linalg.norm(ours) * np.linalg.norm(true):
        return 0.0
    return float(lags[products.argmax()] / rate_hz)


def advanced(recording: Recording, delay_s: float) -> Recording:
    """A copy of `recording` with every reference moved `delay_s` earlier."""
    return recording.transformed(
        waveform=lambda waveform: replace(waveform, start_s=waveform.start_s - delay_s),
        times=lambda times: times - delay_s,
        mean=lambda mean: mean,
    )
