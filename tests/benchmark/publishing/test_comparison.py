"""What another processor excuses, and what it does not."""

import numpy as np
import pytest

from benchmark.publishing import comparison
from benchmark.publishing.comparison import (
    RETRAINING,
    ROUNDING,
    ROUNDING_OF_ONE_NUMBER,
    unlike_scores,
)
from benchmark.publishing.fresh_subjects import can_tell, collapses
from leaderboard.entries.entry import Entry
from leaderboard.entries.store import PUBLISHED, entry_files, read_entry

ERRORS = np.array([2.0, 3, 3, 4, 5, 7, 9, 14, 22, 35, 60, 140])


def entry(values, better="lower", other=None):
    metrics = [
        {"name": name, "unit": "", "better": better, "definition": ""} for name in ("main", "other")
    ]
    subjects = [f"s{n}" for n in range(len(values))]
    data = {"name": "d", "version": 1, "tier": "sim", "summary": "", "fingerprint": ""}
    return Entry.model_validate(
        {
            "task": {"name": "t", "version": 1, "title": "", "summary": "", "metrics": metrics},
            "dataset": data | {"subjects": subjects, "recordings": 1, "duration_s": 1},
            "method": {"name": "m", "kind": "paper", "summary": "", "source_hash": ""},
            "profile": "quick",
            "seed": 0,
            "status": "scored",
            "subjects": subjects,
            "scores": {"main": list(values), "other": list(values if other is None else other)},
        }
    )


def unlike_means(claimed, found, spread):
    return comparison.unlike_means(claimed, [found], spread)


def test_a_score_between_two_trainings_is_excused_and_one_beyond_both_is_not():
    trainings = [entry(4 * ERRORS), entry(ERRORS)]
    assert not comparison.unlike_means(entry(2 * ERRORS), trainings, RETRAINING)
    assert comparison.unlike_means(entry(ERRORS / 2), trainings, RETRAINING)


@pytest.mark.parametrize(
    ("factor", "by_rounding", "by_retraining"),
    [(1.005, True, True), (0.9, False, True), (0.75, False, False), (1.3, False, False)],
)
def test_each_spread_excuses_its_own_share_either_way(factor, by_rounding, by_retraining):
    claimed, found = entry(factor * ERRORS), entry(ERRORS)
    assert unlike_scores(claimed, found, 1e-4)
    assert (not unlike_means(claimed, found, ROUNDING)) == by_rounding
    assert (not unlike_means(claimed, found, RETRAINING)) == by_retraining


@pytest.mark.parametrize("size", [1e-3, 1, 1e3])
def test_halved_errors_are_never_excused(size):
    assert unlike_means(entry(size * ERRORS / 2), entry(size * ERRORS), RETRAINING)


@pytest.mark.parametrize("level", [0.1, 0.9])
def test_a_correlation_is_held_to_the_subjects_deviation(level):
    found = level + np.linspace(-0.05, 0.05, 12)
    near, halved = (entry(v, "higher") for v in (found + 0.02, (1 + found) / 2))
    assert not unlike_means(near, entry(found, "higher"), RETRAINING)
    assert unlike_means(halved, entry(found, "higher"), RETRAINING)


def test_one_subject_may_flip_but_not_two_and_not_in_a_mean_of_many_beats():
    one, two = (entry(np.where(np.arange(12) < n, 900, ERRORS)) for n in (1, 2))
    for spread in (RETRAINING, ROUNDING_OF_ONE_NUMBER):
        assert not unlike_means(entry(ERRORS), one, spread)
        assert unlike_means(entry(ERRORS), two, spread)
    assert unlike_means(entry(ERRORS), one, ROUNDING)


@pytest.mark.parametrize(
    "forged",
    [
        entry(ERRORS[::-1], other=ERRORS + 100),
        entry([*ERRORS[:-2], None, None], other=ERRORS + 100),
        entry(ERRORS, other=(ERRORS + 100) / 2),
    ],
)
def test_scores_moved_between_subjects_or_left_out_or_changed_elsewhere_are_refused(forged):
    assert unlike_means(forged, entry(ERRORS, other=ERRORS + 100), RETRAINING)


def test_no_published_entry_of_a_paper_passes_with_its_errors_halved():
    papers = [e for e in map(read_entry, entry_files(PUBLISHED)) if e.method.kind == "paper"]
    ranked_by_error = [e for e in papers if e.scores and e.task.metrics[0].better == "lower"]
    assert ranked_by_error
    for honest in ranked_by_error:
        name = honest.task.metrics[0].name
        halved = {name: tuple(value and value / 2 for value in honest.scores.get(name, ()))}
        forged = honest.model_copy(update={"scores": honest.scores | halved})
        assert not any(halved[name]) or unlike_means(forged, honest, RETRAINING)


def test_an_honest_method_seldom_seems_to_collapse_and_a_lookup_always_does():
    rng = np.random.default_rng(0)
    draws = np.minimum(rng.lognormal(2.5, 1.3, (200, 36)), 150)
    assert sum(bool(collapses(entry(d[:12]), entry(d[12:]))) for d in draws) <= 1
    assert all(collapses(entry(np.zeros(6)), entry(d[12:])) for d in draws[:20])
    blind = entry(rng.normal(0.2, 0.1, 24), "higher")
    assert collapses(entry(np.full(12, 0.99), "higher"), blind)
    assert not collapses(blind, entry(np.full(24, 0.99), "higher"))
    assert can_tell(entry(np.zeros(3)))
    assert not can_tell(entry(np.zeros(2)))
