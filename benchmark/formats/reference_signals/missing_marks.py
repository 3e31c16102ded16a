"""The warning that a reference's marks skip a beat."""

from pathlib import Path

import numpy as np

from benchmark.arrays import Times
from benchmark.dsp.beat_series import missing_marks
from benchmark.formats.notices import warn
from benchmark.recording import Waveform

MOST_LISTED = 5


def warn_of_missing_marks(
    path: Path, marks: Times, ecg: Waveform | None = None, what: str = "a beat mark"
) -> None:
    """Names the intervals of rising `marks` that the tasks leave out for this reason."""
    if not len(found := np.flatnonzero(missing_marks(marks, ecg))):
        return
    spans = [f"{marks[at]:.3f}-{marks[at + 1]:.3f} s" for at in found[:MOST_LISTED]]
    more = f" and {len(found) - MOST_LISTED:,} more" if len(found) > MOST_LISTED else ""
    which = "that interval is" if len(found) == 1 else "those intervals are"
    warn(path, f"{what} seems to be missing in {', '.join(spans)}{more}; {which} left out")
