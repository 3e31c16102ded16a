import numpy as np
import pytest
from pytest import approx

from leaderboard.standings.boards import boards

STEPS = np.arange(12.0)


def rows_of(entries):
    (board,) = boards(entries)
    return {row.name: row for row in board.rows}


def test_equals_share_a_rank_and_only_papers_and_baselines_have_one(field):
    assert [(name, row.rank, row.shares_rank) for name, row in rows_of(field).items()] == [
        ("told", None, False),
        ("twin-a", 1, True),
        ("twin-b", 1, True),
        ("third", 3, False),
        ("useless", 4, False),
        ("guess", None, False),
        ("needy", None, False),
    ]


def test_a_mean_just_better_than_the_control_is_flagged(field):
    rows = rows_of(field)
    assert rows["useless"].mean < rows["guess"].mean
    assert (rows["useless"].beats_control, rows["third"].beats_control) == (False, True)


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


def test_four_subjects_are_too_few_for_intervals_or_ties(made_entry):
    (board,) = boards([made_entry("a", [1, 9, 1, 9]), made_entry("b", [9, 1, 9, 1.1])])
    assert [(row.rank, row.interval) for row in board.rows] == [(1, None), (2, None)]
    assert "too few" in board.notes[0]


def test_a_board_says_when_its_tests_cannot_reach_significance(made_entry):
    (board,) = boards([made_entry("a", STEPS[:5]), made_entry("b", STEPS[:5] + 99)])
    assert [row.rank for row in board.rows] == [1, 1]
    assert "may miss" in board.notes[0]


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
