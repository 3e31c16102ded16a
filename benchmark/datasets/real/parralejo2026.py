"""Parralejo et al. 2026: range profiles of a 60 GHz radar at 10 frames/s, with a strap's ECG."""

import re
import zlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import common
from benchmark.datasets.real.pickles import unpickle_arrays
from benchmark.downloads.catalogue import PARRALEJO2026
from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal
from benchmark.formats.radars.capture import DEFAULT_RANGE_M
from benchmark.formats.reference_signals.beats import beats_of_ecg
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.reader import read_reference
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.timestamps import TIME_STEMS, column_seconds
from benchmark.radar import Radar
from benchmark.recording import Recording

FOLDER_NAME = re.compile(r"(?P<subject>P\d{3})/(Lying|Sitting)/(Rest|Post-exercise)")
FILE_NAMES = ("radar_rFFTs.zlib", "radar_timestamps.csv", "movesense_ecg.csv")
CARRIER_HZ = 60.25e9 + 480e6 / 2
CUBE_BYTES = 100_000_000
"""Largest unpacked size of a radar file. One minute takes 5 MB."""
CLOCK_CAVEAT = (
    "Radar and ECG share only the wall clock. A frame comes every 100 ms, which suits heart rate "
    "and is too slow for the shape of an ECG."
)
BEATS_CAVEAT = f"{CLOCK_CAVEAT} {common.BEATS_CAVEAT}"


class Parralejo2026(Dataset):
    name = "parralejo2026"
    tier = "real"
    summary = (
        "110 people recorded by a 60 GHz FMCW radar with 8 antennas at 10 frames/s, with a chest "
        "strap's ECG. Each recording lasts 40 to 60 s, lying or sitting, at rest or after "
        "exercise."
    )
    hardware = "TI IWR6843, 60 GHz FMCW, 10 frames/s; Movesense chest-strap ECG"
    credit = PARRALEJO2026.citation
    licence = PARRALEJO2026.licence
    caveats = {
        **dict.fromkeys(("beats", "rate"), BEATS_CAVEAT),
        **dict.fromkeys(("ecg", "sync"), f"{CLOCK_CAVEAT} {common.UNTRIED}"),
    }
    traces = True

    def items(self) -> list[Item]:
        root = PARRALEJO2026.folder
        folders = {
            "/".join(path.parts[-4:-1]): path.parent
            for name in FILE_NAMES
            for path in sorted(root.rglob(name), reverse=True)
        }
        items: list[Item] = []
        # Each person's first is at rest, if there is one.
        for name in sorted(folders, key=lambda name: name.replace("Rest", "")):
            if not (match := FOLDER_NAME.fullmatch(name)):
                continue
            if self.profile == "quick" and items and items[-1].subject == match["subject"]:
                continue
            files = tuple(folders[name] / file for file in FILE_NAMES)
            with common.naming_fetch(self.name):
                for path in files:
                    limits.check_file(path, CUBE_BYTES)
            items.append(Item(match["subject"], name, files))
        if not items:
            raise common.no_recordings(root, self.name)
        return items

    @common.naming_fetch("parralejo2026")
    def load(self, item: Item) -> Recording:
        cube_path, stamps_path, ecg_path = item.files
        cube, ranges_m = _read_cube(cube_path)
        start_s, rate_hz = _frame_times(stamps_path, len(cube))
        kept = (ranges_m >= DEFAULT_RANGE_M[0]) & (ranges_m <= DEFAULT_RANGE_M[1])
        if not kept.any():
            raise refusal(cube_path, "none of its ranges is that of a chest", common.REPORT)
        # The documentation does not say which antenna lies where.
        antennas_m = np.zeros((cube.shape[1], 2))
        radar = Radar(cube[..., kept], rate_hz, CARRIER_HZ, ranges_m[kept], antennas_m)

        ecg, _ = read_reference(ecg_path, "ecg", Choice(("mV",), unit="mV"))
        ecg = common.during(ecg_path, replace(ecg, start_s=ecg.start_s - start_s), radar.duration_s)
        beats = beats_of_ecg(ecg_path, ecg)
        return Recording(item.subject, radar, ecg, beats=beats, clock="fitted")


def _read_cube(path: Path) -> tuple[ComplexArray, FloatArray]:
    """Profiles of shape (frame, antenna, range bin), and the range of each bin."""
    with parsing(path, "zlib data"):
        stream = zlib.decompressobj()
        content = stream.decompress(path.read_bytes(), CUBE_BYTES)
    if not stream.eof:
        cause = f"it is cut short, or unpacks to over {CUBE_BYTES / 1e6:.0f} MB"
        raise refusal(path, cause, common.REPORT)
    stored = unpickle_arrays(path, content)
    with parsing(path, "a cube of range profiles with its ranges"):
        parts = stored.values() if isinstance(stored, Mapping) else stored
        ranges_m, cube = sorted(map(np.asarray, parts), key=np.ndim)
        ranges_m, cube = ranges_m.astype(np.float64), cube.astype(np.complex64)
    if cube.ndim != 3 or ranges_m.shape != cube.shape[2:] or not np.isfinite(cube).all():
        cause = f"its cube {cube.shape} and ranges {ranges_m.shape} do not fit, or it holds NaN"
        raise refusal(path, cause, common.REPORT)
    return cube, ranges_m


def _frame_times(path: Path, frames: int) -> tuple[float, float]:
    """The first frame's time and the frame rate, from stamps that lie on a nominal grid."""
    stamps_s = column_seconds(read_table(path, TIME_STEMS), 0, longest_step_s=1.0)
    if abs(len(stamps_s) - frames) > 0.05 * frames or len(stamps_s) < 2:
        cause = f"it has {len(stamps_s):,} time stamps for {frames:,} frames"
        raise refusal(path, cause, common.REPORT)
    period_s = round(float(stamps_s[-1] - stamps_s[0]) / (len(stamps_s) - 1), 6)
    if not 0 < period_s < 1:
        raise refusal(path, f"its time stamps are {period_s:.3g} s apart", common.REPORT)
    return float(stamps_s[0]), 1 / period_s
