import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from leaderboard.standings.boards import boards

STEPS = np.arange(12.0)
LINES = Path(__file__).with_name("released_quick_beats.csv").read_text().splitlines()
RELEASED = [(name, [*map(float, errors)], kind) for name, kind, *errors in csv.reader(LINES)]


def rows_of(entries):
    (board,) = boards(entries)
    return {row.name: row for row in board.rows}


def test_close_means_share_a_range_and_only_papers_and_baselines_have_a_rank(field):
    assert [(name, row.rank, row.rank_range) for name, row in rows_of(field).items()] == [
        ("told", None, None),
        ("twin-a", 1, (1, 2)),
        ("twin-b", 2, (1, 2)),
        ("third", 3, (3, 3)),
        ("useless", 4, (4, 4)),
        ("guess", None, None),
        ("needy", None, None),
    ]


def test_a_mean_just_better_than_the_control_is_unclear(field):
    rows = rows_of(field)
    assert rows["useless"].mean < rows["guess"].mean
    assert (rows["useless"].beats_control, rows["third"].beats_control) == (False, True)
    assert [rows[name].contrast.verdict for name in ("useless", "third")] == ["unclear", "better"]


def test_scores_are_paired_by_subject_not_by_position(made_entry):
    ahead = made_entry("ahead", 10 * STEPS)
    behind = made_entry("behind", 10 * STEPS[::-1] + 1, subjects=ahead.subjects[::-1])
    assert rows_of([ahead, behind])["behind"].beaten_by == ("ahead",)


@pytest.mark.parametrize("errors", [[*STEPS[:11], None], STEPS[:11]], ids=["no value", "no row"])
def test_leaving_out_a_hard_subject_forfeits_the_rank(made_entry, errors):
    rows = rows_of([made_entry("honest", STEPS + 1), made_entry("choosy", errors)])
    assert (rows["honest"].rank, rows["choosy"].rank, rows["choosy"].mean) == (1, None, None)
    assert "1 of 12 subjects" in rows["choosy"].reason


def test_a_method_of_one_point_is_ranked_on_that_point(made_entry):
    whole = made_entry("whole", STEPS, more={"ao_score": STEPS})
    partial = made_entry("partial", [None] * 12, more={"ao_score": STEPS + 1})
    (board,) = boards([whole, partial])
    assert [row.name for row in board.ranking.ranked] == ["whole"]
    assert board.rows[1].reason == "scored only on ao_score"
    assert [row.name for row in board.further_rankings[0].leaders] == ["partial"]


def test_the_swap_check_catches_a_lead_that_needs_no_radar(made_entry):
    rows = rows_of(
        [
            made_entry("guess", 100 + STEPS, "control"),
            made_entry("sensing", 20 + STEPS, swapped=list(99 + STEPS)),
            made_entry("knowing", 20 + STEPS, swapped=list(25 + STEPS)),
            made_entry("unchecked", 20 + STEPS),
        ]
    )
    verdicts = [rows[name].falls_when_swapped for name in ("sensing", "knowing", "unchecked")]
    assert verdicts == [True, False, None]
    assert rows["knowing"].swapped_mean == approx(30.5)


def test_four_subjects_are_too_few_for_intervals_or_ranges(made_entry):
    (board,) = boards([made_entry("a", [1, 9, 1, 9]), made_entry("b", [9, 1, 9, 1.1])])
    assert [(row.rank, row.interval) for row in board.rows] == [(1, None), (2, None)]
    assert [row.rank_range for row in board.rows] == [(1, 2), (1, 2)]
    assert "too few" in board.notes[0]


def test_only_equal_means_share_a_rank(made_entry):
    rows = rows_of([made_entry("a", STEPS), made_entry("b", STEPS), made_entry("c", STEPS + 1)])
    assert [(row.rank, row.shares_rank) for row in rows.values()] == [
        (1, True),
        (1, True),
        (3, False),
    ]


def test_twelve_weak_entries_change_no_verdict_and_leave_the_leader_first_or_second(made_entry):
    """The scores are those of the `quick` sim board of beats, as release 0.1.0 published it."""
    (before,) = boards(released := [made_entry(*row) for row in RELEASED])
    weak = before.ranking.ranked[-1].entry
    copies = [made_entry(f"copy-{n}", weak.scores["error_ms"]) for n in range(12)]
    after = rows_of([*released, *copies])
    assert after["precordia-net"].rank_range in [(1, 1), (1, 2)]
    assert all(after[row.name].contrast == row.contrast for row in before.rows)


def test_the_notes_give_the_unscored_share_and_what_was_left_out(made_entry):
    data = {"unscored_pct": 2.5, "left_out": {"r1": "under 40 s", "r2": "under 40 s"}}
    (board,) = boards([made_entry("guess", STEPS, "control", data=data)])
    assert board.notes[0].startswith("2.5 % of the reference ECG")
    assert board.notes[1] == "Left out: r1, r2 (under 40 s)."


def test_scores_that_cannot_be_compared_never_share_a_board(made_entry):
    first = made_entry("a", STEPS)
    changes = [
        {"task": first.task.model_copy(update={"version": 2})},
        {"data": {"version": 2}},
        {"data": {"fingerprint": "g"}},
        {"profile": "quick"},
        {"seed": 1},
    ]
    assert len(boards([first, *(made_entry("b", STEPS, **change) for change in changes)])) == 6
