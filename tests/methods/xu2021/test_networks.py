from dataclasses import replace

import numpy as np
import pytest
import pywt
import torch
from scipy.special import softmax

from benchmark.training import infer, restore
from methods.xu2021.fidelity import fidelity_loss
from methods.xu2021.learning import learn_masks
from methods.xu2021.masks import Masks, recovery_error
from methods.xu2021.profiler import self_attention
from methods.xu2021.segments import Segments
from methods.xu2021.settings import STANDARD


def test_the_fidelity_loss_is_the_mean_distance_between_symlet_coefficients():
    ecg, truth = np.random.default_rng(0).normal(size=(2, 4, 3, 100))
    one, other = (np.concatenate(pywt.wavedec(x, "sym4", mode="zero"), -1) for x in (ecg, truth))
    loss = fidelity_loss(torch.tensor(ecg), torch.tensor(truth), STANDARD)
    assert loss.item() == pytest.approx(np.abs(one - other).mean())


def test_the_mse_ablation_squares_the_error():
    ecg, truth = torch.full((1, 1, 100), 3.0), torch.ones(1, 1, 100)
    assert fidelity_loss(ecg, truth, replace(STANDARD, fidelity="mse")).item() == 4


@pytest.mark.parametrize("fidelity", ["wavelet", "mse"])
def test_a_gap_in_the_true_ecg_gives_no_gradient(fidelity):
    ecg, truth = torch.ones(1, 1, 100, requires_grad=True), torch.zeros(1, 1, 100)
    truth[..., 40:] = torch.nan
    fidelity_loss(ecg, truth, replace(STANDARD, fidelity=fidelity)).backward()
    assert ecg.grad[..., :40].sum() > 0
    assert not ecg.grad[..., 40:].any()


def test_self_attention_is_equation_10():
    states = np.random.default_rng(0).normal(size=(5, 9))
    expected = softmax(states @ states.T / 3, axis=1) @ states
    np.testing.assert_allclose(infer(self_attention, states[None])[0], expected, atol=1e-5)


def test_trained_masks_can_be_unmasked():
    planes = np.random.default_rng(0).normal(size=(1000, 3, 3))
    weights = learn_masks(Segments([(planes, np.zeros((1000, 1)))]), STANDARD, seed=0)
    masks = restore(Masks(STANDARD), weights)
    unseen = np.random.default_rng(1).normal(size=(4, 3, 3, 100))
    assert infer(lambda x: recovery_error(masks, x), unseen) < 0.05 * unseen.var()


def test_a_segment_keeps_radar_and_ecg_in_step_and_stays_in_one_recording():
    ramps = [np.arange(1.0, 61.0), np.arange(1001.0, 1301.0)]
    segments = Segments([(np.tile(r[:, None, None], (1, 3, 1)), r[:, None]) for r in ramps])
    planes, ecg = segments.draw(64, 100, np.random.default_rng(0))
    gains = planes[:, 2] / ecg
    np.testing.assert_allclose(np.ptp(gains, axis=2), 0, atol=1e-9)
    assert np.all((ecg.max(axis=2) <= 60) | (ecg.min(axis=2) >= 1001))
