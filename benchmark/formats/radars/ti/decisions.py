"""Chooses a capture's layout from the user's word, its files and its signal, and says why."""

from dataclasses import replace
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.ti.blocks import Decoder
from benchmark.formats.radars.ti.layout import Layout, disorder_db, near_over_far_db

Value = TypeVar("Value")

CLEAR_DB = 3.0
"""The margin by which one interpretation of the signal must beat another to be preferred."""
CONTRARY_DB = 8.0
"""The margin by which an interpretation must beat the stated one to cause a warning."""


class Stated(NamedTuple, Generic[Value]):
    value: Value
    source: str


def choose_layout(
    path: Path,
    decoder: Decoder,
    lanes: Stated[int] | None,
    reordered: Stated[bool] | None,
    q_first: Stated[bool] | None,
) -> tuple[Layout, list[str]]:
    """What was stated is obeyed, with a warning if the signal speaks against it."""
    setup = decoder.setup
    layouts = [Layout(count, zipped) for count in (2, 4) for zipped in {False, setup.is_complex}]
    scores = {
        each: _clarity_db(replace(decoder, layout=each)) for each in layouts if each.fits(setup)
    }
    lanes = lanes or _lanes_by_signal(path, decoder, scores)
    if (plain := Layout(lanes.value)) not in scores:
        cause = f"two lanes ({lanes.source}) cannot carry three receivers or an odd sample count"
        raise refusal(path, cause, "Check the configuration, or set lanes to 4")
    zipped_db = scores.get(Layout(lanes.value, True), scores[plain]) - scores[plain]
    reordered = reordered or Stated(zipped_db > CLEAR_DB, "from the signal")
    layout = Layout(lanes.value, reordered.value and setup.is_complex)
    best = max(scores, key=scores.__getitem__)
    if scores[best] > scores[layout] + CONTRARY_DB:
        better = f"lanes {best.lanes} and reordered {'yes' if best.reordered else 'no'}"
        warn(path, f"the signal is much clearer with {better}. Try those settings")
    decisions = [f"{lanes.value} lanes ({lanes.source}; see --lanes)."]
    if layout.reordered:
        decisions.append(f"The words are in I/Q pairs ({reordered.source}; see --reordered).")
    if not setup.is_complex:
        return layout, [*decisions, "The samples are real."]
    q_first = _order(path, replace(decoder, layout=layout), q_first)
    decisions.append(f"{'Q' if q_first.value else 'I'} first ({q_first.source}; see --iq-order).")
    return replace(layout, q_first=q_first.value), decisions


def _clarity_db(decoder: Decoder) -> float:
    """The right layout gives a few sharp echoes, and for complex samples all on one side."""
    if not len(samples := decoder.probe()):
        return 0.0
    return abs(near_over_far_db(samples)) * decoder.setup.is_complex - disorder_db(samples)


def _lanes_by_signal(path: Path, decoder: Decoder, scores: dict[Layout, float]) -> Stated[int]:
    best = {layout.lanes: score for layout, score in sorted(scores.items(), key=lambda s: s[1])}
    if len(best) == 1:
        return Stated(4, "two cannot carry these receivers and samples")
    if abs(margin_db := best[2] - best[4]) > CLEAR_DB:
        lanes = 2 if margin_db > 0 else 4
        return Stated(lanes, f"the range spectrum is {abs(margin_db):.0f} dB clearer that way")
    if decoder.setup.sweep.start_hz < 70e9:
        return Stated(2, "as on all 60 GHz devices")
    cause = "neither its configuration nor its signal shows whether it has two lanes or four"
    remedy = "Set --lanes (or lanes in recordings.csv): 4 for xWR12xx, 14xx and 22xx, else 2"
    raise refusal(path, cause, remedy)


def _order(path: Path, decoder: Decoder, stated: Stated[bool] | None) -> Stated[bool]:
    samples = decoder.probe()
    near_db = near_over_far_db(samples) if len(samples) else 0.0
    if stated is None:
        if abs(near_db) < CLEAR_DB:
            message = (
                "its signal hardly shows whether I or Q comes first. Set --iq-order (iq_order)"
            )
            warn(path, message)
        reason = f"near ranges are then {abs(near_db):.0f} dB stronger than far ones"
        return Stated(near_db < 0, reason)
    if (near_db if stated.value else -near_db) > CONTRARY_DB:
        cause = f"far ranges are {abs(near_db):.0f} dB stronger than near ones"
        message = (
            f"{cause}: I and Q may be exchanged; try iq_order {'iq' if stated.value else 'qi'}"
        )
        warn(path, message)
    return stated
