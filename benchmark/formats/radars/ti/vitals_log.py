"""CSV logs of TI's vital-signs demo: one range bin's phase, or the range profiles beside it.

TI ships no logger that writes CSV, so users write their own. Those keep the name of the demo's
field `unwrapPhasePeak_mm`, and add the host's time to each frame. Some builds of the demo put
radians in that field, and others millimetres.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, ComplexArray, FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.signatures import head
from benchmark.formats.radars.ti.host_stamps import FrameClock, frame_clock
from benchmark.formats.tables.encoding import read_text
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.timestamps import STAMP, TIME_STEMS, column_seconds
from benchmark.formats.tables.units import label_of
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.radar import Radar

LOG_BYTES = 200_000_000
"""Three to six hours of a log."""
MOST_BINS = 1024
HEAD_BYTES = 16_384
CARRIER_HZ = 79e9
"""The middle of the demo's sweep on the xWR14xx and xWR16xx. No log states it."""
MM_A_RADIAN = 3.9 / (4 * np.pi)
"""The demo scales by a wavelength of 3.9 mm, whatever its sweep."""
FEWEST_SWITCHES = 8
IMAGINARY_FIRST = (
    "That chip's demo writes the imaginary part first, so I and Q are exchanged (--iq-order)."
)
PHASE, CHIP_RATE = "unwrapPhasePeak_mm", "heartRateEst_FFT"
STEMS = (*(label_of(name).stem for name in (PHASE, CHIP_RATE)), *TIME_STEMS)
"""Names by which the header of a log is found."""
BIN_FIELDS = ("rangeBinIndexPhase", "rangeBinPhaseIndex")
PROFILES_PREFIX = "Range_bins_"
PHASE_HEADER = re.compile(rb"unwrap[ _]?phase[ _]?peak", re.IGNORECASE)
PROFILES_HEADER = re.compile(rb"rangeBinInde.{0,200}?\[ *-?\d+ *,", re.IGNORECASE | re.DOTALL)
PROFILE = re.compile(r"\[([^\[\]\n]*)\]")


def is_vitals_log(path: Path) -> bool:
    """Whether it is either kind of log, judged by its first lines."""
    start = _head(path)
    return bool(PHASE_HEADER.search(start) or PROFILES_HEADER.search(start))


def vitals_log_files(path: Path) -> tuple[Path, ...]:
    """Every file that `read_vitals_log` reads: range profiles take their times from the log."""
    log = _phase_log(path)
    return (path,) if log in (None, path) else (path, log)


def on_chip_rate_bpm(path: Path, until_s: float = np.inf) -> float | None:
    """The median of the chip's own heart-rate estimates. None if `path` is no log that has them."""
    if (log := _phase_log(path)) is None:
        return None
    table = _read_log(log)
    if (column := _find(table, CHIP_RATE)) is None:
        return None
    rates_bpm = table.numbers(column)
    if np.isfinite(until_s):
        clock = frame_clock(log, _stamps_s(table))
        rates_bpm = rates_bpm[clock.frames < until_s * clock.rate_hz]
    # The chip reports 0 until it has an estimate.
    rates_bpm = rates_bpm[rates_bpm > 0]
    return float(np.median(rates_bpm)) if len(rates_bpm) else None


def read_vitals_log(
    path: Path,
    options: RadarOptions | None = None,
    known_clock: Callable[[FloatArray], FrameClock] | None = None,
) -> Capture:
    """Frames that the host missed are lost frames, so the later ones keep their times.

    `known_clock` takes the stamps in place of the clock recovery, for a log whose gaps are known.
    """
    options = options or RadarOptions()
    limits.check_file(path, LOG_BYTES)
    log = _phase_log(path) if is_vitals_log(path) else path
    return log_capture(path, _read_log(log) if log else None, options, known_clock)


def log_capture(
    path: Path,
    table: Table | None,
    options: RadarOptions,
    known_clock: Callable[[FloatArray], FrameClock] | None = None,
) -> Capture:
    """The phase in `table` if that is the file at `path`, and else the range profiles there."""
    if table and table.path == path:
        switches, phase = _bin_switches(table), _logged_phase(table)
        in_mm, why = _is_in_mm(path, phase, switches, options.unit)
        rows, kind = _unit_echo(phase / MM_A_RADIAN if in_mm else phase, switches), "phase"
        decisions = [
            f"{PHASE} is taken as {'millimetres' if in_mm else 'radians'} ({why}), "
            "and read as an echo whose amplitude is unknown."
        ]
        if switches.any():
            decisions[0] += f" Its steps at {switches.sum():,} changes of range bin are taken out."
    else:
        rows, kind = _read_profiles(path), "range profiles"
        in_mm = (
            table is not None
            and (_is_in_mm(path, _logged_phase(table), _bin_switches(table), options.unit)[0])
        )
        decisions = [f"The log does not say at what range its {rows.shape[1]} bins lie."]
    if in_mm and options.iq_order is None:
        decisions.append(f"A log in millimetres is taken to be from an xWR14xx. {IMAGINARY_FIRST}")
        options = replace(options, iq_order="qi")
    stamps_s = _stamps_of_rows(path, table, len(rows), options)
    if known_clock:
        return _capture(path, rows, known_clock(stamps_s), options, kind, decisions)
    lines = np.resize(table.lines, len(rows)) if table else None
    clock = frame_clock(
        table.path if table else path,
        stamps_s,
        options.rate_hz,
        table.rate_hz if table else None,
        lines,
    )
    return _capture(path, rows, clock, options, kind, decisions)


def _capture(
    path: Path,
    rows: ComplexArray,
    clock: FrameClock,
    options: RadarOptions,
    kind: str,
    decisions: list[str],
) -> Capture:
    profiles = np.zeros((clock.frames[-1] + 1, 1, rows.shape[1]), np.complex64)
    profiles[clock.frames, 0] = 1j * rows.conj() if options.iq_order == "qi" else rows
    if clock.placed is not None:
        profiles[clock.frames[~clock.placed]] = 0
    lost = ~profiles.any(axis=(1, 2))
    if lost.all():
        raise refusal(path, "it holds no signal: every frame is empty or zero", "Record it again")
    if lost.any():
        first = f"the first at {lost.argmax() / clock.rate_hz:.3f} s"
        message = (
            f"{lost.sum():,} of {lost.size:,} frames are missing, {first}. They are marked as lost"
        )
        warn(path, message)
    if options.rate_hz is None:
        decisions.append(f"The host's time stamps give {clock.rate_hz:.5g} frames/s.")
    if options.carrier_ghz is None:
        decisions.append(
            f"The carrier is taken as {CARRIER_HZ / 1e9:g} GHz; on a 60 GHz chip, set "
            "--carrier-ghz. It scales displacement and changes no timing."
        )
    carrier_hz = 1e9 * options.carrier_ghz if options.carrier_ghz else CARRIER_HZ
    return Capture(
        Radar(profiles, clock.rate_hz, carrier_hz, np.zeros(rows.shape[1])),
        f"TI vital-signs demo, log of {kind}",
        tuple(decisions),
        clock.start_s,
        lost_pct=100 * float(lost.mean()),
    )


def _head(path: Path) -> bytes:
    """The file's first bytes without zero bytes, so that UTF-16 text reads as ASCII."""
    return head(path)[:HEAD_BYTES].replace(b"\0", b"")


def _phase_log(path: Path) -> Path | None:
    """`path` itself, or `7.csv` beside `Range_bins_7.csv`."""
    if PHASE_HEADER.search(start := _head(path)):
        return path
    if not PROFILES_HEADER.search(start) or not path.name.startswith(PROFILES_PREFIX):
        return None
    beside = path.parent / path.name.removeprefix(PROFILES_PREFIX)
    return beside if PHASE_HEADER.search(_head(beside)) else None


def _read_log(path: Path) -> Table:
    limits.check_file(path, LOG_BYTES)
    table = read_table(path, STEMS)
    if len(table) > 1 and _ends_in_mid_row(table):
        warn(path, f"its last row, line {table.lines[-1]}, is cut short and is left out")
        table = replace(table, cells=table.cells[:-1], lines=table.lines[:-1])
    if len(table) < 2:
        raise refusal(path, "it holds fewer than two frames", "Record it again")
    return table


def _ends_in_mid_row(table: Table) -> bool:
    """Whether the last row is cut short, as when the logger was stopped while it wrote."""
    whole, last = (str(cell) for cell in table.cells[-2:, -1])
    return bool((whole and not last) or (STAMP.fullmatch(whole) and not STAMP.fullmatch(last)))


def _find(table: Table, field: str) -> int | None:
    """Loggers spell the demo's fields in camel case or with underscores."""
    wanted = _letters(field)
    found = (at for at, name in enumerate(table.names) if _letters(name) == wanted)
    return next(found, None)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower()).removesuffix("mm")


def _bin_switches(table: Table) -> BoolArray:
    """The rows at which the demo turns to another range bin, as it may every 128 frames.

    Two bins differ in phase, so the log steps there by far more than a heartbeat moves it.
    """
    columns = [at for field in BIN_FIELDS if (at := _find(table, field)) is not None]
    # Some loggers read this 16-bit field together with its neighbour.
    bins = table.numbers(columns[0]) % 2**16 if columns else np.zeros(len(table))
    switches = np.abs(np.diff(bins, prepend=bins[0])) > 0
    # A column that changes all the time does not hold what its name says.
    return switches & (switches.mean() < 0.05)


def _logged_phase(table: Table) -> FloatArray:
    if (column := _find(table, PHASE)) is None:
        cause = f"there is no column {PHASE!r}; its columns are {listing(table.names)}"
        raise refusal(table.path, cause, "Log that field of the demo under its own name")
    return table.numbers(column)


def _is_in_mm(path: Path, phase: FloatArray, switches: BoolArray, unit: str) -> tuple[bool, str]:
    """Whether the logged phase is in millimetres, and the reason for that decision."""
    if unit.lower() not in ("", "mm", "rad"):
        raise refusal(path, f"{PHASE} cannot be in {unit!r}", "Give the unit as mm or rad")
    if unit:
        return unit.lower() == "mm", "as given"
    steps = np.abs(np.diff(phase, prepend=phase[0]))[switches]
    half_turn = np.pi * MM_A_RADIAN
    turns = steps[np.isfinite(steps)] / half_turn
    # A step across missed frames can be of any size.
    if len(turns) >= FEWEST_SWITCHES and 0.8 < np.percentile(turns, 95, method="lower") < 1.002:
        return True, f"its steps between range bins stop at a quarter wavelength, {half_turn:g}"
    return False, "see --unit; it scales displacement"


def _unit_echo(phase: FloatArray, bin_switches: BoolArray) -> ComplexArray:
    """Shape (row, 1); zero where a row has no phase."""
    known = np.abs(phase) < 1e9
    echo = np.zeros((len(phase), 1), np.complex128)
    if known.any():
        steps = bridge_gaps(np.diff(phase[known]), bin_switches[known][1:])
        echo[known, 0] = np.exp(1j * np.cumsum(np.r_[phase[known][0], steps]))
    return echo


def _stamps_s(table: Table) -> FloatArray:
    column = table.find(*TIME_STEMS)
    return np.full(len(table), np.nan) if column is None else column_seconds(table, column, 1.0)


def _read_profiles(path: Path) -> ComplexArray:
    """Shape (row, range bin), from one list a line: real and imaginary parts in turn."""
    lists: list[str] = []
    lines = read_text(path, LOG_BYTES).rstrip().split("\n")
    for number, line in enumerate(lines, start=1):
        if not re.search(r"[\[\]]|\d *,", line):
            continue
        found = PROFILE.findall(line)
        if len(found) == 1 and (not lists or found[0].count(",") == lists[0].count(",")):
            lists.append(found[0])
        elif lists and number == len(lines):
            warn(path, f"its last row, line {number}, is cut short and is left out")
        elif lists or "[" in line:
            cause = f"line {number} is not one whole list of numbers like the others"
            raise refusal(path, cause, "The file may be damaged: copy it again, or split it there")
    width = lists[0].count(",") + 1 if lists else 0
    if len(lists) < 2 or width % 2 or width > 2 * MOST_BINS:
        cause = f"it holds {len(lists):,} lists of {width:,} numbers"
        remedy = (
            "Log one list for each frame, with the real and imaginary "
            f"parts of up to {MOST_BINS:,} range bins"
        )
        raise refusal(path, cause, remedy)
    with parsing(path, "lists of 16-bit integers"):
        parts = np.loadtxt(lists, np.int16, comments=None, delimiter=",", ndmin=2)
    if np.mean((parts[:, ::2] == parts[:, 1::2]) & (parts[:, ::2] != 0)) > 0.5:
        cause = "it holds magnitudes and no phase, as the demo writes with clutter removal on"
        raise refusal(path, cause, f"Name the log that has the column {PHASE} instead")
    return parts.astype(np.float32).view(np.complex64)


def _stamps_of_rows(path: Path, log: Table | None, rows: int, options: RadarOptions) -> FloatArray:
    """The log's stamps for each of `rows` frames. A logger may stop between the two files."""
    if log is None and options.rate_hz is None:
        name = path.name.removeprefix(PROFILES_PREFIX)
        cause = "range profiles have no time stamps, and the demo's log is not beside them"
        remedy = (
            f"Name the two files {PROFILES_PREFIX}{name} and {name}, or give --rate-hz (rate_hz)"
        )
        raise refusal(path, cause, remedy)
    stamps_s = _stamps_s(log) if log else np.full(rows, np.nan)
    if len(stamps_s) < rows - 1:
        cause = f"it has {len(stamps_s):,} frames, but {path.name} has {rows:,}"
        raise refusal(
            log.path if log else path, cause, "It may be cut short, or belong to another recording"
        )
    if len(stamps_s) > rows + 1:
        warn(path, f"it has {rows:,} frames and its log {len(stamps_s):,}; it may be cut short")
    return np.append(stamps_s, np.nan)[:rows]
