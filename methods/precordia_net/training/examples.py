"""Recordings as the network's inputs and targets, and batches drawn from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import bandpass, resample
from benchmark.learning.targets import beat_pulses, pulses
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Recording, Waveform
from methods.precordia_net.frontend import SCG_BAND_HZ
from methods.precordia_net.layout import (
    EVENTS,
    POINT_WIDTH_S,
    R_PEAK,
    R_WIDTH_S,
    RATE_HZ,
    SWELL,
)

WINDOW = 640
"""Samples in a training window."""


@dataclass(frozen=True, eq=False)
class Example:
    """Half precision, so that hours of recordings fit in memory."""

    inputs: FloatArray
    targets: FloatArray
    """Shape (time, output); NaN where the truth is not known."""


def example(
    recording: Recording,
    channels: FloatArray,
    stretch: float = 1.0,
    heartless: bool = False,
    fully_marked: bool = False,
) -> Example:
    """`recording`, whose front end gave `channels`, lasting `stretch` times as long.

    Far from any mark the truth is unknown. It is known to be silence if the scene is `heartless`,
    or if it is `fully_marked`, as a simulated scene is.
    """
    channels = resample(channels, RATE_HZ, RATE_HZ * stretch)
    times_s = np.arange(len(channels)) / RATE_HZ
    own_s, marks = times_s / stretch, recording.fiducials or {}
    targets = [beat_pulses(recording, own_s, R_WIDTH_S / stretch)]
    targets += [
        pulses(marks.get(p, np.zeros(0)), own_s, POINT_WIDTH_S / stretch) for p in EVENTS[1:]
    ]
    if fully_marked:
        targets = [np.nan_to_num(one) if np.isfinite(one).any() else one for one in targets]
    if heartless:
        targets[R_PEAK] = np.zeros(len(times_s))
    targets.append(_unit_scg(recording.scg, own_s))
    short = ((0, max(0, WINDOW - len(times_s))), (0, 0))
    return Example(
        np.pad(channels, short).astype(np.float16),
        np.pad(np.column_stack(targets), short, constant_values=np.nan).astype(np.float16),
    )


def draw_batch(
    examples: Sequence[Example], size: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Inputs and targets of `size` random windows, each channel at a random gain."""
    chosen = [examples[index] for index in rng.integers(len(examples), size=size)]
    starts = [rng.integers(len(one.inputs) - WINDOW + 1) for one in chosen]
    cuts = [(one, slice(at, at + WINDOW)) for one, at in zip(chosen, starts, strict=True)]
    inputs = np.stack([one.inputs[window] for one, window in cuts], dtype=np.float32)
    gains = rng.lognormal(0, 0.15, (size, 1, inputs.shape[2])).astype(np.float32)
    # Whether an echo swells or fades with the beat depends on a fraction of a wavelength.
    gains[..., SWELL] *= rng.choice([-1, 1], (size, 1, 1))
    return inputs * gains, np.stack([one.targets[window] for one, window in cuts])


def _unit_scg(scg: Waveform | None, times_s: FloatArray) -> FloatArray:
    """The SCG band at `times_s` over its typical size, with knocks on the sensor clipped."""
    if scg is None or not np.isfinite(scg.main_lead).any():
        return np.full(len(times_s), np.nan)
    gaps = ~np.isfinite(scg.main_lead)
    values = bandpass(bridge_gaps(scg.main_lead, gaps), scg.rate_hz, *SCG_BAND_HZ)
    values /= np.percentile(np.abs(values[~gaps]), 75) or 1
    own_s = times_s - scg.start_s
    sampled = sample_at(np.where(gaps, np.nan, np.clip(values, -8, 8)), scg.rate_hz, own_s)
    return np.where((own_s >= 0) & (own_s < scg.duration_s), sampled, np.nan)
