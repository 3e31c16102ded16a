"""Beats in WFDB annotation files, whose ending is whatever their annotator was called."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmark.arrays import Times
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.timeseries.wfdb_records import record_rate_hz

ANNOTATIONS = (".atr", ".qrs", ".ecg", ".ann")
NOT_ANNOTATIONS = (".dat", ".gz", ".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")
BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
"""WFDB's codes for beats; the others mark rhythms, waves and noise."""
SKIP, CHANNEL, TEXT = 59, 62, 63
"""Codes from `SKIP` up are no annotations: they move the time, or describe the one before."""
END = b"\0\0"
RESOLUTION = re.compile(rb"## time resolution: (\d+\.?\d*)")


def is_annotation_file(path: Path) -> bool:
    """Whether it is no text, and has a usual ending, a header beside it or a stated rate."""
    if (ending := path.suffix.lower()) in NOT_ANNOTATIONS:
        return False
    limits.check_file(path, limits.TABLE_BYTES)
    with path.open("rb") as file:
        head = file.read(4096)
    if head.startswith((b"\xff\xfe", b"\xfe\xff")) or not re.search(rb"[\0-\x08]", head):
        return False
    return ending in ANNOTATIONS or path.with_suffix(".hea").is_file() or b"## time res" in head


def wfdb_beats(path: Path) -> Times:
    """The beats in an annotation file, such as `100.atr`."""
    from wfdb.io.annotation import ann_label_table

    limits.check_file(path, limits.TABLE_BYTES)
    content = path.read_bytes()
    if stated := RESOLUTION.search(content, 0, 4096):
        rate_hz = float(stated[1])
    else:
        rate_hz = record_rate_hz(path) if path.with_suffix(".hea").is_file() else 0.0
    if not rate_hz > 0:
        raise refusal(path, "it has no sample rate", "Put the record's .hea file beside it")
    if not content.endswith(END):
        warn(path, "it has no end mark, so it may be cut short")
    samples, codes, leads = np.array(list(_annotations(content)), np.int64).reshape(-1, 3).T
    beats = np.isin(codes, ann_label_table.label_store[ann_label_table.symbol.isin(BEAT_SYMBOLS)])
    times_s, leads = samples[beats] / rate_hz, leads[beats]
    # Some databases mark each beat once for every lead.
    again = (np.diff(times_s, prepend=-np.inf) < 0.1) & (leads != np.roll(leads, 1))
    return times_s[~again]


def _annotations(content: bytes) -> Iterator[tuple[int, int, int]]:
    """Sample, code and lead of each. `wfdb.rdann` never returns from some damaged notes."""
    words = np.frombuffer(content, "<u2", len(content) // 2).tolist()
    at = sample = lead = 0
    pending = None
    while at < len(words) and words[at]:
        code, value = divmod(words[at], 1024)
        at += 1
        if code == SKIP and at + 2 <= len(words):
            step = words[at] << 16 | words[at + 1]
            sample, at = sample + step - (step >> 31 << 32), at + 2
        elif code == CHANNEL:
            lead = value
        elif code == TEXT:
            at += (value % 256 + 1) // 2
        elif code < SKIP:
            if pending:
                yield *pending, lead
            sample += value
            pending = sample, code
    if pending:
        yield *pending, lead
