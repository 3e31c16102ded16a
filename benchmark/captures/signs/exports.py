"""The beats in the formats of other programs."""

from pathlib import Path

import numpy as np

from benchmark.captures.signs.tables import VitalSigns

KUBIOS = "kubios_rr.txt"
RECORD, ANNOTATOR = "beats", "qrs"
WFDB = (f"{RECORD}.hea", f"{RECORD}.{ANNOTATOR}")
WFDB_RATE_HZ = 1000
UNREADABLE, CLEAN = -1, 0
"""The subtypes of WFDB's noise annotation that begin and end a stretch with no usable signal."""


def write_kubios(signs: VitalSigns, folder: Path) -> None:
    """Kubios's RR file of type 2: each interval's end and its length, in seconds, with no header.

    Its times count from the first beat, as Kubios's manual asks. The type with one column would
    close up the gaps. With no interval, there is no file.
    """
    if len(signs.intervals):
        ends_s, lengths_s = signs.intervals.to_numpy().T / [[1], [1000]]
        rows = np.column_stack([ends_s - (ends_s[0] - lengths_s[0]), lengths_s])
        np.savetxt(folder / KUBIOS, rows, fmt="%.4f")


def write_wfdb(signs: VitalSigns, folder: Path) -> None:
    """A WFDB record with no signals, and its annotations. With no beat, there are no files.

    Every beat is an N, as WFDB's own detectors write it, although none was classified.
    """
    import wfdb

    if not len(signs.beats):
        return
    marks = [(time_s, "N", 0) for time_s in signs.beats.time_s]
    for start_s, end_s in signs.unreadable.to_numpy():
        marks += [(start_s, "~", UNREADABLE), (end_s, "~", CLEAN)]
    times_s, symbols, subtypes = zip(*sorted(marks), strict=True)
    wfdb.wrann(
        RECORD,
        ANNOTATOR,
        np.rint(np.array(times_s) * WFDB_RATE_HZ).astype(np.int64),
        list(symbols),
        np.array(subtypes),
        fs=WFDB_RATE_HZ,
        write_dir=str(folder),
    )
    # `wfdb.wrsamp` cannot write a record that has no signals.
    header = f"{RECORD} 0 {WFDB_RATE_HZ} {round(signs.duration_s * WFDB_RATE_HZ) + 1}\n"
    (folder / WFDB[0]).write_bytes(header.encode())
