"""The paper's constants, and the sizes of each profile. Sections are those of Ha et al. (2020)."""

from dataclasses import dataclass

from benchmark.budget import Budget
from benchmark.method import Citation, Needs
from benchmark.profiles import Profile

CITATION = Citation(
    "Ha, Assana and Adib",
    2020,
    "Contactless Seismocardiography via Deep Learning Radars",
    "10.1145/3372224.3419982",
)
RIG = "sim-ha2020"
BEAMFORMER_NEEDS = Needs(
    rate_hz=16.0, duration_s=4.0, band="the heartbeat's first eight harmonics, up to 8 Hz"
)


@dataclass(frozen=True)
class Paper:
    """Lengths that the paper gives in samples are here in seconds, at its 500 Hz."""

    rate_hz: float = 500.0  # §4, ground truth
    band_hz: tuple[float, float] = (0.2, 50.0)  # §4, software
    template_s: float = 600 / 500  # §4, template matching
    pool_s: float = 800 / 500
    pool_stride_s: float = 100 / 500
    grid: int = 40  # §4, beamforming
    buckets: int = 4
    resolution_bpm: float = 5.0
    fence_window_s: float = 2.0  # §3.2.2
    fence_factor: float = 1.5  # eq. 4
    frame_s: float = 512 / 500  # §4, translator
    frame_hop_s: float = 32 / 500
    stretched_bpm: tuple[int, ...] = tuple(range(50, 141, 10))
    noise_levels: int = 10
    dropout: float = 0.2
    floors: int = 4  # §3.4
    threshold: float = 0.5  # §4, labelling


PAPER = Paper()


@dataclass(frozen=True)
class Matching:
    """Gradient descent on the template."""

    rate_hz: float
    steps: int
    learning_rate: float


@dataclass(frozen=True)
class TranslatorSize:
    smoothing: tuple[float, ...]
    """The differentiator starts as a second difference, smoothed by these taps."""
    taps: int
    channels: tuple[int, int]
    budget: Budget


@dataclass(frozen=True)
class LabellerSize:
    taps: int
    channels: tuple[int, ...]
    """Channels of the U-Net's four levels, followed by those of its bottleneck."""
    budget: Budget


@dataclass(frozen=True)
class Sizes:
    matching: Matching
    translator: TranslatorSize
    labeller: LabellerSize

    @property
    def rate_hz(self) -> float:
        """The rate at which every stage after the beamformer works."""
        return self.matching.rate_hz


# With a second difference, these taps make Holoborodko's noise-robust differentiator. At 125 Hz
# that would cut into the SCG's own band, so the narrow profiles start from no smoothing.
BINOMIAL = (1 / 16, 4 / 16, 6 / 16, 4 / 16, 1 / 16)
IMPULSE = (0.0, 0.0, 1.0, 0.0, 0.0)

NARROW_MATCHING = Matching(rate_hz=125.0, steps=12, learning_rate=0.25)

SIZES: dict[Profile, Sizes] = {
    "quick": Sizes(
        NARROW_MATCHING,
        TranslatorSize(IMPULSE, 25, (32, 16), Budget(200, 32, 5e-3)),
        LabellerSize(5, (8, 16, 16, 32, 32), Budget(280, 16, 1e-2)),
    ),
    "standard": Sizes(
        NARROW_MATCHING,
        TranslatorSize(IMPULSE, 25, (32, 16), Budget(600, 32, 3e-3)),
        LabellerSize(5, (8, 16, 16, 32, 32), Budget(850, 16, 1e-2)),
    ),
    "paper": Sizes(
        Matching(PAPER.rate_hz, steps=100, learning_rate=1e-3),
        TranslatorSize(BINOMIAL, 101, (64, 32), Budget(100_000, 64, 1e-5, anneal=False)),
        LabellerSize(9, (32, 64, 128, 256, 512), Budget(100_000, 64, 1e-5, anneal=False)),
    ),
}
