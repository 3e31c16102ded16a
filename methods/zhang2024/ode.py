"""The ODE decoder: McSharry's ECG model (eq. 19, 20), with parameters that a network predicts."""

import math
from itertools import pairwise

import torch
from torch import Tensor, nn

from methods.zhang2024.sizes import CYCLE_POINTS, Sizes

WAVES = {
    "P": (5.0, 0.25, math.radians(-15)),
    "Q": (-100.0, 0.1, math.radians(25)),
    "R": (480.0, 0.1, math.radians(40)),
    "S": (-120.0, 0.1, math.radians(60)),
    "T": (8.0, 0.4, math.radians(135)),
}
"""Height a, width b and angle θ of each wave (table II)."""
START = (-0.41775077, -0.90856166, -0.00455123)
ANGULAR_RATE = 2 * math.pi / 1.0011
BASELINE_HEIGHT, BASELINE_HZ = 0.005, 0.25
"""The start, angular rate and baseline come from the authors' code. The paper omits them."""
LATENT_POINTS = 207
STEP = 1 / CYCLE_POINTS
NARROWEST = 0.01
"""Smallest width of a wave in radians, because the equation divides by the width."""
LONGEST_DELAY = 0.1
"""Largest delay τ, in cycles."""


class OdeSolver(nn.Module):
    """Forward Euler, differentiable, without a loop over the steps.

    x and y do not depend on the parameters, so their angle is solved once. z is then linear in
    what drives it, and all 199 steps are one product with a matrix of decays.
    """

    defaults: Tensor
    angles: Tensor
    decay: Tensor
    undriven: Tensor

    def __init__(self) -> None:
        super().__init__()
        steps = torch.arange(CYCLE_POINTS)
        age = steps - steps[:, None] - 1
        decay = torch.where(age >= 0, STEP * (1 - STEP) ** age, 0)
        baseline = BASELINE_HEIGHT * torch.sin(2 * math.pi * BASELINE_HZ * STEP * steps)
        constants = {
            "defaults": torch.tensor(list(WAVES.values())),
            "angles": torch.tensor(_limit_cycle_angles()),
            "decay": decay,
            "undriven": START[2] * (1 - STEP) ** steps + baseline @ decay,
        }
        for name, value in constants.items():
            self.register_buffer(name, value, persistent=False)

    def forward(self, changes: Tensor) -> Tensor:
        """z, shape (batch, point), from (batch, 16) in [-1, 1]: changes of a, b, θ by wave; τ."""
        waves = self.defaults * (1 + changes[:, :15].view(-1, 5, 3))
        height, width, angle = waves[..., None].unbind(2)
        advance = 2 * math.pi * LONGEST_DELAY * changes[:, 15, None, None]
        apart = math.pi - torch.remainder(math.pi - (self.angles + advance - angle), 2 * math.pi)
        bumps = height * apart * torch.exp(-((apart / width.clamp(min=NARROWEST)) ** 2) / 2)
        return self.undriven - bumps.sum(dim=1) @ self.decay


def ode_decoder(sizes: Sizes) -> nn.Sequential:
    """Linear blocks down to the 16 parameters, then the solver; (batch, 1, point) comes out."""
    layers: list[nn.Module] = [nn.Flatten()]
    for before, after in pairwise((sizes.initial_decoder[-1] * LATENT_POINTS, *sizes.ode_head, 16)):
        norm = nn.BatchNorm1d(after)
        layers += [nn.Linear(before, after), norm, nn.Tanh()]
    # Training starts from a normal beat, not from waves strewn over the cycle.
    nn.init.constant_(norm.weight, 0.02)
    return nn.Sequential(*layers, OdeSolver(), nn.Unflatten(1, (1, CYCLE_POINTS)))


def _limit_cycle_angles() -> list[float]:
    point, angles = complex(*START[:2]), []
    for _ in range(CYCLE_POINTS):
        angles.append(math.atan2(point.imag, point.real))
        point += STEP * (1 - abs(point) + 1j * ANGULAR_RATE) * point
    return angles
