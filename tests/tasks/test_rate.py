import numpy as np
import pytest
from pytest import approx

from benchmark.errors import InputError, InvalidOutput
from benchmark.formats.notices import collected
from benchmark.recording import References, Waveform
from benchmark.task import Case
from leaderboard.entries.samples import BlandAltman, unpack
from tasks.rate import Rate

AT_75_BPM = np.arange(0.4, 60, 0.8)


def true_bpm(**references):
    (trial,) = Rate().trials(References(60.0, **references), None)
    return trial.reference


def test_it_runs_on_a_typed_rate_or_on_beats():
    assert Rate().has_reference(["heart_rate_bpm"])
    assert Rate().has_reference(["beats"])
    assert not Rate().has_reference(["scg"])
    assert true_bpm(heart_rate_bpm=64) == 64
    assert true_bpm(beats=AT_75_BPM) == approx(75)


@pytest.mark.parametrize("lost", [[10], [10, 11], range(10, 40), [5, 20, 21, 50]])
def test_gaps_in_the_reference_do_not_slow_its_rate(lost):
    assert true_bpm(beats=np.delete(AT_75_BPM, list(lost))) == approx(75)


def test_nor_does_a_gap_in_the_ecg():
    ecg = np.ones(6000)
    ecg[800:900] = np.nan
    assert true_bpm(beats=np.delete(AT_75_BPM, 10), ecg=Waveform(ecg, 100)) == approx(75)


def test_beats_enter_with_their_mean_rate_and_may_leave_a_stretch_out():
    assert Rate().accept_fallback(np.delete(AT_75_BPM, range(10, 40))[::-1], 100) == approx(75)
    assert Rate().accept_fallback([1, 1.5, 2.5], 100) == approx(80)


@pytest.mark.parametrize("beats", [[], [3.0], [np.nan, 2.0], 1000 * AT_75_BPM])
def test_silence_costs_what_the_wildest_answer_does(beats):
    silent = Rate().score([Case(Rate().accept_fallback(beats, 100), 75.0)])
    assert silent == Rate().score([Case(1e6, 75.0)]) == Rate().score([Case(None, 75.0)])
    assert silent == {"heart_rate_error_bpm": 75, "within_5bpm_pct": 0}


def test_recordings_count_alike_and_five_bpm_off_is_within():
    scores = Rate().score([Case(65.1, 60.1), Case(70.0, 80.0), Case(None, 90.0)])
    assert scores == approx({"heart_rate_error_bpm": 35, "within_5bpm_pct": 100 / 3})


@pytest.mark.parametrize("output", [np.inf, [60, 61], None, "fast"])
def test_a_rate_is_one_finite_number(output):
    with pytest.raises(InvalidOutput):
        Rate().accept(output, 100.0)


def test_bland_altman_is_in_bpm_and_older_ones_are_in_ms():
    cases = {"a": [Case(62.0, 60.0), Case(86.0, 80.0)], "b": [Case(None, 70.0)]}
    plot = Rate().samples(cases, {"a": 4, "b": 70}, traces=False).bland_altman
    assert (plot.unit, plot.bias, plot.deviation, plot.matched_pct) == ("bpm", 4, 2.83, 66.67)
    assert list(unpack(plot.points.x)) == [61, 83]
    stored = '{"points": {}, "bias_ms": 1, "deviation_ms": 9, "matched_pct": 90}'
    assert BlandAltman.model_validate_json(stored).unit == "ms"


@pytest.mark.parametrize(
    ("text", "rates_bpm"),
    [
        ("heart_rate_bpm\n72\n", [72]),
        ("subject;Heart rate (bpm)\na;72,5\nb;60\n", [72.5, 60]),
        ("recording,HR\na,72\nb,\nc,61\n", [72, np.nan, 61]),
        ("72\n", [72]),
        ("time_s,hr\n0,0\n1,70\n2,74\n", [72]),
        ("time_s\n1\n1.5\n2\n", [120]),
        ("0.4\n1.2\n2.0\n2.8\n", [75]),
    ],
)
def test_tables_of_rates_logs_and_beats_are_read(tmp_path, text, rates_bpm):
    (path := tmp_path / "rate.csv").write_text(text)
    with collected():
        assert Rate().read(path) == approx(rates_bpm, nan_ok=True)


@pytest.mark.parametrize("text", ["heart_rate_bpm\n1.2\n", "heart_rate_bpm\n", "pulse\n70\n"])
def test_a_reference_with_no_plausible_rate_is_refused(tmp_path, text):
    (path := tmp_path / "rate.csv").write_text(text)
    with pytest.raises(InputError, match=r"(?s)rate\.csv.*heart_rate_bpm"):
        Rate().read_reference(path)


def test_a_method_may_say_that_it_finds_no_heart_at_the_cost_of_the_true_rate():
    silence = Rate().accept(np.nan, 20.0)
    assert Rate().score([Case(silence, 72.0)])["heart_rate_error_bpm"] == 72
