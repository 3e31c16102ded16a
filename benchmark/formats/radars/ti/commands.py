"""Configurations that are lists of commands: the SDK's .cfg, and mmWave Studio's log."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from benchmark.errors import InputError
from benchmark.formats.notices import refusal
from benchmark.formats.radars.ti.setup import Chirp, Frame, Settings, Setup, Sweep

LANES_OF_INTERLEAVE = {0: 4, 1: 2}
"""TI pairs interleaved receivers with four lanes, and receivers in blocks with two."""
STEP_HZ = {77: 3.6e9 / 2**26, 60: 2.7e9 / 2**26}
"""One step of the start frequency, by band. One step of the slope is 900 of these a µs."""
BANDS_HZ = {77: (75.9e9, 81.1e9), 60: (56.9e9, 64.1e9)}
LOG_LINE = re.compile(r"API:(\w+),(.*?),?\s*$")
PLATFORM = re.compile(r"Platform *: *(\w+)", re.IGNORECASE)
"""A comment that TI's visualizer writes."""
LOW_POWER_COMMAND = re.compile(r"^[ \t]*chirp(Comn|Timing)Cfg", re.IGNORECASE | re.MULTILINE)
LOW_POWER_CHIP = re.compile(r"WRL|[16]432|6844", re.IGNORECASE)


def parse_cfg(path: Path, text: str) -> Setup:
    """An mmWave SDK configuration."""
    settings = Settings(path)
    if LOW_POWER_COMMAND.search(text):
        raise settings.low_power_family()
    if platform := PLATFORM.search(text):
        _apply_chip(settings, platform[1])
    for number, line in enumerate(text.split("\n"), start=1):
        name, *fields = re.split(r"[%#]|//", line)[0].replace(",", ".").split() or [""]
        with _command(path, number, name):
            _apply_cfg(settings, name.lower(), fields)
    return settings.setup()


def parse_log(path: Path, text: str) -> Setup:
    """mmWave Studio's history of calls, of which the last successful ones count."""
    settings, chip, subframes = Settings(path), "", 1
    for number, line in enumerate(text.split("\n"), start=1):
        if not (call := LOG_LINE.search(line)):
            continue
        name, (*fields, status) = call[1], call[2].split(",")
        if status != "0" or not fields:
            continue
        with _command(path, number, name):
            if name == "select_chip_version":
                chip = fields[0]
            elif name.endswith("FrameConfig"):
                subframes = int(fields[0]) if name == "AdvancedFrameConfig" else 1
            _apply_log(settings, name, fields)
    _apply_chip(settings, chip)
    if subframes > 1:
        raise settings.unsupported("sub-frames")
    settings.sweeps = {key: _in_band(path, sweep, chip) for key, sweep in settings.sweeps.items()}
    return settings.setup()


@contextmanager
def _command(path: Path, line: int, name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (IndexError, KeyError, OverflowError, ValueError):
        cause = f"line {line}: the fields of {name} are incomplete or invalid"
        raise refusal(path, cause, "Restore the line as it was sent to the radar") from None


def _apply_chip(settings: Settings, chip: str) -> None:
    if LOW_POWER_CHIP.search(chip):
        raise settings.low_power_family()
    if "2544" in chip:
        raise settings.unsupported("an AWR2544, which sends compressed range FFTs,")
    if re.search("294|2[EX]44", chip.upper()):
        settings.stated["is_awr294x"] = True


def _apply_cfg(settings: Settings, name: str, fields: Sequence[str]) -> None:
    match name:
        case "channelcfg":
            settings.rx_mask = int(fields[0])
            if int((*fields, "0")[2]):
                raise settings.unsupported("cascaded chips")
        case "adccfg":
            settings.adc = int(fields[0]), int(fields[1])
        case "adcbufcfg":
            # Counted from the end, since older lines lack the leading sub-frame.
            lanes = LANES_OF_INTERLEAVE[int(fields[-2])]
            settings.stated |= {"q_first": int(fields[-3]) == 1, "lanes": lanes}
        case "profilecfg":
            start, adc_start, slope, samples, rate = (float(fields[at]) for at in (1, 3, 7, 9, 10))
            sweep = Sweep(start * 1e9, slope * 1e12, adc_start * 1e-6, int(samples), rate * 1e3)
            settings.sweeps[int(fields[0])] = sweep
        case "chirpcfg":
            _add_chirps(settings, fields)
        case "framecfg":
            first, last, loops, frames = map(int, fields[:4])
            settings.frame = Frame(first, last, loops, frames, _period_ms(settings, fields) / 1e3)
        case "antgeometrycfg" if len(fields) == 34:
            # A row and a column for each antenna, then the two spacings in wavelengths.
            *places, across, up = map(float, fields)
            pairs = zip(places[::2], places[1::2], strict=True)
            geometry = tuple((2 * across * column, -2 * up * row) for row, column in pairs)
            if not all(abs(value) < 1000 for place in geometry for value in place):
                raise ValueError("no board is that large")
            settings.stated["geometry"] = geometry
        case "bpmcfg":
            settings.stated["phase_coded"] = int(fields[-3]) == 1
        case "advframecfg" | "subframecfg":
            raise settings.unsupported("sub-frames")
        # TI's visualizer writes 0 0 0, and capture tools then switch the stream on themselves.
        case "lvdsstreamcfg" if tuple(map(int, fields[-3:])) not in ((0, 1, 0), (0, 0, 0)):
            raise settings.unsupported("headers or extra data (lvdsStreamCfg must end in 0 1 0)")


def _period_ms(settings: Settings, fields: Sequence[str]) -> float:
    """The AWR294x's `frameCfg` has an eighth field: the number of samples, before the period."""
    if len(fields) < 8 or not all(re.fullmatch(r"[\d.]+", field) for field in fields[:8]):
        return float(fields[4])
    if int(fields[6]) not in (1, 2):
        raise ValueError("the trigger does not follow the period")
    settings.stated["is_awr294x"] = True
    return float(fields[5])


def _apply_log(settings: Settings, name: str, fields: Sequence[str]) -> None:
    match name:
        case "ChannelConfig":
            settings.rx_mask = int(fields[1])
        case "AdcOutConfig":
            settings.adc = int(fields[0]), int(fields[1])
        case "DataFmtConfig":
            settings.adc = int(fields[1]), int(fields[2])
            lanes = LANES_OF_INTERLEAVE[int(fields[4])]
            settings.stated |= {"q_first": int(fields[3]) == 1, "lanes": lanes}
        case "LaneConfig" if int(fields[0]).bit_count() > 2:
            settings.stated["lanes"] = 4
        case "ProfileConfig":
            start, adc_start, slope, samples, rate = (int(fields[at]) for at in (1, 3, 7, 9, 10))
            steps = Sweep(start, slope * 900e6, adc_start * 10e-9, samples, rate * 1e3)
            settings.sweeps[int(fields[0])] = steps
        case "ChirpConfig":
            _add_chirps(settings, fields)
        case "FrameConfig":
            first, last, frames, loops, period = map(int, fields[:5])
            settings.frame = Frame(first, last, loops, frames, period / 200e6)
        case "BpmChirpConfig" if int(fields[2]):
            settings.stated["phase_coded"] = True


def _add_chirps(settings: Settings, fields: Sequence[str]) -> None:
    varied = bool(float(fields[3]) or float(fields[4]))
    chirp = Chirp(int(fields[2]), int(fields[7]), varied)
    settings.add_chirps(int(fields[0]), int(fields[1]), chirp)


def _in_band(path: Path, steps: Sweep, chip: str) -> Sweep:
    """A profile in the device's steps, whose size depends on its band, in hertz."""
    bands = [b for b, (low, high) in BANDS_HZ.items() if low < steps.start_hz * STEP_HZ[b] < high]
    if len(bands) > 1 and (family := re.search(r"\d{4}", chip)):
        bands = [60 if family[0].startswith("6") else 77]
    if len(bands) != 1:
        cause = "it does not show whether the radar uses the 60 or the 77 GHz band"
        raise refusal(path, cause, "Give the .mmwave.json or the .xml with --config")
    step_hz = STEP_HZ[bands[0]]
    return steps._replace(start_hz=steps.start_hz * step_hz, slope_hz_s=steps.slope_hz_s * step_hz)
