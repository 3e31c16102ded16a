"""Whether a method can work on some data, and the reason if not."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Self

from benchmark.method import Method, Needs
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_KINDS
from leaderboard.reports.wording import counted


@dataclass(frozen=True)
class RadarFacts:
    """A radar's properties, without its samples."""

    rate_hz: float
    antennas: int
    range_bins: int
    duration_s: float
    echo: bool
    on_chip_rate: bool = False

    @classmethod
    def of(cls, radar: Radar) -> Self:
        _, antennas, bins = radar.profiles.shape
        return cls(radar.rate_hz, antennas, bins, radar.duration_s, radar.motion_m is None)


def needs_of(method: type[Method], output: str) -> Needs:
    """The method's own needs together with those of one output."""
    general, own = method.needs, method.output_needs.get(output, Needs())
    return Needs(
        rate_hz=max(general.rate_hz, own.rate_hz),
        antennas=max(general.antennas, own.antennas),
        range_bins=max(general.range_bins, own.range_bins),
        duration_s=max(general.duration_s, own.duration_s),
        echo=general.echo or own.echo,
        training=tuple(dict.fromkeys([*general.training, *own.training])),
        band=max(general, own, key=lambda needs: needs.rate_hz).band,
        on_chip_rate=general.on_chip_rate or own.on_chip_rate,
    )


def unmet(needs: Needs, radars: Iterable[RadarFacts], training: Collection[str]) -> str:
    """The reason that this data does not meet `needs`, or an empty string if it does."""
    for radar in radars:
        if needs.echo and not radar.echo:
            return "needs the complex echo; this data holds only extracted motion"
        if needs.on_chip_rate and not radar.on_chip_rate:
            return "needs the radar's own estimate; this data holds none"
        for wanted, found, unit in _amounts(needs, radar):
            # A rate derived from rounded time stamps may fall a hair short of the nominal one.
            if found < wanted * (1 - 1e-4):
                band = f" for {needs.band}" if needs.band and unit == "frames/s" else ""
                return f"needs at least {wanted:g} {unit}{band}; this radar has {found:.4g}"
    if missing := [name for name in needs.training if name not in training]:
        return f"needs training subjects with {_listed(missing)}; this data has none to spare"
    return ""


def in_words(needs: Needs) -> list[str]:
    """Each need as a phrase, for a method's card."""
    least = RadarFacts(0, 1, 1, 0, echo=True)
    words = [
        f"{wanted:g} {unit}" for wanted, found, unit in _amounts(needs, least) if wanted > found
    ]
    if needs.echo:
        words.append("the complex echo")
    if needs.on_chip_rate:
        words.append("the radar's own estimate")
    if needs.training:
        words.append(f"training subjects with {_listed(needs.training)}")
    return words


def radar_in_words(radar: RadarFacts) -> str:
    channels = f"{counted(radar.antennas, 'antenna')}, {counted(radar.range_bins, 'range bin')}"
    return f"{radar.rate_hz:.4g} frames/s, {channels}."


def _amounts(needs: Needs, radar: RadarFacts) -> list[tuple[float, float, str]]:
    return [
        (needs.rate_hz, radar.rate_hz, "frames/s"),
        (needs.antennas, radar.antennas, "antennas"),
        (needs.range_bins, radar.range_bins, "range bins"),
        (needs.duration_s, radar.duration_s, "s of recording"),
    ]


def _listed(references: Iterable[str]) -> str:
    words = {name: kind.words for name, kind in REFERENCE_KINDS.items()}
    return " and ".join(words.get(name, name) for name in references)
