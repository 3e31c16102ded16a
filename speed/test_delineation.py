"""The delineator beside NeuroKit2. With `-s` it also prints the accuracy tables of the docs."""

import neurokit2 as nk
import numpy as np
import pytest
from tabulate import tabulate

from benchmark.delineation import MARKS, delineate, r_peaks
from tests.benchmark.delineation import public_marks
from tests.benchmark.delineation.drawn_ecg import drawn_ecg

pytestmark = pytest.mark.filterwarnings("ignore")

NEUROKIT_NAMES = {
    "p_on": "ECG_P_Onsets",
    "p_peak": "ECG_P_Peaks",
    "p_off": "ECG_P_Offsets",
    "qrs_on": "ECG_R_Onsets",
    "r_peak": "ECG_R_Peaks",
    "qrs_off": "ECG_R_Offsets",
    "t_peak": "ECG_T_Peaks",
    "t_off": "ECG_T_Offsets",
}


def neurokit_beats(ecg, rate_hz):
    return nk.ecg_findpeaks(nk.ecg_clean(ecg, rate_hz), rate_hz)["ECG_R_Peaks"] / rate_hz


def neurokit(method):
    def marks(ecg, rate_hz):
        clean = nk.ecg_clean(ecg, rate_hz)
        found = nk.ecg_peaks(clean, rate_hz)[1]
        try:
            found |= nk.ecg_delineate(clean, found["ECG_R_Peaks"], rate_hz, method=method)[1]
        except (ValueError, IndexError, ZeroDivisionError):
            return {mark: [] for mark in MARKS}
        return {
            mark: np.array(found[name], float) / rate_hz for mark, name in NEUROKIT_NAMES.items()
        }

    return marks


def assert_same_peaks(ours, theirs, share):
    """That `share` of NeuroKit2's peaks have one of ours within 20 ms."""
    for mark in ("p_peak", "r_peak", "t_peak"):
        close = [
            np.any(np.abs(our[mark].to_numpy() - time_s) < 0.02)
            for our, their in zip(ours, theirs, strict=True)
            for time_s in their[mark]
        ]
        assert np.mean(close) > share, mark


def test_ten_second_records(real_data, side_by_side):
    ecgs = [ecg for ecg, _ in public_marks.read_ludb(real_data("ludb"), "ii").values()]
    ours, theirs = side_by_side(
        "delineate, LUDB lead ii: times faster",
        "NeuroKit2 prominence",
        lambda: [delineate(ecg, 500) for ecg in ecgs],
        lambda: [neurokit("prominence")(ecg, 500) for ecg in ecgs],
        target="3",
    )
    assert_same_peaks(ours, theirs, share=0.75)


def test_ten_minutes(side_by_side):
    ecg, _ = drawn_ecg(bpm=72, duration_s=600)
    ours, theirs = side_by_side(
        "delineate, 10 min: times faster",
        "NeuroKit2 prominence",
        lambda: delineate(ecg, 500),
        lambda: neurokit("prominence")(ecg, 500),
        target="3",
    )
    assert_same_peaks([ours], [theirs], share=0.99)


def test_accuracy_on_ludb(real_data):
    delineators = {"Precordia": delineate} | {
        f"NeuroKit2 {method}": neurokit(method) for method in ("prominence", "dwt")
    }
    scores = {}
    for lead in ("i", "ii", "iii"):
        records = public_marks.read_ludb(real_data("ludb"), lead)
        for name, delineator in delineators.items():
            scores[lead, name] = public_marks.score_waves(records.values(), delineator)
        unseen = [records[n] for n in records if not public_marks.was_tuned_on(n)]
        scores[lead, "Precordia, held-out"] = public_marks.score_waves(unseen, delineate)
    rows = [
        [*key, *(f"{100 * share:.1f}, {error_ms:.1f}" for share, error_ms, _ in score.values())]
        + [f"{100 * score[mark][2]:.0f}" for mark in ("p_peak", "t_peak")]
        for key, score in scores.items()
    ]
    headers = ["Lead", "Delineator", *MARKS, "P precision", "T precision"]
    print("\n" + tabulate(rows, headers, "github"))
    records = public_marks.read_ludb(real_data("ludb"), "ii").values()
    given = [delineate(ecg, 500).p_peak.notna() for ecg, true in records if not len(true["p_peak"])]
    print(f"Beats given a P wave in records with none marked: {np.hstack(given).mean():.0%}")
    for mark in set(MARKS) - {"r_peak"}:
        peers_ms = [scores["ii", f"NeuroKit2 {name}"][mark][1] for name in ("prominence", "dwt")]
        assert scores["ii", "Precordia"][mark][1] < min(peers_ms), mark


def test_accuracy_on_mitdb(real_data):
    records = public_marks.read_mitdb(real_data("mitdb")).values()
    ours, theirs = (public_marks.score_beats(records, each) for each in (r_peaks, neurokit_beats))
    rows = [["Precordia", *ours], ["NeuroKit2", *theirs]]
    print("\n" + tabulate(rows, ["Detector", "Sensitivity", "Precision"], "github", ".1%"))
    assert min(ours) > min(theirs)
