"""radarODE's sizes. Where the paper's tables are inconsistent, its authors' code is followed."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from benchmark.budget import Budget
from benchmark.profiles import Profile

Decoders: TypeAlias = Literal["both", "temporal", "ode"]

BAND_HZ = (1.0, 25.0)
FRAME_RATE_HZ = 30.0
WINDOW_S = 4.0
"""The band, frame rate and window length are from section IV-D."""
CYCLE_POINTS = 200
R_POINT = 87
"""Where the ODE's default solution has its R peak, and so where every cycle has it."""
PAPER_BUDGET = Budget(120_000, 32, 1e-3, optimiser="sgd", checks=200, patience=20)
"""200 epochs of the paper's 19,000 cycles (IV-D)."""


@dataclass(frozen=True)
class Inputs:
    """What the networks see of the 50 motion channels."""

    frequencies: int = 71
    rows: int = 71
    """Neighbouring frequencies are averaged into this many rows."""
    planes: int = 50
    """Channels of neighbouring rank are averaged into this many planes."""
    channels: int = 50
    """The most periodic channels, for the long-term network."""
    rate_hz: float = 200.0


@dataclass(frozen=True)
class Sizes:
    inputs: Inputs = Inputs()
    backbone: tuple[int, ...] = (128, 256, 512, 1024)
    encoder: tuple[int, ...] = (512, 256, 128)
    initial_decoder: tuple[int, ...] = (64, 32, 16, 8)
    ode_head: tuple[int, ...] = (512, 128, 32)
    fusion: tuple[int, ...] = (16, 32, 64)
    """The widths from `backbone` to `fusion` are from table I."""
    long_encoder: tuple[int, ...] = (128, 256, 512)
    long_decoder: tuple[int, ...] = (128, 16, 1)
    tcn_layers: int = 9
    """The sizes from `long_encoder` to `tcn_layers` are from table III."""
    tcn_width: int = 16
    augmented: bool = False
    cycle_budget: Budget = PAPER_BUDGET
    long_budget: Budget = PAPER_BUDGET
    plain_stages: int = 0
    """How many of the backbone's first stages have a plain convolution for the deformable one."""


STANDARD = Sizes(
    Inputs(frequencies=24, rows=12, planes=4, channels=8, rate_hz=100.0),
    backbone=(8, 16, 16, 32),
    encoder=(16, 16, 8),
    initial_decoder=(8, 8, 8, 8),
    ode_head=(32, 32),
    fusion=(8, 16, 16),
    long_encoder=(32, 32, 48),
    long_decoder=(32, 32, 16),
    tcn_layers=6,
    plain_stages=3,
    augmented=True,
    cycle_budget=Budget(300, 16, 1e-2, checks=1),
    long_budget=Budget(2000, 16, 5e-3, weight_decay=0.05, checks=3),
)
QUICK = replace(
    STANDARD,
    cycle_budget=replace(STANDARD.cycle_budget, steps=50, checks=1),
    long_budget=replace(STANDARD.long_budget, steps=200, checks=1),
)
SIZES: dict[Profile, Sizes] = {"quick": QUICK, "standard": STANDARD, "paper": Sizes()}
