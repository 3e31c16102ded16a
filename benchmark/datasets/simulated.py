"""The `sim` tier: the default dataset, each paper's setting, and imitations of two real sets."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.folds import Fold
from benchmark.dsp.filters import resample
from benchmark.recording import Recording, Waveform
from benchmark.simulation.body.ecg import frontal_lead
from benchmark.simulation.conditions import NORMAL, Conditions
from benchmark.simulation.randomness import stream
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
"""The conditions of the subjects. They repeat after every twelve."""


class Simulated(Dataset):
    name = "sim"
    version = 2
    tier = "sim"
    summary = (
        "Simulated people, 0.5 m from a 77 GHz radar with 12 antennas at 250 frames/s. Some move, "
        "hold their breath or have an arrhythmia, and some have a passer-by."
    )
    licence = "that of Precordia, which generates it"
    traces = True

    rig = rigs.DEFAULT_RIG
    cast: tuple[Conditions, ...] = CAST
    """The conditions of its subjects, in turn."""
    first_seed = 100_000_000
    """Seeds under this one are free for tests, tuning and pre-training."""
    sizes = {"quick": (24, 30.0), "standard": (24, 60.0), "paper": (24, 180.0)}
    """Subjects, and seconds of each."""

    changes: Mapping[str, Any] = {}
    """Values that replace those of every subject's conditions."""

    def changed(self, name: str, changes: Mapping[str, Any]) -> Self:
        """The same people under other conditions, as a dataset called `name`."""
        other = copy.copy(self)
        other.name, other.changes = name, changes
        return other

    def items(self) -> list[Item]:
        return self._people("s", 0, *self.sizes[self.profile])

    def _people(self, letter: str, first: int, count: int, duration_s: float) -> list[Item]:
        names = [f"{letter}{number + 1:02}" for number in range(count)]
        settings = {"duration_s": duration_s, "changes": dict(self.changes)}
        return [
            Item(name, name, settings={"index": index} | settings)
            for index, name in enumerate(names, start=first)
        ]

    def load(self, item: Item) -> Recording:
        index, duration_s = item.settings["index"], item.settings["duration_s"]
        conditions = replace(self.cast[index % len(self.cast)], **item.settings.get("changes", {}))
        recording = simulate(self.first_seed + index, duration_s, self.rig, conditions)
        return replace(recording, subject=item.subject)

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        if self.profile != "quick":
            return super().folds(subjects, seed)
        names, half = sorted(set(subjects)), len(set(subjects)) // 2
        return [Fold(tuple(names[:half]), tuple(names[half:]))]


PRESET_SIZES = {"quick": (12, 30.0), "standard": (15, 45.0), "paper": (24, 120.0)}
"""A preset's `paper` profile has the paper's own number of people and seconds instead."""

HEALTHY = Conditions(healthy_valves=True)
LYING = replace(HEALTHY, sway_m=0.0001, clutter=0.08)
"""People lying under the radar.

There is little clutter, as no furniture is at the chest's range.
"""


class Preset(Simulated):
    """A paper's radar, and people like those whom it studied.

    At `standard`, further people train and are never tested. They outnumber the paper's own.
    """

    version = 3
    cast: tuple[Conditions, ...] = (HEALTHY,)
    training_size = (96, 20.0)
    """The people who only train, and seconds of each."""

    def items(self) -> list[Item]:
        tested = super().items()
        if self.profile != "standard":
            return tested
        return tested + self._people("t", len(tested), *self.training_size)

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        training = sorted({name for name in subjects if name.startswith("t")})
        if not training:
            return super().folds(subjects, seed)
        return [Fold(tuple(training), tuple(sorted(set(subjects) - set(training))))]


class SimHa2020(Preset):
    name = "sim-ha2020"
    summary = (
        "Simulated healthy people sitting still in an open office, with the radar of Ha 2020: "
        "77-81 GHz, 8 antennas, 0.35 m, 500 frames/s."
    )
    rig, first_seed, sizes = rigs.HA2020, 100_001_000, PRESET_SIZES | {"paper": (21, 180.0)}
    cast = (HEALTHY, HEALTHY, replace(HEALTHY, passers_per_min=1))


class SimXia2020(Preset):
    name = "sim-xia2020"
    summary = (
        "Simulated healthy people sitting still, with the radar of Xia 2020: 5.8 GHz CW, 0.5 m, "
        "1,000 samples/s."
    )
    rig, first_seed, sizes = rigs.XIA2020, 100_002_000, PRESET_SIZES | {"paper": (22, 120.0)}
    training_size = (22, 45.0)


class SimXu2021(Preset):
    name = "sim-xu2021"
    summary = (
        "Simulated healthy people at rest, with the radar of Xu 2021: 77-81 GHz, one antenna, 1 "
        "m, 500 frames/s."
    )
    rig, first_seed, sizes = rigs.XU2021, 100_003_000, PRESET_SIZES | {"paper": (40, 600.0)}


class SimGrisot2023(Preset):
    name = "sim-grisot2023"
    summary = (
        "Simulated healthy people lying still and breathing slowly or not at all, with the radar "
        "of Grisot 2023: 77-81 GHz, 4 antennas, 0.5 m, 625 frames/s."
    )
    rig, first_seed, sizes = rigs.GRISOT2023, 100_004_000, PRESET_SIZES | {"paper": (22, 60.0)}
    training_size = (22, 45.0)
    cast = (replace(LYING, breaths_per_min=10), replace(LYING, breaths_per_min=0))


class SimChen2022(Preset):
    name = "sim-chen2022"
    summary = (
        "Simulated people lying down, some breathing irregularly or after exercise, with the "
        "radar of Chen 2022 and radarODE: 77-80.3 GHz, 12 antennas, 0.45 m, 200 frames/s."
    )
    rig, first_seed, sizes = rigs.CHEN2022, 100_005_000, PRESET_SIZES | {"paper": (35, 180.0)}
    # Of the 91 released trials, 18 have irregular breathing and 12 follow exercise.
    cast = (
        LYING,
        replace(LYING, breathing_irregularity=2, apneas_per_min=1),
        LYING,
        replace(LYING, heart_rate_bpm=100, breaths_per_min=24),
        LYING,
        LYING,
    )


SEATED = Conditions(
    breathing_depth=0.65, other_echoes=0.5, systolic_thrust=0.75, restlessness_m=40e-6
)
"""People as the real datasets have them: seated, asked to do nothing, the radar aimed at them."""
CLOCK_ERROR_S = 0.04
"""Standard deviation between the people of `iwr1443` of the first heart sound's time after R."""
ONE_LEAD_RATE_HZ = 125.0
LEAD_SPREAD_DEG = 90.0
"""Standard deviation of that lead's direction about lead II: the real ECGs are hardly alike."""


class SimIwr1443(Simulated):
    name = "sim-iwr1443"
    version = 2
    summary = (
        "An imitation of iwr1443, with eight simulated people who sit and move a little. It holds "
        "the phase of one clipped range bin at 50 frames/s, and one ECG lead on a fitted clock."
    )
    rig, first_seed = rigs.IWR1443, 100_006_000
    sizes = {"quick": (8, 60.0), "standard": (8, 420.0), "paper": (8, 420.0)}
    cast = (
        replace(
            SEATED,
            other_echoes=0.7,
            clutter=0.08,
            sinus_arrhythmia=2.4,
            respiratory_arrhythmia=0.3,
            vibration_size=2.0,
        ),
    )

    def load(self, item: Item) -> Recording:
        whole = super().load(item)
        assert whole.ecg is not None and whole.beats is not None
        seed = self.first_seed + item.settings["index"]
        late_s = stream(seed, "clock").normal(0, CLOCK_ERROR_S)
        lead = frontal_lead(whole.ecg, stream(seed, "electrodes").normal(60, LEAD_SPREAD_DEG))
        lead = resample(lead, whole.ecg.rate_hz, ONE_LEAD_RATE_HZ)
        ecg, beats = Waveform(lead, ONE_LEAD_RATE_HZ, late_s), whole.beats + late_s
        beats = beats[(beats >= 0) & (beats < whole.radar.duration_s)]
        return Recording(item.subject, whole.radar, ecg, beats=beats, clock="fitted")


class SimVsd(Simulated):
    name = "sim-vsd"
    version = 1
    summary = (
        "An imitation of vsd, with simulated people who sit 0.8 m from one antenna and move a "
        "little. It holds 63 range bins at 20 frames/s, and one rounded heart rate for each "
        "recording."
    )
    rig, first_seed = rigs.VSD, 100_007_000
    sizes = {"quick": (24, 40.0), "standard": (48, 40.0), "paper": (91, 40.0)}
    cast = (SEATED,)

    def load(self, item: Item) -> Recording:
        whole = super().load(item)
        assert whole.beats is not None
        rate_bpm = np.round(60 / np.diff(whole.beats).mean())
        return Recording(item.subject, whole.radar, heart_rate_bpm=float(rate_bpm))
