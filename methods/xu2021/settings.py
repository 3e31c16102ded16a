"""CardiacWave's constants, by the paper's sections, and the smaller sizes of each profile."""

from dataclasses import dataclass, replace
from typing import Literal

from benchmark.budget import Budget
from benchmark.profiles import Profile


@dataclass(frozen=True)
class Settings:
    mask_budget: Budget
    profiler_budget: Budget
    """The paper does not say how either is trained."""
    rate_hz: float = 500.0
    """The sample rate of the networks (section 7.1)."""
    segment_s: float = 1.0
    """Section 7.2.2. Segments overlap by half."""
    false_alarm_rate: float = 0.001
    cfar_window: int = 8
    """Section 5.3.2. A window of 0 leaves the response as it is."""
    masks: int = 64
    mask_size: int = 3
    """`masks` and `mask_size` are from section 5.4."""
    fidelity: Literal["wavelet", "mse"] = "wavelet"
    wavelet: str = "sym4"
    """Section 6.3 says symlet, without an order."""

    # The paper gives none of the rest.
    range_bins: int = 16
    lstm_width: int = 256
    lstm_layers: int = 2
    columns_per_step: int = 1
    """How many columns of the feature matrices the LSTM takes at once."""
    cfar_guard: int = 2
    """Bins on each side that CFAR leaves out: a chest is about five bins deep."""

    def __post_init__(self) -> None:
        if not 0 < self.false_alarm_rate < 1:
            raise ValueError(f"false_alarm_rate must lie in (0, 1), unlike {self.false_alarm_rate}")
        if min(self.cfar_window, self.cfar_guard) < 0 or self.cfar_window % 2:
            raise ValueError("cfar_window must be even, and neither it nor cfar_guard negative")

    @property
    def segment(self) -> int:
        """The length of a segment in samples."""
        return round(self.segment_s * self.rate_hz)


PAPER = Settings(Budget(2000, 64, 3e-3), Budget(50_000, 64, 1e-3, weight_decay=0.05))
STANDARD = Settings(
    rate_hz=100.0,
    masks=8,
    range_bins=8,
    lstm_width=64,
    columns_per_step=4,
    mask_budget=Budget(600, 8, 2e-2),
    profiler_budget=Budget(3000, 32, 6e-3, weight_decay=0.1),
)
QUICK = replace(
    STANDARD,
    mask_budget=replace(STANDARD.mask_budget, steps=150),
    profiler_budget=replace(STANDARD.profiler_budget, steps=350),
)
SETTINGS: dict[Profile, Settings] = {"quick": QUICK, "standard": STANDARD, "paper": PAPER}
