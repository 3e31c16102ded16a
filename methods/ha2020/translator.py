"""The RF-to-SCG translator (§3.3, Fig. 4)."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import next_fast_len
from torch import Tensor, nn

from benchmark.arrays import FloatArray
from benchmark.budget import Weights
from benchmark.dsp.filters import bandpass, resample
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Waveform
from benchmark.stages import cached_stage
from benchmark.training import infer, restore, train
from methods.ha2020.augmentation import Example, Frames, standardised, typical_size
from methods.ha2020.fence import outliers
from methods.ha2020.front_end import Reflection
from methods.ha2020.settings import PAPER, TranslatorSize

SCG_BAND_HZ = (4.0, PAPER.band_hz[1])
"""Band of the training SCG. Below 4 Hz, an accelerometer records gravity and breathing tilt."""


class Differentiator(nn.Module):
    """The learned part of the symmetric differentiator (footnote 8).

    Every symmetric filter that ignores offset and slope is a second difference followed by a
    symmetric filter. The front end has taken the difference, so no step of training can let
    breathing, a thousand times the SCG, back in.
    """

    def __init__(self, taps: Sequence[float]) -> None:
        super().__init__()
        self.half_taps = nn.Parameter(torch.tensor(taps[: len(taps) // 2 + 1]))

    @property
    def taps(self) -> Tensor:
        return torch.cat([self.half_taps, self.half_taps[:-1].flip(0)])

    def forward(self, frames: Tensor) -> Tensor:
        return nn.functional.conv1d(frames, self.taps[None, None], padding="same")


class LongConvolution(nn.Conv1d):
    """A length-preserving convolution computed by FFT, which is twice as fast at these sizes."""

    def __init__(self, before: int, after: int, taps: int) -> None:
        super().__init__(before, after, taps, padding=taps // 2)

    def forward(self, frames: Tensor) -> Tensor:
        length, delay = frames.shape[-1], self.kernel_size[0] // 2
        padded = next_fast_len(length + 2 * delay, real=True)
        spectra = torch.fft.rfft(frames, padded).permute(2, 0, 1).contiguous()
        filters = torch.fft.rfft(self.weight.flip(-1), padded).permute(2, 1, 0).contiguous()
        filtered = torch.fft.irfft((spectra @ filters).permute(1, 2, 0), padded)
        assert self.bias is not None
        return filtered[..., delay : delay + length] + self.bias[:, None]


class Translator(nn.Sequential):
    """Acceleration to SCG, both of shape (batch, 1, time)."""

    def __init__(self, size: TranslatorSize) -> None:
        convolution = partial(LongConvolution, taps=size.taps)
        super().__init__(Differentiator(size.smoothing))
        for before, after in zip((1, *size.channels), size.channels, strict=False):
            self.extend(
                nn.Sequential(
                    convolution(before, after),
                    nn.ReLU(),
                    nn.BatchNorm1d(after),
                    nn.Dropout(PAPER.dropout),
                )
            )
        self.append(convolution(size.channels[-1], 1))


def example(reflection: Reflection, scg: Waveform) -> tuple[Example, float] | None:
    """Make a training pair, with the ratio of SCG to radar amplitude. None if nothing is usable.

    A window that the fence rejects in either signal is left out (footnote 9).
    """
    rate_hz, missing = reflection.rate_hz, ~np.isfinite(scg.main_lead)
    times_s = np.arange(len(reflection.acceleration)) / rate_hz - scg.start_s
    measured = (times_s >= 0) & (times_s < scg.duration_s)
    measured &= sample_at(missing.astype(float), scg.rate_hz, times_s) == 0
    if not (measured & ~reflection.rejected).any():
        return None
    filtered = bandpass(bridge_gaps(scg.main_lead, missing), scg.rate_hz, *SCG_BAND_HZ)
    # Linear interpolation at the paper's rate is exact enough for a start between two samples.
    target = sample_at(resample(filtered, scg.rate_hz, PAPER.rate_hz), PAPER.rate_hz, times_s)
    known = measured & ~reflection.rejected
    known[measured] &= ~outliers(target[measured], rate_hz)
    size = typical_size(target[measured], rate_hz)
    signal = standardised(reflection.acceleration, rate_hz)
    pair = Example(signal, target[None] / size, known[None], reflection.heart_rate_bpm)
    gain = size / typical_size(reflection.acceleration, rate_hz)
    return (pair, gain) if known.any() else None


@cached_stage
def fit(
    examples: Sequence[Example],
    rate_hz: float,
    size: TranslatorSize,
    seed: int,
    start: Weights | None = None,
) -> Weights:
    frames = Frames(examples, rate_hz, round(PAPER.frame_s * rate_hz))
    draw = partial(frames.draw, count=size.budget.batch_size)
    return train(partial(Translator, size), loss, draw, (), size.budget, seed, start)


def loss(network: Translator, signals: Tensor, targets: Tensor, known: Tensor) -> Tensor:
    return ((network(signals) - targets) ** 2 * known).mean()


def translate(reflection: Reflection, weights: Weights, size: TranslatorSize) -> FloatArray:
    """The SCG at a gain of 1, in m/s², shape (time,)."""
    signal = standardised(reflection.acceleration, reflection.rate_hz)
    # Overlapping frames bound the memory that the filters' spectra take.
    kept, margin = round(8 * PAPER.frame_s * reflection.rate_hz), 2 * size.taps
    padded = np.pad(signal, (margin, margin + -len(signal) % kept))
    frames = sliding_window_view(padded, kept + 2 * margin)[::kept, None]
    translated = infer(restore(Translator(size), weights), frames)[:, 0, margin:-margin]
    size_m_s2 = typical_size(reflection.acceleration, reflection.rate_hz)
    return size_m_s2 * translated.ravel()[: len(signal)].astype(np.float64)
