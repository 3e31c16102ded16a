from dataclasses import replace

import numpy as np
import pytest

from benchmark.plugins.in_memory import with_values
from precordia import InputError, Method, peak_times
from precordia.training import tuned
from tests.benchmark.kit.chests import chest

PEOPLE = [chest(seed) for seed in range(4)]


@tuned({"late_s": [0.0, 0.3], "gap_s": [2.0, 0.5]})
class Jerks(Method):
    name = "jerks"
    gap_s: float = 2.0
    late_s: float = 0.0

    def beats(self, radar):
        jerk = np.gradient(np.gradient(radar.displacement()))
        return peak_times(jerk, radar.rate_hz, self.gap_s, height=jerk.max() / 2) + self.late_s


def test_the_best_value_is_chosen_and_a_constant_delay_costs_nothing():
    method = Jerks()
    method.fit(PEOPLE)
    errors = [row["interval_error_ms"] for row in method.tuning]
    assert method.gap_s == method.chosen["gap_s"] == 0.5
    assert errors[0] == pytest.approx(150) and errors[1] < 5
    assert errors[3] == pytest.approx(errors[1])
    assert ("chosen gap_s", 0.5) in method._reports


def test_a_value_that_only_memorises_its_training_subjects_loses():
    @tuned({"memorise": [True, False]}, task="rate")
    class Parrot(Method):
        name = "parrot"
        memorise: bool = True

        def fit(self, recordings):
            self.known = {id(r.radar): 60 / np.diff(r.beats).mean() for r in recordings}

        def heart_rate(self, radar):
            return self.known.get(id(radar), 120.0) if self.memorise else 80.0

    method = Parrot()
    method.fit(PEOPLE)
    assert method.memorise is False and len(method.known) == len(PEOPLE)


@pytest.mark.parametrize("method", [Jerks(gap_s=1.5), with_values(Jerks, {"gap_s": 1.5})()])
def test_a_value_that_the_user_set_is_kept(method):
    method.fit(PEOPLE[:2])
    assert method.gap_s == 1.5 and list(method.chosen) == ["late_s"]


def test_one_subject_keeps_the_defaults_and_says_so():
    method = Jerks()
    method.fit([replace(one, subject="only") for one in PEOPLE])
    assert method.gap_s == 2.0 and "defaults were kept" in dict(method._reports)["tuning"]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"gap": [1]}, "no parameter 'gap'"),
        ({"gap_s": 0.5}, "Give a list"),
        ({"gap_s": ["a"]}, "cannot be"),
    ],
)
def test_a_bad_grid_is_refused_at_once(grid, message):
    with pytest.raises(InputError, match=message):
        tuned(grid)(Jerks)


def test_an_output_that_is_withdrawn_is_tuned_through_its_fallback():
    @tuned({"gap_s": [2.0, 0.5]}, task="rate")
    class WithoutRate(Method):
        name = "without-rate"
        gap_s: float = 2.0
        late_s = 0.0
        beats, heart_rate = Jerks.beats, None

    method = WithoutRate()
    method.fit(PEOPLE)
    assert method.chosen == {"gap_s": 0.5}
