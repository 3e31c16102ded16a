import numpy as np

from leaderboard.entries.older_excerpts import upgraded
from leaderboard.entries.samples import Excerpt, Samples, Series, pack, unpack
from leaderboard.site.excerpt_plots import excerpt_plot, excerpts


def events(subject, role, y_label, x_range, true, ours):
    reference, prediction = (Series(x=pack(x), y=pack(y)) for x, y in (true, ours))
    labels = {"style": "events", "x_label": "", "y_label": y_label, "x_range": x_range}
    return Excerpt(subject=subject, role=role, reference=reference, prediction=prediction, **labels)


def old_beats(ours):
    """As versions 1 and 2 stored them: each beat's time and the interval before it."""
    sides = ((beats[1:], 1000 * np.diff(beats)) for beats in (np.arange(30.0), ours))
    return events("s01", "worst", "interval, ms", (0, 30), *sides)


def test_an_old_excerpt_with_right_intervals_at_wrong_times_shows_as_a_failure(made_entry):
    samples = Samples(excerpts=(old_beats(np.arange(30) + 0.4),))
    entry = made_entry("late", [9, 150], samples=samples)
    assert excerpt_plot(excerpts(entry)[0], entry).caption == (
        "Worst subject, s01: error 150 ms overall. Beats here: 0 matched, 13 missed, 12 invented."
    )


def test_an_old_excerpt_gets_the_cost_of_each_interval():
    ours = np.arange(30.0)
    ours[10] += 0.04
    costs = unpack(upgraded(old_beats(np.sort([*np.delete(ours, 15), 18.5]))).reference.y)
    assert costs[1:].tolist() == [40, 40, 0, 0, 0, 150, 150, 0, 0, 150, 0, 0]


def test_clock_offsets_are_drawn_on_the_whole_range_of_offsets():
    near, far = (
        excerpt_plot(events("s", "worst", "found, s", (-2, 2), ([1], [1]), ([1], [found])))
        for found in (1.001, -0.5)
    )
    assert near.y == far.y == near.x
