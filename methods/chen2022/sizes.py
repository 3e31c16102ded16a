"""MMECG's sizes (section 3.3 and fig. 6)."""

from dataclasses import dataclass, replace
from itertools import pairwise

from benchmark.budget import Budget
from benchmark.profiles import Profile

PAPER_BUDGET = Budget(100_000, 64, 1e-3, anneal=False)
"""The paper gives no length of training: this is about 27 passes over its 10 hours."""


@dataclass(frozen=True)
class Sizes:
    rate_hz: float = 200.0
    channels: int = 50
    window: int = 640
    encoder: tuple[int, ...] = (8, 16, 32, 32)
    """Width of each level, of which the paper gives only the last."""
    token: int = 32
    blocks: int = 3
    heads: int = 4
    head_size: int = 64
    feed_forward: int = 128
    features: int = 4
    """Dimension of the cardiac feature h at each sample."""
    tcn_layers: int = 9
    tcn_width: int = 64
    """Width of the decoder's layers, which the paper does not give."""
    levels: int = 256
    """Number of levels of the µ-law code (eq. 14)."""
    own_history_share: float = 1.0
    """Fraction of training windows whose history is the decoder's output instead of the truth."""
    augmented: bool = False
    budget: Budget = PAPER_BUDGET
    group_starts: tuple[int, ...] = ()
    """Ranks at which groups of channels start; by default each channel is a group. The merge
    averages within a group, so a training window need hold only one channel of each."""

    @property
    def groups(self) -> list[range]:
        """The ranks of each group's channels."""
        edges = (*(self.group_starts or range(self.channels)), self.channels)
        return [range(*pair) for pair in pairwise(edges)]


STANDARD = Sizes(
    rate_hz=100.0,
    group_starts=(0, 2, 6, 18),
    window=320,
    encoder=(8, 16, 32, 32),
    features=8,
    blocks=1,
    head_size=8,
    feed_forward=64,
    tcn_layers=6,
    tcn_width=24,
    levels=32,
    augmented=True,
    budget=Budget(1200, 16, 6e-3, weight_decay=0.05),
)
QUICK = replace(STANDARD, budget=replace(STANDARD.budget, steps=220))
SIZES: dict[Profile, Sizes] = {"quick": QUICK, "standard": STANDARD, "paper": Sizes()}
