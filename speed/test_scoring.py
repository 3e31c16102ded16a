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


def test_a_day_of_beats_costs_ten_times_a_tenth_of_it(timed, peak_mb, record):
    day, tenth = scoring(24), scoring(2.4)
    scores, day_s = timed(day)
    # The best single call of a few milliseconds would be mostly luck.
    tenth_s = min(timeit.repeat(tenth, timer=process_time, number=10, repeat=3)) / 10
    record("time to score 24 h of beats", "2.4 h", day_s / tenth_s, "about 10")
    record("memory to score 24 h of beats", "2.4 h", peak_mb(day) / peak_mb(tenth), "about 10")
    assert scores["interval_error_ms"] == approx(150 * 2 / 10, rel=1e-3)
