"""The shipped weights on real people. With `-s` these print the tables of docs/precordia-net.md."""

from functools import cache

import numpy as np
import pytest

import precordia
from benchmark.datasets.real.held_out import HELD_OUT
from benchmark.dsp.beat_series import mean_rate_bpm
from methods.precordia_net import NoAdaptation, NoCombining, NoRhythm, NoVerifier, PrecordiaNet
from methods.precordia_net.inference import combining, periodicity, reading
from tasks.metrics.delay import clock_delay_s, constant_delay_s
from tasks.metrics.matching import f1

pytestmark = pytest.mark.slow

FOLDERS = {"iwr1443": "iwr1443", "bgt60": "bgt60", "ltr11": "ltr11", "replay-vhd": "vhd"}


@cache
def recordings(name):
    return list(precordia.load_dataset(name, profile="standard"))


def parts(name):
    aside = np.array([one.subject in HELD_OUT.get(name, ()) for one in recordings(name)])
    return {"looked at": ~aside, "set aside": aside} if aside.any() else {"all": ~aside}


def aligned_beats(method, name):
    """Less one delay for the dataset or, on a fitted clock, one for each recording."""
    pairs = [(one.beats, method.beats(one.radar)) for one in recordings(name)]
    if recordings(name)[0].clock == "fitted":
        return [pair[1] - clock_delay_s([pair]) for pair in pairs]
    delay_s = constant_delay_s(pairs)
    return [ours - delay_s for _, ours in pairs]


def marked(one, beats):
    return (beats > one.beats[0] - 0.15) & (beats < one.beats[-1] + 0.15)


def mean_by_part(name, values):
    subjects, values = np.array([one.subject for one in recordings(name)]), np.array(values)
    return {
        part: round(float(np.mean([values[subjects == s].mean() for s in set(subjects[kept])])), 3)
        for part, kept in parts(name).items()
    }


def beats_f1(name, found):
    scores = [
        f1(
            one.beats[(one.beats >= 0) & (one.beats < one.radar.duration_s)],
            ours[marked(one, ours)],
        )
        for one, ours in zip(recordings(name), found, strict=True)
    ]
    return mean_by_part(name, scores)


def rate_error_bpm(rate):
    errors = [abs(np.nan_to_num(rate(one.radar)) - one.heart_rate_bpm) for one in recordings("vsd")]
    return mean_by_part("vsd", errors)


@pytest.mark.parametrize("name", FOLDERS)
def test_beats_are_less_often_right_where_it_cannot_read(name, real_data):
    real_data(FOLDERS[name])
    method, rows = PrecordiaNet(), []
    found = aligned_beats(method, name)
    for one, beats in zip(recordings(name), found, strict=True):
        right = np.abs(beats[:, None] - one.beats).min(axis=1) < 0.15
        unread = np.searchsorted(method.unreadable(one.radar).ravel(), method.beats(one.radar)) % 2
        rows.append(np.array([method.beat_confidence(one.radar), right, unread]))
        rows[-1] = rows[-1][:, marked(one, beats)]
    print(f"\n{name}: F1 {beats_f1(name, found)}")
    for part, kept in parts(name).items():
        confidence, right, unread = np.hstack([rows[index] for index in np.flatnonzero(kept)])
        sure, inside, outside = confidence >= 0.9, right[unread == 1], right[unread == 0]
        print(
            f"  {part}: sure {sure.mean():.1%}, of which right {right[sure].mean():.1%};",
            f"unreadable {unread.mean():.1%}, right inside {inside.mean():.1%}",
            f"and outside {outside.mean():.1%}",
        )
        assert inside.mean() < outside.mean() - 0.1


def test_what_each_idea_is_worth(real_data, monkeypatch):
    for folder in ("iwr1443", "bgt60", "vsd"):
        real_data(folder)

    def row(label, method, rate=None, names=("iwr1443", "bgt60")):
        scores = {name: beats_f1(name, aligned_beats(method, name)) for name in names}
        scores["vsd"] = rate_error_bpm(rate or method.heart_rate)
        print(f"\n{label}: {scores}")
        return scores

    whole = row("as shipped", PrecordiaNet())
    row("rate from the beats", None, lambda radar: mean_rate_bpm(PrecordiaNet().beats(radar)), ())
    row("no combining", NoCombining(), names=())
    with monkeypatch.context() as patch:
        patch.setattr(combining, "POOLED_BELOW_HZ", 0.0)
        row("a beam in place of pooling", PrecordiaNet(), names=())
    with monkeypatch.context() as patch:
        patch.setattr(reading, "usual_rate_bpm", lambda *_: periodicity.LEAST_COUNT_BPM + 15)
        row("decoded from 75 bpm, not from the period", PrecordiaNet())
    row("no verifier", NoVerifier())
    for method in (NoAdaptation(), NoRhythm()):
        assert row(method.name, method)["iwr1443"]["looked at"] < whole["iwr1443"]["looked at"]
