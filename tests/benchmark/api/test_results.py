"""Comparisons, figures and the LaTeX table, on made-up entries whose scores are known."""

import re
import shutil
import subprocess
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from benchmark.api.results import Results
from benchmark.errors import InputError
from leaderboard.entries.samples import Excerpt, Samples, Series, pack
from tasks.common import sampling
from tasks.common.beat_excerpts import beat_excerpts
from tests.leaderboard.conftest import field, made_entry  # noqa: F401

HOSTILE = r"_a&b%c$d$ \e^f~{g}#[h] é ð ř α 心"


@pytest.fixture
def results(monkeypatch):
    """`results(own, published)`."""

    def make(own, published=()):
        monkeypatch.setattr("benchmark.api.results.published_like", lambda _: list(published))
        return Results(SimpleNamespace(entries=list(own)), None)

    yield make
    plt.close("all")


@pytest.fixture
def entry(request):
    return request.getfixturevalue("made_entry")


@pytest.fixture
def twelve(request):
    return request.getfixturevalue("field")


def test_a_comparison_is_scipys_exact_paired_permutation_test(results, entry):
    ours, theirs = np.random.default_rng(3).normal([[30], [36]], 6, (2, 9))
    [row] = results([entry("a", ours), entry("b", theirs)]).compare("a", "b").itertuples()

    def p_of(shift):
        sample = (ours - theirs - shift,)
        return stats.permutation_test(sample, np.mean, permutation_type="samples").pvalue

    assert row.difference == pytest.approx(np.mean(ours - theirs))
    assert (row.wins, row.subjects) == (np.sum(ours < theirs), 9)
    assert row.p == pytest.approx(p_of(0))
    for end, outwards in ((row.low, -1e-6), (row.high, 1e-6)):
        assert p_of(end + outwards) <= 0.05 < p_of(end - outwards)


def test_against_the_control_it_says_what_the_board_says(results, twelve):
    result = results(twelve)
    for name, verdict in result.standings[["method", "against_control"]].dropna().values:
        [row] = result.compare(name, "guess").query("metric == 'error_ms'").itertuples()
        assert row.verdict == verdict and (row.p <= 0.05) == (verdict != "unclear")


def test_wins_follow_the_metrics_direction(results, twelve):
    table = results(twelve).compare("third", "twin-b", ["error_ms", "f1"])
    assert table[["metric", "wins", "verdict"]].values.tolist() == [
        ["error_ms", 0, "worse"],
        ["f1", 12, "better"],
    ]


def test_a_published_method_is_found_on_each_board_that_is_the_same(results, entry):
    def on(name, errors, dataset, fingerprint="f"):
        return entry(name, errors, data={"name": dataset, "fingerprint": fingerprint})

    own = [on("mine", [1, 2, 3], dataset) for dataset in ("x", "y", "z")]
    published = [on("net", [2, 4, 6], "x"), on("net", [1, 1, 1], "y"), on("net", [0] * 3, "z", "g")]
    result = results(own, published)
    table = result.compare("mine", "net")
    assert table[["dataset", "difference", "p"]].values.tolist() == [["x", -2, 0.25], ["y", 1, 0.5]]
    assert table["low"].isna().all() and set(table["verdict"]) == {"unclear"}
    assert "net &" not in result.to_latex() and "net &" in result.to_latex(["mine", "net"])


def test_only_subjects_with_both_scores_are_paired(results, entry):
    table = results([entry("a", [1, None, 3]), entry("b", [2, 50, 5])]).compare("a", "b")
    assert table[["difference", "subjects"]].values.tolist() == [[-1.5, 2]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.compare("third", "twin"), "Did you mean 'twin-"),
        (lambda r: r.compare("third", "needy"), "needy has no scores here: needs 4 antennas"),
        (lambda r: r.compare("third", "guess", "f2"), "no metric 'f2'"),
        (lambda r: r.compare("third", "elsewhere"), "no common board"),
        (lambda r: r.to_latex(task="beat"), "no task 'beat'"),
        (lambda r: r.to_latex("guess", metric="f1"), "no chosen method has these scores"),
        (lambda r: r.plot.subjects("beats"), "beats on lab, beats on toy"),
        (lambda r: r.plot.bland_altman("third", "beats"), "no Bland–Altman plot of third"),
        (lambda r: r.plot.errors("beats", "third"), "no distribution of errors"),
        (lambda r: r.plot.waveforms("third", "beats"), r"\.prediction\(method, task\)"),
    ],
)
def test_a_wrong_choice_is_explained(results, twelve, entry, call, message):
    with pytest.raises(InputError, match=message):
        call(results([*twelve, entry("elsewhere", [1.0], data={"name": "lab"})]))


def test_the_figures_draw_the_entrys_numbers(results, entry):
    true, errors = np.array([800.0, 900, 1000, 700]), np.array([-10.0, 10, 30, 50])
    excerpt = Excerpt(
        **{"subject": "s01", "role": "worst", "style": "waveform", "x_range": (0, 2)},
        **{"x_label": "time, s", "y_label": "mV"},
        reference=Series(y=pack([0, 1, 0])),
        prediction=Series(y=pack([0, 2, 1])),
    )
    samples = Samples(
        excerpts=(excerpt,),
        distribution=sampling.distribution("error, ms", [np.abs(errors)]),
        bland_altman=sampling.bland_altman(true, errors, "ms"),
    )
    plot = results([entry(HOSTILE[:-2], [4.0, 5, 6, 7, 18], samples=samples)]).plot
    figures = [
        *(draw(HOSTILE[:-2], "beats") for draw in (plot.bland_altman, plot.waveforms)),
        *(draw("beats") for draw in (plot.errors, plot.subjects)),
    ]
    agreement, wave, distribution, subjects = (figure.axes[0] for figure in figures)
    limits = 20 + 1.96 * errors.std(ddof=1) * np.array([1, 0, -1])
    assert [line.get_ydata()[0] for line in agreement.lines] == pytest.approx(limits, abs=0.01)
    np.testing.assert_equal(
        agreement.collections[0].get_offsets(), np.c_[true + errors / 2, errors]
    )
    assert wave.lines[1].get_xydata().tolist() == [[0, 0], [1, 2], [2, 1]]
    sizes, shares = distribution.lines[0].get_data()
    assert [shares[sizes == size].max() for size in (10, 50)] == [50, 100]
    assert subjects.collections[0].get_offsets()[:, 0].tolist() == [4, 5, 6, 7, 18]
    assert subjects.lines[0].get_xdata() == [8]
    assert [text.get_text() for text in distribution.get_legend().texts] == [HOSTILE[:-2]]
    for figure in figures:
        figure.draw_without_rendering()


def test_a_figure_goes_into_the_users_axes(results, twelve):
    figure, (left, right) = plt.subplots(1, 2)
    assert results(twelve).plot.subjects("beats", ["guess", "third"], ax=right) is figure
    assert [label.get_text() for label in right.get_yticklabels()] == ["third", "guess, control"]
    assert not left.has_data()


def test_an_excerpt_of_beats_is_drawn_with_each_beats_outcome(results, entry):
    true = np.arange(1.0, 9.0)
    pairs = {"s00": [(true, np.array([1, 2, 3, 3.5, 4, 5, 7, 8.0]))]}
    samples = Samples(excerpts=beat_excerpts(pairs, {"s00": 64}, entry("m").task.metrics[0]))
    (axis,) = results([entry("m", [64.0], samples=samples)]).plot.waveforms("m", "beats").axes
    counts = {line.get_label(): len(line.get_xdata()) for line in axis.lines}
    assert counts == {"reference": 8, "matched": 7, "missed": 1, "invented": 1}


def test_the_table_lists_ranked_methods_first_and_marks_the_best(results, twelve):
    table = results(twelve).to_latex(
        ["guess", "told", "useless", "third"], metric=["error_ms", "f1"]
    )
    rows = re.findall(r"(?m)^([a-z].*) \\\\$", re.sub(r" \{\[\}.*?\]", "", table))
    assert rows == [
        r"third & \textbf{41.0} & 0.950",
        "useless & 111 & --",
        "guess, control & 111 & --",
        "told, oracle & 11.0 & --",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on PATH")
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_a_large_table_with_any_text_compiles_and_fits_a_page(results, entry, tmp_path, columns):
    names = [HOSTILE, "[first]", "*", *(f"a-method-with-a-long-name-{n}" for n in range(70))]
    datasets = [{"name": f"lab_{n}", "caveat": f"{n} {HOSTILE} " * 9} for n in range(3)]
    result = results(entry(n, [-1.0, 2.0], data=d) for n in names for d in datasets)
    tables = result.to_latex() + result.to_latex(HOSTILE, dataset="lab_1")
    preamble = rf"\documentclass[{columns}]{{article}}\usepackage{{booktabs,graphicx}}"
    source = rf"{preamble}\begin{{document}}" + "\n" + tables + r"\end{document}"
    (tmp_path / "table.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "table.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and not re.search("Overfull|too large", done.stdout), done.stdout
