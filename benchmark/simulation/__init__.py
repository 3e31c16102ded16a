"""A physical model of heart, chest and radar. The echo depends on motion alone.

rhythm -> ecg
       -> vibration -> chest (+ breathing, surroundings) -> echo -> receiver
"""

from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.body.heart import Heart, simulate_heart
from benchmark.simulation.conditions import EASY, NORMAL, Conditions
from benchmark.simulation.scene import simulate
from benchmark.simulation.sensor.rigs import DEFAULT_RIG, Rig

__all__ = [
    "DEFAULT_RIG",
    "EASY",
    "NORMAL",
    "BeatSeries",
    "Conditions",
    "Heart",
    "Rig",
    "simulate",
    "simulate_heart",
]
