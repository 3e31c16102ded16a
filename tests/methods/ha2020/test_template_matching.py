import numpy as np
import pytest
import torch

from methods.ha2020.settings import SIZES
from methods.ha2020.template_matching import (
    LAMBDA,
    comb_rate_bpm,
    gradient,
    heart_rate_bpm,
    learn_template,
    segment,
)
from tests.methods.ha2020 import scenes

MATCHING = SIZES["standard"].matching


def noisy_heart(bpm, rate_hz, channels=1, noise=0.5):
    rng = np.random.default_rng(bpm)
    beats, heart_m = scenes.heartbeat(bpm, 30, rng, rate_hz)
    clean = np.diff(heart_m, 2, prepend=heart_m[0], append=heart_m[-1])
    return beats, clean[:, None] / clean.std() + rng.normal(0, noise, (len(clean), channels))


@pytest.mark.parametrize("bpm", [45, 60, 85, 110, 140])
def test_the_heart_rate_is_found_in_noise_as_strong_as_the_heart(bpm):
    _, channels = noisy_heart(bpm, MATCHING.rate_hz, channels=4, noise=1)
    assert heart_rate_bpm(channels, MATCHING) == pytest.approx(bpm, rel=0.04)


def test_the_papers_own_rates_find_it_too():
    matching = SIZES["paper"].matching
    _, channels = noisy_heart(72, matching.rate_hz)
    assert len(learn_template(channels[:, 0], matching)) == 600
    assert heart_rate_bpm(channels, matching) == pytest.approx(72, rel=0.04)


def test_the_comb_takes_the_fundamental_though_its_double_is_commoner():
    assert comb_rate_bpm(np.repeat([0.6, 1.2], [20, 30])) == pytest.approx(100, abs=0.5)


def test_the_comb_does_not_halve_the_period():
    assert comb_rate_bpm(np.full(30, 1.0)) == pytest.approx(60, abs=0.5)


def test_the_gradient_is_that_of_the_papers_network_and_loss():
    rng = np.random.default_rng(0)
    data, start = rng.normal(size=5000), rng.normal(size=600) / 600
    template = torch.tensor(start, requires_grad=True)
    output = torch.conv1d(torch.tensor(data)[None], template[None, None], padding=300)[:, :-1]
    maxima = torch.max_pool1d(output, 800, stride=100)
    (template.square().sum() + LAMBDA * (1 / maxima).mean()).backward()
    assert gradient(start, data, 500) == pytest.approx(template.grad.numpy())


@pytest.mark.parametrize("bpm", [55, 100])
def test_segmentation_marks_every_beat_at_its_systolic_vibration(bpm):
    beats, channels = noisy_heart(bpm, MATCHING.rate_hz)
    found = segment(channels[:, 0], bpm, MATCHING)
    errors_s = np.abs(found[:, None] - beats - scenes.DELAYS_S["AO"]).min(axis=0)
    assert np.percentile(errors_s, 90) < 0.02
    assert abs(len(found) - len(beats)) <= 2


def test_silence_has_no_beats():
    assert len(segment(np.zeros(1000), 60, MATCHING)) == 0
