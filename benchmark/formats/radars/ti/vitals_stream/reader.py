"""The saved serial stream of TI's vital-signs demo, as a capture."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmark.arrays import FloatArray, IntArray
from benchmark.formats import limits
from benchmark.formats.notices import collected, refusal, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.ti import companions
from benchmark.formats.radars.ti.setup import Setup
from benchmark.formats.radars.ti.vitals_log import CARRIER_HZ, IMAGINARY_FIRST, MM_A_RADIAN
from benchmark.formats.radars.ti.vitals_stream.packets import (
    Packets,
    is_vitals_stream,
    read_packets,
)
from benchmark.formats.timeseries.clock import agreed_rate_hz
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.radar import SPEED_OF_LIGHT_M_S, Radar

CARRIER_60_HZ = 62e9
"""The middle of the demo's sweep on the xWR68xx."""
ARM_HZ, DSP_HZ = 200e6, 600e6
"""Packets carry a count of processor cycles: the ARM's on the xWR14xx, which has no DSP."""
MOST_LOST = 0.25
"""Largest fraction of lost frames at which the profiles' phase can still be unwrapped."""
FORMAT = "TI vital-signs demo, serial stream"


class Sensor(NamedTuple):
    """All that is needed to turn a sensor's packets into frames."""

    chip: str
    rate_hz: float
    carrier_hz: float
    exchanged: bool
    """Whether Q comes before I."""
    ranges_m: FloatArray | None
    """The range of each bin, or None if the profiles are unusable and the chip's phase is read."""

    def radar(self, packets: Packets, places: IntArray) -> Radar:
        """Put each packet at its frame in `places`. The frames between them are lost."""
        if self.ranges_m is None:
            return self._from_phase(packets, places)
        first, second = np.moveaxis(packets["profile"], -1, 0)
        profiles = np.zeros((places[-1] + 1, 1, len(self.ranges_m)), np.complex64)
        profiles.real[places, 0] = second if self.exchanged else first
        profiles.imag[places, 0] = first if self.exchanged else second
        return Radar(profiles, self.rate_hz, self.carrier_hz, self.ranges_m)

    def _from_phase(self, packets: Packets, places: IntArray) -> Radar:
        # The field is in millimetres on the xWR14xx, and elsewhere in radians, despite its name.
        radians = (-1 if self.exchanged else 1) / (MM_A_RADIAN if self.chip[:2] == "14" else 1)
        phase = np.full(places[-1] + 1, np.nan)
        with np.errstate(invalid="ignore"):
            phase[places] = packets["phase"] * radians
        lost = ~(np.abs(phase) < 1e6)
        # The phase steps where the demo turns to another range bin.
        switches = np.zeros(len(phase) - 1, bool)
        switches[places[:-1]] = (np.diff(packets["phase_bin"]) != 0) & (np.diff(places) == 1)
        phase = bridge_gaps(np.where(lost, 0.0, phase), lost)
        phase = np.cumsum(np.append(phase[0], bridge_gaps(np.diff(phase), switches)))
        motion_m = phase * SPEED_OF_LIGHT_M_S / self.carrier_hz / (4 * np.pi)
        radar = Radar.from_motion(motion_m, self.rate_hz, self.carrier_hz)
        radar.profiles[lost] = 0
        return radar


def vitals_stream_files(path: Path, options: RadarOptions) -> tuple[Path, ...]:
    config = _find_config(path, options)
    return (path, config) if config else (path,)


def on_chip_rate_bpm(path: Path) -> float | None:
    """The median of the chip's own heart-rate estimates. None if `path` is no such stream."""
    if not is_vitals_stream(path):
        return None
    # Reading the capture gives the same warnings.
    with collected():
        rates_bpm = read_packets(path)["heart_rate_bpm"]
    with np.errstate(invalid="ignore"):
        rates_bpm = rates_bpm[(rates_bpm > 0) & (rates_bpm < 1000)]
    return float(np.median(rates_bpm)) if len(rates_bpm) else None


def read_vitals_stream(path: Path, options: RadarOptions) -> Capture:
    """Read the stream's range profiles, or the chip's unwrapped phase if they are unusable."""
    packets = read_packets(path)
    sensor, decisions = identify_sensor(path, packets, options)
    places = (packets["frame"] - packets["frame"][0]).astype(np.intp)
    frames = int(places[-1]) + 1
    limits.check_frames(path, frames)
    if sensor.ranges_m is not None:
        limits.check_size(path, 8 * frames * len(sensor.ranges_m), limits.PROFILE_BYTES)
    radar = sensor.radar(packets, places)
    if radar.motion_m is not None and not radar.motion_m.any():
        raise refusal(path, "it holds no signal", "Check the radar and record again")
    if (lost := radar.lost()).any():
        left_hz = radar.rate_hz * (1 - lost.mean())
        few = f". The remaining {left_hz:.2g} frames/s are too few for heartbeats"
        missing = f"{lost.sum():,} of {frames:,} frames are missing and marked as lost"
        warn(path, missing + few * bool(left_hz < 8 and lost.mean() > MOST_LOST))
    return Capture(radar, FORMAT, tuple(decisions), lost_pct=100 * float(lost.mean()))


def identify_sensor(
    path: Path, packets: Packets, options: RadarOptions
) -> tuple[Sensor, list[str]]:
    """The sensor that sent these packets of one run, and what was decided about it."""
    if len(packets) < 2:
        raise refusal(path, "it holds a single whole packet", "Record for ten seconds or more")
    config = _find_config(path, options)
    setup = companions.read_setup(config) if config else None
    chip = f"{int(np.median(packets['platform'])) & 0xFFFF:04x}"
    rate_hz, rate_note = _rate_hz(path, packets, chip, setup, options)
    carrier_hz, carrier_notes = _carrier_hz(chip, setup, options)
    decisions = [f"The configuration is {config.name}."] if config else []
    decisions += [rate_note, *carrier_notes]
    exchanged = options.iq_order == "qi"
    if chip.startswith("14") and options.iq_order is None:
        exchanged = True
        decisions.append(f"The chip is an xWR{chip}. {IMAGINARY_FIRST}")
    # With clutter removal on, the demo writes a bin's magnitude into both of its words.
    first, second = np.moveaxis(packets["profile"], -1, 0)
    if magnitudes := np.mean(((first == second) & (first != 0)).mean(axis=1) > 0.5) > 0.01:
        decisions.append("The demo's clutter removal was on, so its range profiles have no phase.")

    frames = int(packets["frame"][-1] - packets["frame"][0]) + 1
    ranges_m = None
    if len(packets) >= (1 - MOST_LOST) * frames and packets["profile"].any() and not magnitudes:
        ranges_m = _ranges_m(packets, setup)
        if setup is None:
            decisions.append(
                f"The ranges of its {len(ranges_m)} bins need the demo's .cfg (--config)."
            )
    else:
        decisions.append("The motion is the phase of one range bin, as the chip unwrapped it.")
    return Sensor(chip, rate_hz, carrier_hz, exchanged, ranges_m), decisions


def _find_config(path: Path, options: RadarOptions) -> Path | None:
    """The `.cfg` that is named after the stream, or else the demo's only one in its folder."""
    if options.config:
        return options.config
    found = [
        other
        for other in path.parent.iterdir()
        if other.suffix.lower() == ".cfg" and companions.mentions(other, "vitalSignsCfg")
    ]
    found = [other for other in found if other.stem == path.stem] or found
    return found[0] if len(found) == 1 else None


def _rate_hz(
    path: Path, packets: Packets, chip: str, setup: Setup | None, options: RadarOptions
) -> tuple[float, str]:
    clock_hz = ARM_HZ if chip.startswith("14") else DSP_HZ
    steps = np.diff(packets["frame"])
    # The count wraps within seconds, so it is taken over the shortest steps.
    short = steps <= np.median(steps)
    period_s = float(np.median((np.diff(packets["cycles"]) / steps)[short])) / clock_hz
    period_s = round(period_s, 3 if abs(round(period_s, 3) - period_s) < 3e-3 * period_s else 6)
    counted_hz = 1 / period_s if 0.002 <= period_s <= 1 else None
    set_hz = 1 / setup.frame.period_s if setup else None
    differ = counted_hz and set_hz and abs(set_hz / counted_hz - 1) > 0.02
    if differ and chip.startswith("14") and not options.rate_hz:
        cause = f"it has {counted_hz:g} frames/s, but its configuration says {set_hz:g}"
        raise refusal(path, cause, "Use --config to name the .cfg that was sent to the radar")
    if options.rate_hz or set_hz:
        stated = {"--rate-hz (rate_hz)": options.rate_hz, "its configuration": set_hz}
        rate_hz = agreed_rate_hz(path, stated | {"its count of cycles": counted_hz})
        return rate_hz, f"The frame rate is as {'given' if options.rate_hz else 'configured'}."
    if not counted_hz:
        remedy = "Put the demo's .cfg beside it, or give --rate-hz (rate_hz in recordings.csv)"
        raise refusal(path, "its packets do not tell the frame rate", remedy)
    counted = f"{1 / period_s:.5g} frames/s, from its count of cycles at {clock_hz / 1e6:g} MHz"
    if not chip.startswith("14"):
        warn(path, f"it is taken to have {counted}; to be certain, put the demo's .cfg beside it")
    return 1 / period_s, f"It has {counted}."


def _carrier_hz(chip: str, setup: Setup | None, options: RadarOptions) -> tuple[float, list[str]]:
    if options.carrier_ghz:
        return 1e9 * options.carrier_ghz, []
    if setup:
        return setup.sweep.carrier_hz, []
    carrier_hz = CARRIER_60_HZ if chip.startswith("6") else CARRIER_HZ
    taken = f"The carrier is taken as {carrier_hz / 1e9:g} GHz, for an xWR{chip}"
    return carrier_hz, [f"{taken}; see --carrier-ghz. It changes no timing."]


def _ranges_m(packets: Packets, setup: Setup | None) -> FloatArray:
    bins = int(np.median(packets["first_bin"])) + np.arange(packets["profile"].shape[1])
    if setup is None:
        return np.zeros(len(bins))
    # The chip pads its range FFT to a power of two.
    samples = setup.sweep.samples
    return np.asarray(bins * setup.sweep.bin_m * samples / 2 ** (samples - 1).bit_length())
