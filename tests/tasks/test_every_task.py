"""What holds for all six tasks."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmark.task import Case
from leaderboard.entries.samples import Samples
from tasks.beats import Beats
from tasks.ecg import Ecg
from tasks.fiducials import Fiducials
from tasks.rate import Rate
from tasks.scg import Scg
from tasks.sync import Sync

PERFECT = {"ms": 0, "%": 0, "bpm": 0, "mV": 0, "dB": 100}


@pytest.fixture(params=[Scg, Fiducials, Ecg, Beats, Rate, Sync], ids=lambda task: task.name)
def task(request):
    return request.param()


@pytest.fixture
def trial(task, truth):
    return task.trials(truth, np.random.default_rng(0))[0]


@pytest.fixture
def perfect(task, trial):
    output = trial.reference if task.name in ("sync", "rate") else getattr(trial.truth, task.output)
    return task.accept(output, 100.0)


def bad_outputs(task, truth):
    rng = np.random.default_rng(0)
    if task.name in ("sync", "rate"):
        return [0.0, -2.0, 1e9]
    if task.name in ("scg", "ecg"):
        true = getattr(truth, task.name)
        noise = rng.normal(size=true.values.shape)
        values = [-true.values, 1e9 * noise, 1e300 * noise, 0 * noise, np.nan * noise, noise[:1]]
        return [[], replace(true, start_s=1e6), *(replace(true, values=v) for v in values)]
    times = [[], [np.nan], [5.0], [5.0] * 9, rng.uniform(0, 20, 2000), 1000 * truth.beats]
    return times if task.name == "beats" else [dict.fromkeys(truth.fiducials, t) for t in times]


def test_a_perfect_prediction_has_the_best_score_on_every_metric(task, trial, perfect):
    scores = task.score([Case(perfect, trial.reference)])
    best = {m.name: PERFECT.get(m.unit, int(m.better == "higher")) for m in task.metrics}
    best |= {name: 100 for name in best if name.startswith("within_")}
    assert scores == approx(best, abs=1e-6)


def test_a_failure_has_every_score_and_none_is_better_than_any_answer(task, trial, truth):
    failed = task.score([Case(None, trial.reference)])
    for output in bad_outputs(task, truth):
        scores = task.score([Case(task.accept(output, 100.0), trial.reference)])
        for metric in task.metrics:
            sign = 1 if metric.better == "lower" else -1
            assert sign * scores[metric.name] <= sign * failed[metric.name] + 1e-9, metric.name


def test_failing_on_one_of_two_recordings_costs_half(task, trial, perfect):
    good, failed = Case(perfect, trial.reference), Case(None, trial.reference)
    alone = [task.score([case]) for case in (good, failed)]
    halfway = {name: (alone[0][name] + alone[1][name]) / 2 for name in alone[0]}
    assert task.score([good, failed]) == approx(halfway)


def test_a_written_prediction_is_its_own_perfect_reference(task, perfect, tmp_path):
    task.write(perfect, path := tmp_path / "table.csv")
    scores = task.score([Case(task.read(path), task.read_reference(path))])
    first = task.metrics[0]
    assert scores[first.name] == approx(int(first.better == "higher"), abs=1e-6)
    assert np.isfinite(list(scores.values())).all()


def test_a_perfect_prediction_shows_no_mistake(task, trial, perfect):
    assert task.problems(perfect, trial) == []


def test_a_recording_without_its_reference_has_no_trial(task, truth):
    bare = replace(truth, **{"beats" if task.name == "rate" else task.reference: None})
    assert task.trials(bare, np.random.default_rng(0)) == []


def test_samples_are_small_chosen_by_rule_and_respect_the_licence(task, trial, perfect):
    cases = {name: [Case(perfect, trial.reference)] for name in "abc"}
    cases["b"] = [Case(None, trial.reference)]
    ranking = {name: task.score(own)[task.metrics[0].name] for name, own in cases.items()}
    samples = task.samples(cases, ranking, traces=True)
    shown = [] if task.name == "rate" else [("median", "c"), ("worst", "b")]
    assert [(e.role, e.subject) for e in samples.excerpts] == shown
    assert len(text := samples.model_dump_json()) < 6000
    assert Samples.model_validate_json(text) == samples
    assert task.samples(cases, ranking, traces=False).excerpts == ()
