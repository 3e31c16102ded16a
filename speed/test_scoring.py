import timeit
from time import process_time

import numpy as np
from pytest import approx

from benchmark.recording import References
from benchmark.task import Case
from tasks.beats import Beats


def scoring(hours):
    """A call that scores a rhythm in which every tenth beat is missed."""
    true = np.cumsum(np.random.default_rng(0).uniform(0.7, 0.9, round(hours * 4500)))
    (trial,) = Beats().trials(References(true[-1] + 1, beats=true), None)
    case = Case(np.delete(true, np.s_[5::10]), trial.reference)
    return lambda: Beats().score([case])


def test_four_days_of_beats_cost_four_times_one(timed, peak_mb, record):
    # Both are long: the small arrays of a few hours can be up to twice as cheap a beat.
    day, days = scoring(24), scoring(96)
    scores, day_s = timed(day)
    days_s = min(timeit.repeat(days, timer=process_time, number=1, repeat=3))
    record("time to score 96 h of beats", "24 h", days_s / day_s, "about 4")
    record("memory to score 96 h of beats", "24 h", peak_mb(days) / peak_mb(day), "about 4")
    assert scores["interval_error_ms"] == approx(150 * 2 / 10, rel=1e-3)
