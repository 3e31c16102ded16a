"""The files beside a capture: its configuration, and the recorder's log and settings."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal
from benchmark.formats.radars.signatures import head
from benchmark.formats.radars.ti.commands import parse_cfg, parse_log
from benchmark.formats.radars.ti.documents import parse_json, parse_xml
from benchmark.formats.radars.ti.setup import Setup
from benchmark.formats.tables.encoding import read_text

PARSERS: dict[str, Callable[[Path, str], Setup]] = {
    "mmwavedevices": parse_json,
    "api:": parse_log,
    "profilecfg": parse_cfg,
    "chirpcomncfg": parse_cfg,
    "apiname_": parse_xml,
}
"""The parser for each kind of file, by a word that identifies it. The fullest kind is first."""
ENDINGS = (".mmwave.json", "_logfile.txt", ".cfg", ".json", ".xml")
PART = re.compile(r"(.*)_Raw_(\d+)\.bin", re.IGNORECASE)


@dataclass(frozen=True)
class RecorderLog:
    """`<name>_Raw_LogFile.csv`. What it does not state is 0."""

    lanes: int = 0
    first_packet: int = 0
    received_packets: int = 0
    filled_packets: int = 0
    gaps: tuple[tuple[int, int], ...] = ()
    """Offset and length of each stretch that was filled with zeros, in bytes."""

    @property
    def lost_pct(self) -> float:
        return 100 * self.filled_packets / max(1, self.received_packets + self.filled_packets)


@dataclass(frozen=True)
class RecorderSettings:
    """The recorder's own JSON."""

    lanes: int
    reordered: bool
    top_bit_flipped: bool


def main_setup(path: Path) -> Path:
    """Studio saves a pair of files, and `x.setup.json` stands for its `x.mmwave.json`."""
    return path.parent / re.sub(r"(?i)\.setup\.json$", ".mmwave.json", path.name)


def read_setup(path: Path) -> Setup:
    """Any of the four kinds of configuration, known by its content."""
    path = main_setup(path)
    text = read_text(path, limits.CONFIG_BYTES)
    if parser := _parser(text):
        return parser(path, text)
    remedy = "Give the SDK's .cfg, or mmWave Studio's _LogFile.txt, .mmwave.json or .xml"
    raise refusal(path, "this is not a TI radar's configuration", remedy)


def is_setup(path: Path) -> bool:
    # A .cfg is often mailed as .txt.
    renamed = path.suffix.lower() == ".txt" and b"channelCfg" in head(path)
    named = renamed or path.name.lower().endswith(ENDINGS)
    return named and bool(_parser(_text_or_nothing(main_setup(path))))


def mentions(path: Path, word: str) -> bool:
    return word in _text_or_nothing(path)


def base_name(path: Path) -> str:
    """`run` for `run.bin`, `run_Raw_0.bin` and `run_LogFile.txt`."""
    return re.sub(r"(?i)(_Raw_\d+|(_Raw)?_LogFile)$", "", path.stem)


def find_setup(capture: Path) -> Path:
    """The configuration that is named after the capture, or else the only one in its folder."""
    beside = {path.name.lower(): path for path in capture.parent.iterdir() if path.is_file()}
    for ending in ENDINGS:
        path = beside.get(base_name(capture).lower() + ending)
        if path and is_setup(path):
            return path
    found = [
        main_setup(path)
        for ending in ENDINGS
        for name, path in sorted(beside.items())
        if name.endswith(ending) and is_setup(path)
    ]
    found = list(dict.fromkeys(found))
    if len({_outline(path) for path in found}) == 1:
        return found[0]
    names = listing(path.name for path in found)
    cause = f"the configurations beside it differ: {names}" if found else "it has no configuration"
    remedy = (
        "Name the SDK's .cfg, or mmWave Studio's _LogFile.txt, .mmwave.json or .xml, "
        "with --config or under config in recordings.csv"
    )
    raise refusal(capture, cause, remedy)


def find_log(capture: Path) -> Path | None:
    path = capture.with_name(f"{base_name(capture)}_Raw_LogFile.csv")
    return path if path.is_file() and path.stat().st_size else None


def read_log(path: Path) -> RecorderLog:
    text = read_text(path, limits.CONFIG_BYTES)

    def number(label: str) -> int:
        stated = re.findall(rf"{label} *[-:] *(\d{{1,18}})", text)
        return int(stated[-1]) if stated else 0

    gaps = re.findall(r"^,(\d{1,18}),(\d{1,18}),", text, re.MULTILINE)
    return RecorderLog(
        number("LVDS lane mode"),
        number("First Packet ID"),
        number("Number of received packets"),
        number("Number of zero filled packets"),
        tuple((int(offset), int(length)) for offset, length in gaps),
    )


def find_recorder_settings(capture: Path) -> Path | None:
    """The one that is named after the capture, or else the only one in its folder."""
    found = [p for p in capture.parent.glob("*.json") if mentions(p, "reorderEnable")]
    found = [path for path in found if path.stem == base_name(capture)] or found
    return found[0] if len(found) == 1 else None


def read_recorder_settings(path: Path) -> RecorderSettings:
    with parsing(path, "the DCA1000 recorder's settings"):
        card = json.loads(read_text(path, limits.CONFIG_BYTES))["DCA1000Config"]
        form = card["dataFormatConfig"]
        reordered = form["reorderEnable"] == 1
        lanes = {1: 4, 2: 2}.get(card.get("lvdsMode"), 0)
        return RecorderSettings(lanes, reordered, reordered and form.get("MSBToggle") == 1)


def _parser(text: str) -> Callable[[Path, str], Setup] | None:
    lower = text.lower()
    return next((parser for word, parser in PARSERS.items() if word in lower), None)


def _text_or_nothing(path: Path) -> str:
    """A search must get past files that are no concern of ours."""
    try:
        return read_text(path, limits.CONFIG_BYTES)
    except InputError:
        return ""


def _outline(path: Path) -> tuple[object, ...]:
    """What files that describe one capture agree on."""
    try:
        setup = read_setup(path)
    except InputError:
        return (path,)
    sizes = (setup.chirps, len(setup.tx_masks), setup.sweep.samples, setup.rx_mask, setup.bits)
    scales = (setup.sweep.bin_m, setup.sweep.carrier_hz, setup.frame.period_s)
    return *sizes, setup.is_complex, *(f"{scale:.3g}" for scale in scales)
