"""The `sim` tier: the embedded default, and one preset for each paper's rig."""

from collections.abc import Sequence
from dataclasses import replace

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.folds import Fold
from benchmark.recording import Recording
from benchmark.simulation.conditions import NORMAL, Conditions
from benchmark.simulation.scene import simulate
from benchmark.simulation.sensor import rigs

CAST = (
    NORMAL,
    Conditions(movements_per_min=2),
    NORMAL,
    Conditions(premature_share=0.08),
    Conditions(lost_share=0.002),
    NORMAL,
    Conditions(apneas_per_min=1, breathing_irregularity=2),
    Conditions(orientation_deg=20),
    NORMAL,
    Conditions(atrial_fibrillation=True),
    Conditions(passers_per_min=2),
    NORMAL,
)
"""The conditions of every twelve subjects, in turn."""


class Simulated(Dataset):
    name = "sim"
    tier = "sim"
    summary = (
        "Simulated people before a 77 GHz radar with 12 antennas at 0.5 m, 250 frames/s. "
        "Some move, pause their breathing, have an arrhythmia or are walked past."
    )
    licence = "that of Precordia, which generates it"
    traces = True

    rig = rigs.DEFAULT_RIG
    first_seed = 100_000_000
    """Seeds under this one are free for tests, tuning and pre-training."""
    sizes = {"quick": (24, 30.0), "standard": (24, 60.0), "paper": (24, 180.0)}
    """Subjects, and seconds of each."""

    def items(self) -> list[Item]:
        subjects, duration_s = self.sizes[self.profile]
        names = [f"s{index + 1:02}" for index in range(subjects)]
        return [
            Item(name, name, settings={"index": index, "duration_s": duration_s})
            for index, name in enumerate(names)
        ]

    def load(self, item: Item) -> Recording:
        index, duration_s = item.settings["index"], item.settings["duration_s"]
        recording = simulate(self.first_seed + index, duration_s, self.rig, CAST[index % len(CAST)])
        return replace(recording, subject=item.subject)

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        if self.profile != "quick":
            return super().folds(subjects, seed)
        names, half = sorted(set(subjects)), len(set(subjects)) // 2
        return [Fold(tuple(names[:half]), tuple(names[half:]))]


PRESET_SIZES = {"quick": (12, 30.0), "standard": (15, 45.0), "paper": (24, 120.0)}


class SimHa2020(Simulated):
    name = "sim-ha2020"
    summary = "Simulated people before Ha 2020's rig: 77-81 GHz, 8 antennas, 0.35 m, 500 frames/s."
    rig, first_seed, sizes = rigs.HA2020, 100_001_000, PRESET_SIZES


class SimXia2020(Simulated):
    name = "sim-xia2020"
    summary = "Simulated people before Xia 2020's rig: 5.8 GHz CW, 0.5 m, 1,000 samples/s."
    rig, first_seed, sizes = rigs.XIA2020, 100_002_000, PRESET_SIZES


class SimXu2021(Simulated):
    name = "sim-xu2021"
    summary = "Simulated people before Xu 2021's rig: 77-81 GHz, one antenna, 1 m, 500 frames/s."
    rig, first_seed, sizes = rigs.XU2021, 100_003_000, PRESET_SIZES


class SimGrisot2023(Simulated):
    name = "sim-grisot2023"
    summary = (
        "Simulated people before Grisot 2023's rig: 77-81 GHz, 4 antennas, 0.5 m, 625 frames/s."
    )
    rig, first_seed, sizes = rigs.GRISOT2023, 100_004_000, PRESET_SIZES


class SimChen2022(Simulated):
    name = "sim-chen2022"
    summary = (
        "Simulated people before the rig of Chen 2022 and radarODE: 77-80.3 GHz, 12 antennas, "
        "0.45 m, 200 frames/s."
    )
    rig, first_seed, sizes = rigs.CHEN2022, 100_005_000, PRESET_SIZES
