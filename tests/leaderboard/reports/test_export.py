import csv
import io

import pytest

from leaderboard.reports.export import scores_csv, standings_csv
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


def test_standings_have_a_row_for_each_mean_of_each_ranked_metric(field, made_entry):
    second = made_entry("third", [30] * 12, more={"ao_score": [2] * 12, "f1": [1] * 12})
    header, *lines = standings_csv(boards([*field, second])).splitlines()
    assert header == (
        "task,dataset,metric,method,kind,mean,low,high,rank,rank_low,rank_high,against_control"
    )
    assert lines[3] == "beats,toy,error_ms,third,baseline,30.0,30.0,30.0,3,3,3,better"
    assert lines[4].endswith(",4,4,4,unclear")
    assert lines[5].startswith("beats,toy,error_ms,guess,control,111.0,")
    assert lines[5].endswith(",,,,")
    assert lines[6:] == ["beats,toy,ao_score,third,baseline,2.0,2.0,2.0,1,1,1,"]
