"""Text exports of OpenSignals, BIOPAC, Shimmer and Polar, and any other table of signals."""

import json
import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal
from benchmark.formats.tables.encoding import read_text
from benchmark.formats.tables.reader import WORKBOOKS, parse_table, read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.timestamps import TIME_STEMS
from benchmark.formats.tables.units import SECONDS, Label, label_of, unit_of
from benchmark.formats.timeseries.channels import TIME, Channel, Signals, table_signals
from benchmark.formats.timeseries.clock import Stamps

BIOPAC_HEADER = re.compile(
    r"^([\d.,]+) ([mu]?s(?:ec)?)/sample\s*\n(\d+) channels?.*\n", re.MULTILINE
)
POLAR_CLOCKS = ("sensor_timestamp", "phone_timestamp")
USUAL_STEMS = (*TIME_STEMS, *POLAR_CLOCKS, "ch1")
SHIMMER_CLOCK = re.compile(r".*timestamp(_?sync)?(_formatted)?(_?unix)?_cal")
BITALINO_SPAN_MV = 1000 * 3.3 / 1100
BIOSIGNALSPLUX_SPAN_MV = 1000 * 3.0 / 1019
"""Supply over gain, from the ECG sensors' data sheets. Older biosignalsplux have 2 % less gain."""


def text_signals(path: Path, stems: Collection[str]) -> Signals:
    """The channels of a text file or workbook, whose header is found by `stems`."""
    if path.suffix.lower() in WORKBOOKS:
        return _table(read_table(path, (*stems, *USUAL_STEMS)))
    return parse_signals(path, read_text(path, limits.TABLE_BYTES), stems)


def parse_signals(path: Path, text: str, stems: Collection[str]) -> Signals:
    """The channels in `text`, which came from `path`."""
    stems = (*stems, *USUAL_STEMS)
    if text.startswith("# OpenSignals"):
        return _opensignals(path, text)
    if header := BIOPAC_HEADER.search(text, 0, 2000):
        return _biopac(path, text, header)
    names = (label_of(name).stem for name in re.findall(r"\w+_CAL\b", text[:20_000]))
    return _table(parse_table(path, text, (*stems, *filter(SHIMMER_CLOCK.fullmatch, names))))


def _table(table: Table) -> Signals:
    if table.find(POLAR_CLOCKS[0]) is not None:
        # The sensor's clock may never have been set, and the phone's can step back.
        return replace(table_signals(table, "Polar", POLAR_CLOCKS + TIME_STEMS), shared_clock=False)
    if clocks := [label.stem for label in table.labels if SHIMMER_CLOCK.fullmatch(label.stem)]:
        signals = table_signals(table, "Shimmer", clocks)
        calibrated = signals.matching(".*_cal")
        return replace(signals, channels=calibrated)
    return table_signals(table)


def _biopac(path: Path, text: str, header: re.Match[str]) -> Signals:
    count = int(header[3])
    lines = text[header.end() : header.end() + 20_000].split("\n")[: 2 * count]
    with parsing(path, "a BIOPAC export"):
        rate_hz = 1 / (float(header[1].replace(",", ".")) * SECONDS[unit_of(header[2])])
    above = header.end() + sum(len(line) + 1 for line in lines)
    body = re.sub(r"(?<=\d) samples", "", text[above : above + 2000]) + text[above + 2000 :]
    table = parse_table(path, "\n" * text.count("\n", 0, above) + body, ())
    columns = [index for index, name in enumerate(table.names) if re.fullmatch(r"CH\d+", name)]
    if len(columns) != count:
        cause = f"its header lists {count} channels, but {len(columns)} columns are called CH<n>"
        raise refusal(path, cause, "Export it again, with the header")
    if _counts_samples(table, columns):
        table = table.without_first_row()
    channels = [
        Channel(
            name.strip(),
            Label(label_of(name).stem, unit_of(unit)),
            partial(table.numbers, column),
            rate_hz,
        )
        for name, unit, column in zip(lines[::2], lines[1::2], columns, strict=True)
    ]
    return Signals(path, "BIOPAC", channels)


def _counts_samples(table: Table, columns: list[int]) -> bool:
    """Whether the first row holds each channel's number of samples, as most exports' does."""
    counts = [cell for cell in table.cells[:1].ravel().tolist() if cell]
    if len(counts) != len(columns) or not all(count.isdecimal() for count in counts):
        return False
    # Beside a column of times the row is a cell short, with or without an empty one to lead it.
    if sum(map(bool, table.names)) > len(columns):
        return True
    whole_numbers = np.strings.isdecimal(table.cells[1:20, columns]).all()
    most = max(map(int, counts))
    return most == len(table) - 1 or (most > 1 and not whole_numbers)


def _opensignals(path: Path, text: str) -> Signals:
    table = parse_table(path, text, ())
    channels, first = [], 0
    with parsing(path, "an OpenSignals export"):
        described = json.loads(text[:100_000].split("\n")[1].lstrip("# ")).values()
        devices = sorted(described, key=lambda device: device.get("position", 0))
        for device in devices:
            channels += _device_channels(table, device, first)
            first += len(device["column"])
        if first > len(table.names):
            raise ValueError(f"the header lists {first} columns, the rows {len(table.names)}")
        stamps = partial(_counted_stamps, table, devices[0], float(devices[0]["sampling rate"]))
    return Signals(path, "OpenSignals", channels, {TIME: stamps}, shared_clock=False)


def _device_channels(table: Table, device: dict[str, Any], first: int) -> list[Channel]:
    channels = []
    for index, (name, sensor) in enumerate(zip(device["label"], device["sensor"], strict=True)):
        column = device["column"].index(name)
        label, read = Label(label_of(sensor).stem, ""), partial(table.numbers, first + column)
        every_column = len(device["resolution"]) == len(device["column"])
        span_mv = BITALINO_SPAN_MV if _is_bitalino(device) else BIOSIGNALSPLUX_SPAN_MV
        in_mv = None
        if label.stem.startswith(("ecg", "raw", "custom")):
            bits = device["resolution"][column if every_column else index]
            in_mv = partial(_ecg_mv, read, int(bits), span_mv)
        if in_mv and label.stem.startswith("ecg"):
            channels.append(Channel(name, Label("ecg", "mv"), in_mv))
        else:
            channels.append(Channel(name, label, read, as_ecg_mv=in_mv))
    return channels


def _is_bitalino(device: dict[str, Any]) -> bool:
    return "bitalino" in str(device.get("device")).lower()


def _ecg_mv(read: partial[FloatArray], bits: int, span_mv: float) -> FloatArray:
    codes = read()
    converted = np.nansum(codes % 1) > 0
    return codes if converted else (codes / 2**bits - 0.5) * span_mv


def _counted_stamps(table: Table, device: dict[str, Any], rate_hz: float) -> Stamps:
    """Compute times from the sequence number, which wraps and skips where samples were lost."""
    numbers = table.numbers(0)
    wrap = 16 if _is_bitalino(device) else 2**16
    steps = np.nan_to_num((np.diff(numbers, prepend=numbers[:1] - 1) - 1) % wrap + 1, nan=1)
    return Stamps((np.cumsum(steps) - 1) / rate_hz, table.lines)
