"""WFDB records and annotations, and EDF files."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal
from benchmark.formats.tables.units import Label, label_of, unit_of
from benchmark.formats.timeseries.channels import Channel, Signals

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
"""WFDB's codes for beats; the others mark rhythms, waves and noise."""


def wfdb_files(path: Path) -> tuple[Path, ...]:
    """A record's header and its signal files."""
    names = dict.fromkeys(_wfdb_header(path).file_name)
    return (path.with_suffix(".hea"), *(path.parent / name for name in names))


def wfdb_signals(path: Path) -> Signals:
    header = _wfdb_header(path)
    for file in wfdb_files(path):
        limits.check_file(file, limits.ARRAY_BYTES)
    limits.check_size(path, 8 * (header.sig_len or 0), limits.ARRAY_BYTES)
    channels = [
        _channel(
            header.sig_name[index] or f"signal {index + 1}",
            header.units[index] or "",
            partial(_wfdb_values, path, index),
            header.fs * header.samps_per_frame[index],
        )
        for index in range(header.n_sig)
    ]
    return Signals(path, "WFDB", channels)


def wfdb_beats(path: Path) -> Times:
    """The beats in an annotation file, such as `100.atr`."""
    import wfdb

    limits.check_file(path, limits.TABLE_BYTES)
    with parsing(path, "WFDB annotations"):
        marks = wfdb.rdann(_record_name(path), path.suffix[1:])
    if not marks.fs:
        raise refusal(path, "it has no sample rate", "Put the record's .hea file beside it")
    beats = np.isin(marks.symbol, BEAT_SYMBOLS)
    times_s, leads = marks.sample[beats] / marks.fs, marks.chan[beats]
    # Some databases mark each beat once for every lead.
    again = (np.diff(times_s, prepend=-np.inf) < 0.1) & (leads != np.roll(leads, 1))
    return times_s[~again]


def edf_signals(path: Path) -> Signals:
    import edfio

    limits.check_file(path, limits.ARRAY_BYTES)
    with parsing(path, "EDF"):
        read: Any = edfio.read_bdf if path.suffix.lower() == ".bdf" else edfio.read_edf
        edf = read(path, header_encoding="latin-1")
        if not edf.is_continuous:
            raise refusal(path, "the recording is interrupted (EDF+D)", "Export each stretch")
        channels = [
            _channel(
                signal.label,
                signal.physical_dimension,
                partial(_edf_values, path, signal),
                signal.sampling_frequency,
            )
            for signal in edf.signals
        ]
    return Signals(path, "EDF", channels)


def _channel(name: str, unit: str, read: partial[FloatArray], rate_hz: float) -> Channel:
    return Channel(name, Label(label_of(name).stem, unit_of(unit)), read, float(rate_hz))


def _record_name(path: Path) -> str:
    return str(path.absolute().with_suffix(""))


def _wfdb_header(path: Path) -> Any:
    import wfdb

    limits.check_file(path.with_suffix(".hea"), limits.CONFIG_BYTES)
    with parsing(path, "a WFDB header"):
        header = wfdb.rdheader(_record_name(path))
    if not getattr(header, "file_name", None):
        cause = "the record has several segments or no signals"
        raise refusal(path, cause, "Name the header of one segment")
    return header


def _wfdb_values(path: Path, index: int) -> FloatArray:
    import wfdb

    with parsing(path, "a WFDB record"):
        record = wfdb.rdrecord(_record_name(path), channels=[index], smooth_frames=False)
    return record.e_p_signal[0]


def _edf_values(path: Path, signal: Any) -> FloatArray:
    with parsing(path, "EDF"):
        return signal.data
