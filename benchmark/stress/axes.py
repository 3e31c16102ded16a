"""The conditions that are varied, and their levels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from benchmark.plugins.discovery import choose
from benchmark.simulation import DEFAULT_RIG, NORMAL, Conditions
from leaderboard.entries.stress import Axis


@dataclass(frozen=True)
class Sweep:
    axis: Axis
    conditions: tuple[Conditions, ...]
    """The simulator's conditions at each level of the axis."""


def _sweep(name: str, title: str, field: str, levels: Sequence[float], scale: float = 1) -> Sweep:
    labels = tuple(f"{level:,g}" for level in levels)
    changes: list[dict[str, Any]] = [{field: scale * level} for level in levels]
    return Sweep(
        Axis(name=name, title=title, levels=tuple(levels), labels=labels),
        tuple(replace(NORMAL, **change) for change in changes),
    )


_RHYTHMS = {
    "sinus": NORMAL,
    "10 % early": Conditions(premature_share=0.1),
    "25 % early": Conditions(premature_share=0.25),
    "fibrillation": Conditions(atrial_fibrillation=True),
}

PACKET_LOSS = _sweep("packet-loss", "Lost packets, %", "lost_share", (0, 1, 2.5, 5), scale=0.01)

SWEEPS = (
    _sweep("noise", "Added noise, dB", "extra_noise_db", (0, 10, 20, 30)),
    PACKET_LOSS,
    _sweep("distance", "Distance, m", "distance_m", (0.3, DEFAULT_RIG.distance_m, 1, 2, 3)),
    _sweep("orientation", "Orientation, degrees", "orientation_deg", (-60, -30, 0, 30, 60)),
    _sweep("heart-rate", "Heart rate, bpm", "heart_rate_bpm", (50, 75, 100, 125, 150)),
    _sweep("breathing-rate", "Breaths a minute", "breaths_per_min", (0, 10, 20, 30)),
    _sweep("movement", "Body movements a minute", "movements_per_min", (0, 5, 10, 15)),
    Sweep(
        Axis(name="arrhythmia", title="Rhythm", levels=(0, 1, 2, 3), labels=tuple(_RHYTHMS)),
        tuple(_RHYTHMS.values()),
    ),
    _sweep("premature", "Premature beats, %", "premature_share", (0, 10, 25, 50), scale=0.01),
    _sweep("pause", "Length of a pause, s", "pause_s", (0, 2, 3, 5, 8)),
    # Far beyond a crystal's 100 ppm, so that seconds show what a crystal does in half an hour.
    _sweep("clock-drift", "Clock drift, ppm", "clock_drift_ppm", (0, 2000, 5000, 10_000)),
)


def choose_sweeps(names: Sequence[str]) -> list[Sweep]:
    """The sweeps with these names, or all sweeps if no name is given."""
    known = {sweep.axis.name: sweep for sweep in SWEEPS}
    return [choose("axis", name, known) for name in dict.fromkeys(names or known)]
