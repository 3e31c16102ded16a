"""Leaves out the stretches of a reference ECG that cannot be trusted, and says which."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, FloatArray
from benchmark.delineation.artefacts import CLIPPING, Artefact, find_artefacts, runs
from benchmark.formats.notices import warn
from benchmark.recording import Waveform

MARGIN_S = 0.3
"""Left out on either side of an artefact, whose edges can pass for beats."""
SHORTEST_KEPT_S = 1.5
"""Between two artefacts."""
CLIPPED_TIP_S = 0.05
MOST_LISTED = 8


def mask_unusable(path: Path, ecg: Waveform) -> Waveform:
    """`ecg` with NaN over noise, a lead off, clipping and flat lines. Each lead is judged alone.

    A warning names `path` and the times, counted from the first sample. Call it before beats are
    detected, and keep the result as the reference: tasks do not score where it is NaN.
    """
    masked = np.zeros(ecg.columns.shape, bool)
    for column, lead in enumerate(ecg.columns.T):
        name = ecg.leads[column] if ecg.leads else "ECG"
        artefacts = find_artefacts(lead, ecg.rate_hz)
        if _only_tips_are_clipped(artefacts, ecg.duration_s):
            cause = f"the tips of its {name} are clipped throughout"
            warn(path, f"{cause}: its beats hold, but ECG scores are against a wrong R height")
            artefacts = [artefact for artefact in artefacts if artefact.cause != CLIPPING]
        masked[:, column] = _mask(artefacts, lead, ecg.rate_hz)
        if masked[:, column].any():
            warn(path, _account(name, masked[:, column], artefacts, ecg.rate_hz))
    if not masked.any():
        return ecg
    return replace(ecg, values=np.where(masked.reshape(ecg.values.shape), np.nan, ecg.values))


def _only_tips_are_clipped(artefacts: list[Artefact], duration_s: float) -> bool:
    """Whether the gain was a little too high all along, which moves no beat."""
    clipped = [artefact for artefact in artefacts if artefact.cause == CLIPPING]
    seconds = {int(artefact.start_s / 2) for artefact in clipped}
    brief = all(end_s - start_s <= CLIPPED_TIP_S for start_s, end_s, _ in clipped)
    return brief and 2 * len(seconds) > 0.8 * duration_s


def _mask(artefacts: list[Artefact], lead: FloatArray, rate_hz: float) -> BoolArray:
    masked = np.zeros(len(lead), bool)
    for start_s, end_s, _ in artefacts:
        first = max(0, round((start_s - MARGIN_S) * rate_hz))
        masked[first : round((end_s + MARGIN_S) * rate_hz)] = True
    if artefacts:
        for first, end in runs(~masked):
            masked[first:end] = end - first < SHORTEST_KEPT_S * rate_hz
    return masked


def _account(name: str, masked: BoolArray, artefacts: list[Artefact], rate_hz: float) -> str:
    spans_s, listed = runs(masked) / rate_hz, []
    for start_s, end_s in spans_s[:MOST_LISTED]:
        causes = {each.cause for each in artefacts if start_s <= each.start_s < end_s}
        listed.append(f"{start_s:.1f}-{end_s:.1f} s ({', '.join(sorted(causes))})")
    if len(spans_s) > MOST_LISTED:
        listed.append(f"and {len(spans_s) - MOST_LISTED} more up to {spans_s[-1, 1]:.1f} s")
    amount = f"{masked.sum() / rate_hz:.1f} s ({masked.mean():.1%}) of its {name}"
    return f"{amount} is unusable and is not scored: {', '.join(listed)}, from its first sample"
