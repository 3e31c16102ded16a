import pytest
from pytest import approx

from leaderboard.site.plot import Plot
from leaderboard.site.scale import Scale


@pytest.mark.parametrize(
    ("scale", "labels"),
    [
        (Scale(3, 152), ["50", "100", "150"]),
        (Scale(-0.25, 0.65), ["−0.2", "0", "0.2", "0.4", "0.6"]),
        (Scale.around([30, 4000], logarithmic=True), ["10", "100", "1,000"]),
        (Scale.around([150, 150, float("nan")]), ["100", "150", "200"]),
    ],
)
def test_ticks_are_round(scale, labels):
    assert [tick.label for tick in scale.ticks()] == labels


def test_a_value_is_placed_in_proportion():
    assert Scale(10, 30).percent(15) == "25.0%"
    assert Scale(1, 10_000, logarithmic=True).share(10) == approx(0.25)


def test_a_line_breaks_at_a_gap_and_rises_up_the_page():
    plot = Plot(Scale(0, 4), Scale(0, 1), "", "", "", 400, 100, 0, 0, 0, 0)
    plot.line(range(5), [0, 1, float("nan"), 0.5, 0.5], "")
    assert plot.marks[0].path == "M0 100 100 0M300 50 400 50"


def test_names_of_equal_points_do_not_overlap():
    plot = Plot(Scale(0, 1), Scale(0, 1), "", "")
    plot.name_points([0.5] * 3, [0] * 3, "abc")
    assert [label.y for label in plot.labels] == [100, 113, 126]
