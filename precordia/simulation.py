"""A physical model of the heart, the chest and the radar, for recordings with exact references."""

from typing import TYPE_CHECKING

from precordia._lazy import lazy_exports

if TYPE_CHECKING:
    from benchmark.simulation import DEFAULT_RIG as DEFAULT_RIG
    from benchmark.simulation import EASY as EASY
    from benchmark.simulation import NORMAL as NORMAL
    from benchmark.simulation import BeatSeries as BeatSeries
    from benchmark.simulation import Conditions as Conditions
    from benchmark.simulation import Heart as Heart
    from benchmark.simulation import Rig as Rig
    from benchmark.simulation import simulate as simulate
    from benchmark.simulation import simulate_heart as simulate_heart
    from benchmark.simulation.domain_randomisation import random_conditions as random_conditions
    from benchmark.simulation.domain_randomisation import random_rig as random_rig

__getattr__, __dir__, __all__ = lazy_exports(__name__, __file__)
