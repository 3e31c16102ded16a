import numpy as np
from pytest import approx

from leaderboard.entries.samples import unpack
from tasks.beats import Beats
from tasks.common.beat_excerpts import beat_excerpts
from tasks.metrics.intervals import interval_costs_ms, interval_error_ms

STEADY = np.arange(1.0, 101.0)


def by_role(costs_ms=interval_costs_ms, **subjects):
    pairs = {name: [pair] for name, pair in subjects.items()}
    ranking = {name: interval_error_ms(*pair) for name, pair in subjects.items()}
    return {e.role: e for e in beat_excerpts(pairs, ranking, Beats.metrics[0], costs_ms)}


def counts(excerpt):
    return [len(unpack(times)) for times in (excerpt.matched, excerpt.missed, excerpt.invented)]


def test_right_intervals_at_the_wrong_times_show_as_missed_and_invented():
    shown = by_role(good=(STEADY, STEADY), late=(STEADY, STEADY + 0.4))
    assert list(shown) == ["median", "worst"]
    assert counts(shown["median"]) == [13, 0, 0]
    assert counts(shown["worst"]) == [0, 13, 12]
    assert unpack(shown["worst"].reference.y)[1:].tolist() == [150] * 12


def test_an_excerpt_is_as_bad_as_its_subject_even_if_the_middle_is_perfect():
    middle = STEADY[25:75]
    costs = unpack(by_role(a=(STEADY, middle))["median"].reference.y)
    assert np.nanmean(costs) == approx(150 * 50 / 99, abs=150 * 1.5 / 12)


def test_a_metronome_is_seen_to_fill_a_pause_and_to_miss_an_irregular_rhythm():
    paused = np.delete(STEADY, [50, 51, 52])
    bigeminy = STEADY - np.resize([0, 0.3], 100)
    shown = by_role(even=(STEADY, STEADY), pause=(paused, STEADY), uneven=(bigeminy, STEADY))
    assert (shown["pause"].subject, counts(shown["pause"])[1:]) == ("pause", [0, 3])
    assert (shown["irregular"].subject, counts(shown["irregular"])[1]) == ("uneven", 6)


def test_intervals_that_a_score_ignores_have_no_cost():
    def only_one(true, ours):
        return np.where(np.arange(len(true) - 1) == 70, 20.0, np.nan)

    costs = unpack(by_role(only_one, a=(STEADY, STEADY))["median"].reference.y)
    assert costs[np.isfinite(costs)].tolist() == [20]
