"""Irregular rhythms for pre-training, drawn from simple rules. No recorded rhythm goes in."""

from collections.abc import Iterator
from itertools import count
from typing import TypeAlias

import numpy as np

from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.body.rhythm import MARGIN_S, REFRACTORY_S

Beats: TypeAlias = Iterator[tuple[float, bool]]
"""For each beat, the interval before it in seconds, and whether it starts in the ventricles."""

PAUSE_SHARE = 0.25
"""Share of the arrhythmias that also have pauses. A sinus rhythm drawn here always has them."""
PAUSES_S = (1.7, 9.0)


def irregular_series(seed: int, duration_s: float) -> BeatSeries:
    """Fibrillation, premature beats, bigeminy, fast runs, heart block, or pauses in any of them."""
    rng = np.random.default_rng([seed, 2])
    kinds = [_sinus, _fibrillation, _premature, _patterned, _fast_runs, _block]
    kind = kinds[rng.choice(len(kinds), p=[0.14, 0.27, 0.25, 0.17, 0.1, 0.07])]
    usual_s = float(np.clip(rng.lognormal(np.log(0.8), 0.23), 0.45, 1.45))
    has_pauses = kind is _sinus or rng.random() < PAUSE_SHARE
    pause_at_s = rng.uniform(1, 0.7 * duration_s) if has_pauses else np.inf

    time_s, times_s, ventricular = -MARGIN_S - 2 * rng.random(), [], []
    for interval_s, from_ventricles in kind(rng, usual_s):
        if time_s > pause_at_s:
            interval_s = max(interval_s, np.exp(rng.uniform(*np.log(PAUSES_S))))
            pause_at_s = time_s + 3 * interval_s + rng.exponential(20.0)
        time_s += max(interval_s, REFRACTORY_S)
        times_s.append(time_s)
        ventricular.append(from_ventricles)
        if time_s > duration_s + MARGIN_S:
            break
    kick = ~np.array(ventricular) & (kind is not _fibrillation)
    return BeatSeries(np.array(times_s), np.array(ventricular), kick)


def _sinus(rng: np.random.Generator, usual_s: float) -> Beats:
    depth, turn, phase = rng.lognormal(np.log(0.025), 0.7), rng.uniform(0.8, 2.0), rng.uniform(0, 7)
    for beat in count():
        yield usual_s * np.exp(depth * (np.sin(turn * beat + phase) + 0.5 * rng.normal())), False


def _fibrillation(rng: np.random.Generator, usual_s: float) -> Beats:
    usual_s, spread = usual_s * rng.uniform(0.5, 1.1), rng.uniform(0.1, 0.3)
    ectopic = rng.choice([0, 0.1])
    while True:
        yield max(usual_s, 0.38) * np.exp(spread * rng.normal()), rng.random() < ectopic


def _premature(rng: np.random.Generator, usual_s: float) -> Beats:
    share = rng.uniform(0.05, 0.4)
    return _with_early_beats(rng, usual_s, (rng.random() < share for _ in count()))


def _patterned(rng: np.random.Generator, usual_s: float) -> Beats:
    """Bigeminy or trigeminy, which may start and stop."""
    every, changes = rng.choice([1, 1, 2]), rng.choice([0, 0.06])

    def is_early() -> Iterator[bool]:
        active = True
        for beat in count():
            active ^= rng.random() < changes
            yield active and beat % every == 0

    return _with_early_beats(rng, usual_s, is_early())


def _with_early_beats(rng: np.random.Generator, usual_s: float, early: Iterator[bool]) -> Beats:
    """Sinus rhythm, with a premature beat and then a normal one wherever `early` says so."""
    coupling, spread = rng.uniform(0.5, 0.82), rng.choice([0.02, 0.1])
    from_ventricles = rng.random() < 0.65
    for (due_s, _), is_early in zip(_sinus(rng, usual_s), early, strict=True):
        if not is_early:
            yield due_s, False
            continue
        early_s = max(due_s * min(coupling * np.exp(spread * rng.normal()), 0.9), 0.33)
        yield early_s, from_ventricles
        if rng.random() < 0.06:
            yield early_s * rng.uniform(0.8, 1.1), from_ventricles
        # A ventricular beat does not reset the sinus node, so the next beat keeps its place.
        yield (2 * due_s - early_s if from_ventricles else due_s * rng.uniform(1, 1.25)), False


def _fast_runs(rng: np.random.Generator, usual_s: float) -> Beats:
    fast_s, from_ventricles = min(rng.uniform(0.32, 0.58), 0.75 * usual_s), rng.random() < 0.5
    for due_s, _ in _sinus(rng, usual_s):
        if rng.random() < 0.12:
            for _ in range(round(rng.lognormal(np.log(7), 0.7))):
                yield fast_s * np.exp(0.04 * rng.normal()), from_ventricles
            due_s *= rng.uniform(1, 1.6)
        yield due_s, False


def _block(rng: np.random.Generator, usual_s: float) -> Beats:
    """Sinus rhythm in which some beats do not reach the ventricles."""
    share = rng.uniform(0.1, 0.8)
    for due_s, _ in _sinus(rng, usual_s):
        yield due_s * (2 if rng.random() < share else 1), False
