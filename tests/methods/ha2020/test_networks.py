from dataclasses import replace

import numpy as np
import pytest
import torch
from scipy import signal

from benchmark import Waveform
from benchmark.training import restore, weights_of
from methods.ha2020 import labeller, translator
from methods.ha2020.augmentation import Example, Frames, standardised, typical_size
from methods.ha2020.front_end import Reflection
from methods.ha2020.settings import SIZES

PAPER = SIZES["paper"]


def reflection(values, rate_hz=500.0):
    return Reflection(values, rate_hz, np.zeros(len(values), bool), 60.0, np.zeros(0))


def one_step(size):
    return replace(size, budget=replace(size.budget, steps=1, batch_size=2))


def tone_example():
    """One cycle a second, at 60 bpm."""
    tone = np.sin(2 * np.pi * np.arange(10_000) / 500)
    return Example(tone, tone[None], np.ones((1, len(tone)), bool), 60.0)


def test_the_paper_profile_has_the_papers_sizes_and_rates():
    network = translator.Translator(PAPER.translator).eval()
    layers = [layer for layer in network if isinstance(layer, torch.nn.Conv1d)]
    assert [(layer.kernel_size, layer.padding) for layer in layers] == [((101,), (50,))] * 3
    assert [layer.p for layer in network if isinstance(layer, torch.nn.Dropout)] == [0.2, 0.2]
    assert network(torch.zeros(2, 1, 512)).shape == (2, 1, 512)
    assert labeller.UNet(PAPER.labeller)(torch.zeros(2, 1, 500)).shape == (2, 5, 500)
    assert PAPER.translator.budget.batch_size == 64
    assert PAPER.translator.budget.learning_rate == PAPER.labeller.budget.learning_rate == 1e-5


def test_one_step_at_the_papers_size_moves_the_differentiator_and_keeps_it_symmetric():
    start = translator.Translator(PAPER.translator)[0].taps.detach().numpy()
    assert np.convolve(start, [1, -2, 1]) * 16 == pytest.approx([1, 2, -1, -4, -1, 2, 1])
    weights = translator.fit([tone_example()], 500, one_step(PAPER.translator), seed=0)
    taps = restore(translator.Translator(PAPER.translator), weights)[0].taps.detach().cpu().numpy()
    # Adam's first step is the learning rate, whatever the gradient.
    assert np.abs(taps - start) == pytest.approx(np.full(5, 1e-5), rel=0.1)
    assert np.array_equal(taps, taps[::-1])


def test_one_step_at_the_papers_size_trains_only_the_points_that_are_labelled():
    scg = tone_example().signal
    example = labeller.example(scg, reflection(scg), {"AO": np.arange(0.25, 20)})
    torch.manual_seed(0)
    before = weights_of(labeller.UNet(PAPER.labeller))["head.weight"]
    after = labeller.fit([example], 500, one_step(PAPER.labeller), seed=0)["head.weight"]
    assert (after != before).any(axis=(1, 2)).tolist() == [False, False, True, False, False]


def test_the_long_convolution_equals_torchs_own():
    layer, frames = translator.LongConvolution(3, 4, 101), torch.randn(2, 3, 512)
    expected = torch.conv1d(frames, layer.weight, layer.bias, padding=50)
    assert torch.allclose(layer(frames), expected, atol=1e-5)


def test_translating_in_frames_leaves_no_seam():
    size, values = SIZES["quick"].translator, np.random.default_rng(0).normal(size=3000)
    network = translator.Translator(size).eval()
    whole = network(torch.tensor(standardised(values, 125), dtype=torch.float32)[None, None])
    size_m_s2 = typical_size(values, 125)
    framed = translator.translate(reflection(values, 125), weights_of(network), size)
    assert framed[50:-50] == pytest.approx(
        whole.detach().numpy()[0, 0, 50:-50] * size_m_s2, abs=1e-5
    )


def test_frames_overlap_and_come_at_ten_heart_rates_and_ten_noise_levels():
    frames = Frames([tone_example()], 500, 512)
    assert set(np.diff(frames.centres)) == {32}
    signals, targets, known = frames.draw(np.random.default_rng(0), 300)
    whole = known.all(axis=(1, 2))
    tones, noise = targets[whole, 0], (signals - targets)[whole, 0]
    # A tone's second difference is the tone times minus its squared frequency.
    radians = np.sqrt(-(np.diff(tones, 2) * tones[:, 1:-1]).sum(1) / (tones[:, 1:-1] ** 2).sum(1))
    assert set(np.rint(radians * 500 / (2 * np.pi) * 60)) == set(range(50, 141, 10))
    assert (noise.std(axis=1).min(), noise.std(axis=1).max()) == pytest.approx((0, 0.5), abs=0.05)


def test_gaps_and_bursts_in_the_reference_are_not_trained_on():
    values = signal.sawtooth(2 * np.pi * 10 * np.arange(10_000) / 500)
    scg = values.copy()
    scg[:1000] = np.nan
    scg[5200:5800] *= 30
    example, _ = translator.example(reflection(values), Waveform(scg, 500))
    assert not example.known[0, :1000].any()
    assert not example.known[0, 5000:6000].any()
    assert example.known[0, 2000:4000].all()
    assert translator.example(reflection(values), Waveform(scg * np.nan, 500)) is None
