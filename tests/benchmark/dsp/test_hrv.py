from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.dsp.hrv import beat_intervals, find_pauses, hrv_windows, is_irregular, is_normal

ALTERNATING = np.r_[0, np.cumsum([0.98, 1.02] * 30)]
"""One minute with an RMSSD of 40 ms."""

WHOLE = st.integers(0, 20)


@given(st.sets(WHOLE), st.lists(st.tuples(WHOLE, WHOLE).map(sorted), max_size=4))
def test_an_interval_is_lost_only_if_it_overlaps_an_unreadable_stretch(beats, gaps):
    pairs = pairwise(sorted(beats))
    expected = [[a, b] for a, b in pairs if not any(start < b and end > a for start, end in gaps)]
    assert np.column_stack(beat_intervals(list(beats), gaps)).tolist() == expected


def test_a_clean_minute_has_the_textbook_values():
    intervals_s = np.random.default_rng(0).normal(0.8, 0.02, 70)
    table = hrv_windows(np.r_[0, np.cumsum(intervals_s)], 60)
    assert table.rmssd_ms == pytest.approx([1000 * np.sqrt(np.mean(np.diff(intervals_s) ** 2))])
    assert table.sdnn_ms == pytest.approx([1000 * intervals_s.std(ddof=1)])
    assert table.coverage_pct == pytest.approx([100 * intervals_s.sum() / 60])


@pytest.mark.parametrize(
    ("beats", "lost_s"),
    [
        (np.delete(ALTERNATING, 20), 2),
        (np.append(ALTERNATING, 20.5), 0.98),
        (np.where(np.arange(61) == 20, 19.6, ALTERNATING), 2),
    ],
    ids=["missed", "invented", "premature"],
)
def test_an_artefact_lowers_the_coverage_and_leaves_rmssd_alone(beats, lost_s):
    table = hrv_windows(beats, 60)
    assert table.rmssd_ms == pytest.approx([40])
    assert table.coverage_pct == pytest.approx([100 * (60 - lost_s) / 60])


def test_no_difference_is_taken_across_a_gap():
    beats = np.r_[np.arange(0, 25, 0.9), np.arange(30, 60, 1.0)]
    assert hrv_windows(beats, 60, [[25, 29]]).rmssd_ms == pytest.approx([0], abs=1e-6)


def test_a_window_needs_half_a_minute_of_normal_intervals():
    assert np.isfinite(hrv_windows(ALTERNATING, 60, [[32, 60]]).rmssd_ms).all()
    assert np.isnan(hrv_windows(ALTERNATING, 60, [[28, 60]]).rmssd_ms).all()
    table = hrv_windows(np.arange(81.0), 80)
    assert table.end_s.tolist() == [60, 80] and table.coverage_pct.tolist() == [100, 100]
    assert np.isnan(table.sdnn_ms).tolist() == [False, True]


@pytest.mark.parametrize("beats", [[], [3.0], [3.0, 4.0], [np.nan, np.inf]])
def test_too_few_beats_give_no_hrv_and_no_pause(beats):
    assert np.isnan(hrv_windows(beats, 60).rmssd_ms).tolist() == [True]
    assert find_pauses(beats).shape == (0, 2)


def test_every_interval_of_a_bigeminy_is_irregular():
    assert is_irregular([0.55, 1.05] * 20).all()
    assert not is_normal([2.5] * 20).any()


def test_a_pause_lasts_two_seconds_or_more_and_is_readable_throughout():
    beats = [0.3, 2.3, 4.2, 9.0, 14.0]
    assert find_pauses(beats, [[6.0, 6.3], [14.0, 20.0]]).tolist() == [[0.3, 2.3], [9.0, 14.0]]


@pytest.mark.parametrize("gaps", [[1, 2, 3], [[2, 1]], [[np.nan, 1]]])
def test_bad_stretches_are_refused(gaps):
    with pytest.raises(ValueError, match="unreadable stretch"):
        beat_intervals([1, 2], gaps)
