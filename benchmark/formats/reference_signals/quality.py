"""Leaves out the stretches of a reference ECG that cannot be trusted, and says which."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, FloatArray
from benchmark.delineation.artefacts import (
    CLIPPING,
    NOISE,
    Artefact,
    find_artefacts,
    runs,
    usual_swing,
)
from benchmark.formats.notices import warn
from benchmark.formats.tables.timestamps import CALENDAR_S
from benchmark.recording import Waveform

MARGIN_S = 0.3
"""Left out on either side of an artefact, whose edges can pass for beats."""
SHORTEST_KEPT_S = 1.5
"""A clean stretch between two artefacts is kept only if it is at least this long."""
CLIPPED_TIP_S = 0.05
SMALL_LEAD = 0.3
"""A lead counts as small below this fraction of the main lead's swing."""
LOWEST_RATE_HZ = 40.0
"""Below this sample rate, a QRS falls between the samples and looks like noise."""
MOST_LISTED = 8


def mask_unusable(path: Path, ecg: Waveform) -> Waveform:
    """`ecg` with NaN over noise, a lead off, clipping and flat lines. Each lead is judged alone.

    A warning names `path` and the times, on the ECG's clock. Call it before beats are
    detected, and keep the result as the reference: tasks do not score where it is NaN.
    """
    if ecg.rate_hz < LOWEST_RATE_HZ:
        return ecg
    masked = np.zeros(ecg.columns.shape, bool)
    for column, lead in enumerate(ecg.columns.T):
        name = ecg.leads[column] if ecg.leads else "ECG"
        artefacts = find_artefacts(lead, ecg.rate_hz)
        artefacts = [each for each in artefacts if not _is_a_small_lead(each, lead, ecg)]
        if _only_tips_are_clipped(artefacts, ecg.duration_s):
            cause = f"the tips of its {name} are clipped throughout"
            message = (
                f"{cause}. Its beats are not affected, but ECG scores will use the wrong R height"
            )
            warn(path, message)
            artefacts = [artefact for artefact in artefacts if artefact.cause != CLIPPING]
        masked[:, column] = _mask(artefacts, lead, ecg.rate_hz)
        if masked[:, column].any():
            warn(path, _account(name, masked[:, column], artefacts, ecg))
    if not masked.any():
        return ecg
    return replace(ecg, values=np.where(masked.reshape(ecg.values.shape), np.nan, ecg.values))


def _is_a_small_lead(artefact: Artefact, lead: FloatArray, ecg: Waveform) -> bool:
    """Whether it only seems noisy because it lies across the heart's axis and shows little QRS."""
    if artefact.cause != NOISE or len(ecg.leads) < 2:
        return False
    span = slice(round(artefact.start_s * ecg.rate_hz), round(artefact.end_s * ecg.rate_hz))
    main = usual_swing(ecg.main_lead, ecg.rate_hz)
    return usual_swing(lead[span], ecg.rate_hz) < SMALL_LEAD * main


def _only_tips_are_clipped(artefacts: list[Artefact], duration_s: float) -> bool:
    """Whether the gain was a little too high all along, which moves no beat."""
    clipped = [artefact for artefact in artefacts if artefact.cause == CLIPPING]
    windows = {int(artefact.start_s / 2) for artefact in clipped}
    brief = all(end_s - start_s <= CLIPPED_TIP_S for start_s, end_s, _ in clipped)
    return brief and 2 * len(windows) > 0.8 * duration_s


def _mask(artefacts: list[Artefact], lead: FloatArray, rate_hz: float) -> BoolArray:
    masked = np.zeros(len(lead), bool)
    for start_s, end_s, _ in artefacts:
        first = max(0, round((start_s - MARGIN_S) * rate_hz))
        masked[first : round((end_s + MARGIN_S) * rate_hz)] = True
    if artefacts:
        for first, end in runs(~masked):
            masked[first:end] = end - first < SHORTEST_KEPT_S * rate_hz
    return masked


def _account(name: str, masked: BoolArray, artefacts: list[Artefact], ecg: Waveform) -> str:
    rate_hz, dated = ecg.rate_hz, ecg.start_s > CALENDAR_S
    origin_s = 0.0 if dated else ecg.start_s
    spans_s, listed = runs(masked) / rate_hz, []
    for start_s, end_s in spans_s[:MOST_LISTED]:
        causes = {each.cause for each in artefacts if start_s <= each.start_s < end_s}
        span = f"{origin_s + start_s:.1f}-{origin_s + end_s:.1f} s"
        listed.append(f"{span} ({', '.join(sorted(causes))})")
    if len(spans_s) > MOST_LISTED:
        listed.append(
            f"and {len(spans_s) - MOST_LISTED} more up to {origin_s + spans_s[-1, 1]:.1f} s"
        )
    amount = f"{masked.sum() / rate_hz:.1f} s ({masked.mean():.1%}) of its {name}"
    times = ", ".join(listed) + ", from its first sample" * dated
    return f"{amount} is unusable and is not scored: {times}"
