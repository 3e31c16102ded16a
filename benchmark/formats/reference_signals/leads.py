"""The ECG or SCG among a file's channels, in mV or m/s²."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats.notices import refusal, warn
from benchmark.formats.tables.units import METRES_PER_S2, MILLIVOLTS, SECONDS, factor, unit_of
from benchmark.formats.timeseries.channels import Channel, Signals
from benchmark.recording import Waveform

Kind: TypeAlias = Literal["ecg", "scg"]

LEAD_PATTERNS = {
    "lead_i": r"(ecg_)?(lead_?(i|1)|i)|(.*_)?la_?ra(_.*)?",
    "lead_ii": r"(ecg_)?(lead_?(ii|2)|(ml)?ii)|(.*_)?ll_?ra(_.*)?",
    "lead_iii": r"(ecg_)?(lead_?(iii|3)|iii)|(.*_)?ll_?la(_.*)?",
}
PATTERNS = {
    "ecg": ("ecg|ekg", r"(.*_)?(ecg|ekg)([\d_].*)?"),
    "scg": ("scg", "scg_?z", r"(.*_)?scg(_.*)?", r"(.*_)?acc\w*?_?z(_cal\d?)?|a?z"),
}
STEMS = ("ecg", "scg", "scg_z", "acc_z", *LEAD_PATTERNS)
"""Names by which a table's header is found."""
NAMELESS = r"array|column_[12]|data|signal|values?|amplitude|voltage|[mu]?v|ch(annel)?_?\d*"
"""Names that do not say that a channel is something else."""
DERIVED = r"(.*_)?(ibi|rri?|r_r|hr|\w*to_?hr|rate|bpm|peaks?|quality|status\d?|lead_?off)(_.*)?"
"""Names of what a device works out from a lead, and lists under that lead's name."""
FACTORS = {"ecg": MILLIVOLTS, "scg": METRES_PER_S2}
UNSCALED = ("", "au", "a.u.", "-", "nu", "adu", "counts", "raw", "no_units")
VOLT_SPAN = (5e-5, 0.02)


@dataclass(frozen=True)
class Choice:
    """What a user says about a file that does not say it itself."""

    channels: tuple[str, ...] = ()
    rate_hz: float | None = None
    unit: str = ""


def pick_waveform(signals: Signals, kind: Kind, choice: Choice) -> tuple[Waveform, bool]:
    """The waveform, and whether its `start_s` was read from a clock."""
    channels = signals.chosen(choice.channels) or _find(signals, kind)
    leads = _leads(signals, channels, kind)
    if kind == "ecg" and any(channel.as_ecg_mv for channel in channels):
        cause = (
            "its sensor is not named, so its raw values are converted to "
            "mV with the gain of the maker's ECG"
        )
        warn(signals.path, f"{cause} sensor")
        channels, choice = [_as_ecg(channel) for channel in channels], replace(choice, unit="")
    values, rate_hz, start_s = signals.sampled(channels, kind, choice.rate_hz)
    if values.ndim != 2 or np.iscomplexobj(values):
        cause = f"{channels[0].name!r} is not one real signal: its shape is {values.shape[:-1]}"
        raise refusal(signals.path, cause, "Save each signal as a variable of its own")
    for column, channel in enumerate(channels):
        unit = unit_of(choice.unit) or channel.label.unit
        if unit not in UNSCALED:
            values[:, column] *= factor(
                signals.path, channel.name, unit, FACTORS[kind], f"{kind}_unit"
            )
    if kind == "ecg" and not choice.unit and _in_volts(channels, values):
        message = "its ECG has no unit and is read as volts. If that is wrong, set ecg_unit"
        warn(signals.path, message)
        values *= MILLIVOLTS["v"]
    if (missing := np.isnan(values).any(axis=1)).any():
        first = f"the first {missing.argmax() / rate_hz:.3f} s in"
        warn(signals.path, f"{missing.sum():,} of {len(values):,} samples are missing, {first}")
    waveform = Waveform(values if leads else values[:, 0], rate_hz, start_s or 0.0, leads)
    return waveform, start_s is not None


def _as_ecg(channel: Channel) -> Channel:
    if channel.as_ecg_mv is None:
        return channel
    return replace(channel, label=channel.label._replace(unit="mv"), read=channel.as_ecg_mv)


def _in_volts(channels: list[Channel], values: FloatArray) -> bool:
    """Whether an ECG with no unit is too small for millivolts, and of a usual size in volts."""
    known = values[np.isfinite(values[:, 0]), 0]
    if any(channel.label.unit for channel in channels) or not len(known):
        return False
    return bool(VOLT_SPAN[0] < np.ptp(np.percentile(known, [1, 99])) < VOLT_SPAN[1])


def _find(signals: Signals, kind: Kind) -> list[Channel]:
    names, derived = signals.listing(), signals.matching(DERIVED)
    derived += [each for each in signals.channels if each.label.unit in (*SECONDS, "bpm")]
    signals = replace(signals, channels=[each for each in signals.channels if each not in derived])
    # Beside a channel called Q, one called I is a radar's and not a lead.
    radar = signals.matching("i") if signals.matching("q") else []
    limbs = [lead for pattern in LEAD_PATTERNS.values() for lead in signals.matching(pattern)]
    if kind == "ecg" and (limbs := [lead for lead in limbs if lead not in radar]):
        return limbs
    other = signals.matching("|".join(PATTERNS["scg" if kind == "ecg" else "ecg"])) + limbs
    unclaimed = [channel for channel in signals.channels if channel not in other]
    found = next(filter(None, map(signals.matching, PATTERNS[kind])), unclaimed)
    if len(found) != 1:
        cause = f"it is not clear which channel is the {kind.upper()}: it has {names}"
        remedy = f"Call it {kind}, or name it under {kind}_channels in recordings.csv"
        raise refusal(signals.path, cause, remedy)
    if found is unclaimed and not signals.matching(NAMELESS):
        warn(signals.path, f"it has no channel called {kind}, so {found[0].name!r} is used instead")
    return found


def _leads(signals: Signals, channels: list[Channel], kind: Kind) -> tuple[str, ...]:
    """Limb leads are known by their names; three with other names are I, II and III in turn."""
    known = {c: lead for lead, pattern in LEAD_PATTERNS.items() for c in signals.matching(pattern)}
    leads = tuple(known[channel] for channel in channels if channel in known and kind == "ecg")
    if len(set(leads)) == len(channels) or len(channels) == 1:
        return leads
    if kind == "ecg" and len(channels) == 3 and not leads:
        return tuple(LEAD_PATTERNS)
    cause = f"{len(channels)} channels cannot be scored together as one {kind.upper()}"
    remedy = f"Under {kind}_channels, name one" + ", or leads I, II and III" * (kind == "ecg")
    raise refusal(signals.path, cause, remedy)
