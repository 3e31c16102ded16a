import csv
import io

import pytest

from leaderboard.reports.export import scores_csv
from leaderboard.standings.boards import boards


def rows_of(*entries):
    return list(csv.reader(io.StringIO(scores_csv(boards(entries)))))


def test_one_row_for_each_value_with_all_its_digits(made_entry):
    assert rows_of(made_entry("a", [-0.123456, None])) == [
        ["task", "dataset", "method", "subject", "metric", "value"],
        ["beats", "toy", "a", "s00", "error_ms", "-0.123456"],
    ]


def test_scores_of_two_profiles_cannot_be_taken_for_one(made_entry):
    _, cited, smoke = rows_of(made_entry("a", [2.0], profile="quick"), made_entry("a", [1.0]))
    assert (cited[1], cited[-1]) == ("toy", "1.0")
    assert smoke[1].startswith("toy@quick-")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(1)", " =1", "\t1"])
def test_text_like_a_formula_stays_text(made_entry, name):
    assert rows_of(made_entry(name, [1.0]))[1][2] == f"'{name}"


def test_quotes_commas_and_line_breaks_stay_in_their_cell(made_entry):
    assert rows_of(made_entry('a,"b"\r=c', [1.0]))[1][2] == 'a,"b"\n=c'
