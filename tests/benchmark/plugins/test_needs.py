import pytest

from benchmark import Method, Needs
from benchmark.plugins.needs import RadarFacts, needs_of, unmet

CW = RadarFacts(rate_hz=36, antennas=1, range_bins=1, duration_s=60, echo=True)


@pytest.mark.parametrize(
    ("needs", "reason"),
    [
        (Needs(rate_hz=70), "needs at least 70 frames/s; this radar has 36"),
        (Needs(antennas=4), "needs at least 4 antennas; this radar has 1"),
        (Needs(training=("scg",)), "needs training subjects with an SCG"),
    ],
)
def test_an_unmet_need_is_named(needs, reason):
    assert unmet(needs, [CW], ["beats"]).startswith(reason)


def test_an_output_adds_its_needs_to_the_methods():
    class Picky(Method):
        needs = Needs(rate_hz=20, training=("beats",))
        output_needs = {"scg": Needs(rate_hz=100)}

    assert needs_of(Picky, "scg") == Needs(rate_hz=100, training=("beats",))
    assert unmet(needs_of(Picky, "beats"), [CW], ["beats"]) == ""
