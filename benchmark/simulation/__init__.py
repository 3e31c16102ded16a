"""A physical model of heart, chest and radar. The echo depends on motion alone.

rhythm -> ecg
       -> vibration -> chest (+ breathing, surroundings) -> echo -> receiver
"""

from benchmark.simulation.conditions import EASY, NORMAL, Conditions
from benchmark.simulation.heart import Heart, simulate_heart
from benchmark.simulation.rigs import DEFAULT_RIG, Rig
from benchmark.simulation.scene import simulate

__all__ = [
    "DEFAULT_RIG",
    "EASY",
    "NORMAL",
    "Conditions",
    "Heart",
    "Rig",
    "simulate",
    "simulate_heart",
]
