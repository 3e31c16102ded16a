"""`sim-rhythms`: simulated people whose hearts beat to real rhythms."""

from benchmark.datasets.rhythms.dataset import SimRhythms

__all__ = ["SimRhythms"]
