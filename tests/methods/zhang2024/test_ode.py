import numpy as np
import pytest
import torch
from scipy.integrate import solve_ivp

from methods.zhang2024.ode import START, WAVES, OdeSolver


def solve(changes):
    return OdeSolver()(torch.tensor(changes, dtype=torch.float32)[None])[0].numpy()


def mcsharry(changes):
    height, width, angle = (np.array([*WAVES.values()]) * (1 + changes[:15].reshape(5, 3))).T

    def slope(time, state):
        x, y, z = state
        pull, turn = 1 - np.hypot(x, y), 2 * np.pi / 1.0011
        apart = np.angle(np.exp(1j * (np.arctan2(y, x) - angle)))
        waves = np.sum(height * apart * np.exp(-(apart**2) / (2 * width**2)))
        baseline = 0.005 * np.sin(2 * np.pi * 0.25 * time)
        return np.array([pull * x - turn * y, pull * y + turn * x, baseline - z - waves])

    return slope


CHANGES = [np.zeros(16), np.append(np.random.default_rng(0).uniform(-0.3, 0.3, 15), 0)]


def test_the_default_beat_has_the_extremes_of_the_authors_solver():
    z = solve(np.zeros(16))
    assert (z.argmax(), z.argmin()) == (87, 98)
    assert [z.max(), z.min(), z[199]] == pytest.approx([0.74108, -0.21452, -0.03556], abs=2e-5)


@pytest.mark.parametrize("changes", CHANGES)
def test_the_matrix_form_equals_euler_step_by_step(changes):
    slope, states = mcsharry(changes), [np.array(START)]
    for step in range(199):
        states.append(states[-1] + slope(step / 200, states[-1]) / 200)
    assert np.allclose(solve(changes), np.array(states)[:, 2], atol=2e-5)


@pytest.mark.parametrize("changes", CHANGES)
def test_it_follows_scipys_solver_by_eulers_half_step(changes):
    times = (np.arange(1, 200) - 0.5) / 200
    exact = solve_ivp(mcsharry(changes), (0, 1), START, t_eval=times, max_step=0.002).y[2]
    assert np.abs(solve(changes)[1:] - exact).max() < 0.02 * np.ptp(exact)


def test_a_delay_moves_the_beat_earlier():
    assert solve(np.append(np.zeros(15), 0.5)).argmax() == 87 - 10


@pytest.mark.parametrize("value", [-1.0, 0.0, 1.0])
def test_gradients_are_finite_even_where_a_width_is_zero(value):
    changes = torch.full((1, 16), value, requires_grad=True)
    OdeSolver()(changes).square().sum().backward()
    assert changes.grad.isfinite().all()
    assert value == -1 or changes.grad.count_nonzero() == 16
