"""The beats and waves of one ECG lead. docs/protocol.md has their accuracy on public marks."""

from benchmark.delineation.detection import r_peaks
from benchmark.delineation.marks import MARKS, delineate

__all__ = ["MARKS", "delineate", "r_peaks"]
