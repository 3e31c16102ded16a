"""Error against coverage, from the task's arithmetic to the entry."""

import numpy as np
import pytest
from pytest import approx

from benchmark.errors import InvalidOutput
from benchmark.runner.scoring.predictions import read_saved
from benchmark.task import Case
from tasks.beats import Beats
from tests.toy import by_name, run_toy, write_plugin

TRUE = np.arange(1.0, 22.0)
JITTERED = TRUE + np.r_[np.zeros(11), np.tile([0.04, 0.0], 5)]
"""The first ten intervals are exact, and each of the last ten is 40 ms off."""


def curve(*subjects):
    return Beats().error_coverage([[(Case(b, [true]), c)] for true, b, c in subjects])


def test_a_confidence_that_knows_the_bad_beats_buys_a_lower_error():
    knowing = curve((TRUE, JITTERED, np.where(TRUE <= 11, 0.95, 0.3)))
    assert (knowing.coverage_pct, knowing.error) == ((50, 100), (0, 20))
    assert knowing.confidence == (0.95, 0.3)
    assert (knowing.sure_pct, knowing.sure_right_pct) == (approx(100 * 11 / 21, abs=0.01), 100)
    assert curve((TRUE, JITTERED, np.where(TRUE < 11, 0.3, 0.95))).error == (40, 20)


def test_one_confidence_for_all_beats_gives_one_point():
    flat = curve((TRUE, JITTERED, np.full(21, 0.5)))
    assert (flat.coverage_pct, flat.error, flat.sure_right_pct) == ((100,), (20,), None)


def test_silence_is_not_covered_and_costs_the_cap_at_full_coverage():
    said = np.r_[TRUE[:6], TRUE[15:]]
    silent = curve((TRUE, said, np.ones(12)))
    assert (silent.coverage_pct, silent.error) == ((50, 100), (0, 75))


def test_a_confident_miss_or_invention_counts_against_the_confidence():
    skipped = curve((TRUE, np.delete(TRUE, 5), np.ones(20)))
    assert (skipped.coverage_pct, skipped.error) == ((100,), (2 * 150 / 20,))
    invented = curve((TRUE, np.r_[TRUE, 2.5, 7.5, 9.5, 12.5], np.ones(25)))
    assert invented.sure_right_pct == 100 * 21 / 25


def test_subjects_count_alike_and_a_failed_recording_is_silence():
    both = curve((TRUE, TRUE, np.ones(21)), (TRUE[:3], None, None))
    assert (both.coverage_pct, both.error) == ((50, 100), (0, 75))


def test_confidences_follow_their_beats_in_any_order():
    trust, order = np.linspace(1, 0, 21), np.random.default_rng(0).permutation(21)
    shuffled = curve((TRUE, np.r_[JITTERED[order], np.nan], np.r_[trust[order], np.nan]))
    assert shuffled == curve((TRUE, JITTERED, trust))


@pytest.mark.parametrize("trust", [np.ones(20), np.full(21, 95), np.full(21, np.nan), None])
def test_an_unusable_confidence_is_refused(trust):
    with pytest.raises(InvalidOutput, match="confidence"):
        curve((TRUE, TRUE, trust))


PLUGINS = """
class Plain(Method):
    name = "plain"
    def beats(self, radar):
        beats = true_beats(radar)
        return beats + 0.05 * (np.arange(len(beats)) == 4)

class Knowing(Plain):
    name = "knowing"
    def beat_confidence(self, radar):
        return np.where(np.arange(len(self.beats(radar))) == 4, 0.2, 1.0)

class Broken(Plain):
    name = "broken"
    def beat_confidence(self, radar):
        raise ValueError("no idea")
"""


def test_a_run_stores_the_curve_and_no_score_depends_on_it(tmp_path, only_controls):
    done = run_toy(tmp_path, [write_plugin(tmp_path, PLUGINS)], tasks=["beats"])
    plain, knowing, broken = (by_name(done)[name] for name in ("plain", "knowing", "broken"))
    assert plain.scores == knowing.scores == broken.scores
    assert not done.failures
    assert plain.samples.error_coverage is broken.samples.error_coverage is None
    assert "`beat_confidence` raised ValueError: no idea" in broken.reports["confidence"]
    sure, everything = knowing.samples.error_coverage.error
    assert sure < 1 < everything == approx(np.mean(plain.scores["interval_error_ms"]), abs=0.01)
    saved = next(read_saved(r.predictions)[0] for r in done.results if r.entry is knowing)
    assert saved["confidence/0/person-2/0"].output[4] == 0.2
