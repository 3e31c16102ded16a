"""Measures the ladder that each paper declares."""

import importlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from benchmark.datasets.simulated import Simulated
from benchmark.ladders import declaration
from benchmark.ladders.answers import STEP_TRACKS, Answers, NotAnswered, Setting
from benchmark.ladders.declaration import Quantity
from benchmark.ladders.summaries import summarise
from benchmark.plugins.discovery import choose, find_datasets
from benchmark.runner.caching.cache import Cache
from benchmark.runner.caching.memo import StageMemo
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.runner.planning.plan import Plan
from benchmark.stages import stages_through
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries import ladders as stored
from leaderboard.entries.ladders import Ladders, Reading


def find_ladders() -> dict[str, declaration.Ladder]:
    """The `LADDER` of each `methods/<paper>/ladder.py`, by the name of its method."""
    papers = sorted(path.parent.name for path in PROJECT_ROOT.glob("methods/*/ladder.py"))
    found = [importlib.import_module(f"methods.{paper}.ladder").LADDER for paper in papers]
    return {ladder.method: ladder for ladder in found}


def run_ladders(plan: Plan) -> Ladders:
    """Measure the ladders of the plan's methods, or all ladders if it names none."""
    known = find_ladders()
    chosen = [choose("ladder", name, known) for name in dict.fromkeys(plan.methods or known)]
    datasets = {name: partial(cls, plan.profile) for name, cls in find_datasets().items()}
    with Display(True) as display, stages_through(StageMemo(Cache(plan.cache))):
        answers = Answers(plan, read_catalogue(timeout_s=plan.timeout_s), datasets, display)
        ladders = tuple(measure(ladder, answers) for ladder in chosen)
    return Ladders(profile=plan.profile, seed=plan.seed, ladders=ladders, declared=tuple(known))


def measure(ladder: declaration.Ladder, answers: Answers) -> stored.Ladder:
    card = answers.method(ladder.method).card
    steps = tuple(_steps(ladder, card.rig, answers))
    figures = tuple(_figure(each, ladder.method, card.rig, answers) for each in ladder.figures)
    readings = [*(step.reading for step in steps), *(r for f in figures for r in f.readings)]
    specs = {answers.method(r.method).name: answers.method(r.method) for r in readings}
    datasets = dict.fromkeys(r.dataset for r in readings if r.dataset in answers.datasets)
    return stored.Ladder(
        method=ladder.method,
        citation=card.citation,
        doi=card.doi,
        steps=steps,
        omitted=tuple(ladder.omitted),
        figures=figures,
        unmeasured=tuple(ladder.unmeasured),
        source_hashes={name: spec.card.source_hash for name, spec in specs.items()},
        dataset_versions={name: answers.datasets[name]().version for name in datasets},
    )


def _steps(ladder: declaration.Ladder, rig: str, answers: Answers) -> Iterator[stored.Step]:
    method, dataset, quantity = ladder.method, rig, None
    for step in ladder.steps:
        method, dataset = step.method or method, step.dataset or dataset
        quantity = step.quantity or quantity
        assert quantity is not None, "the first step names a quantity"
        scene = declaration.EASY_PEOPLE if step.is_check else ""
        setting = Setting(method, quantity.task, dataset, step.training, scene=scene)
        yield stored.Step(
            change=step.change,
            quantity=_card(quantity),
            paper=step.paper,
            uses_reference=step.uses_reference or answers.method(method).kind == "oracle",
            shares_subjects=not STEP_TRACKS[step.training].is_default(),
            new_scale=step.new_scale,
            reading=_reading(quantity, setting, step.control, answers),
            is_check=step.is_check,
            ceiling=_ceiling(ladder, quantity, setting, answers),
        )


def _ceiling(
    ladder: declaration.Ladder, quantity: Quantity, setting: Setting, answers: Answers
) -> Reading | None:
    """The best score that the simulator allows. Recorded people and easy scenes have none."""
    if setting.scene or not isinstance(answers.dataset(setting), Simulated):
        return None
    if ladder.ceiling:
        return _reading(quantity, replace(setting, method=ladder.ceiling), None, answers)
    return _reading(quantity, replace(setting, scene=declaration.PERFECT_RADAR), None, answers)


def _figure(figure: declaration.Figure, method: str, rig: str, answers: Answers) -> stored.Figure:
    method, quantity = figure.method or method, figure.quantity
    settings = [
        Setting(method, quantity.task, dataset, folds=figure.folds)
        for dataset in (rig, *figure.datasets)
    ]
    return stored.Figure(
        quantity=_card(quantity),
        paper=figure.paper,
        note=figure.note,
        uses_reference=figure.uses_reference or answers.method(method).kind == "oracle",
        readings=tuple(_reading(quantity, each, figure.control, answers) for each in settings),
    )


def _reading(
    quantity: Quantity, setting: Setting, control: str | None, answers: Answers
) -> Reading:
    tier = answers.dataset(setting).tier
    reading = Reading(method=setting.method, dataset=setting.data_name, tier=tier)
    try:
        subjects = _by_subject(quantity, setting, answers)
        value, low, high = summarise(subjects, quantity.statistic)
        fields = {"people": len(subjects), "value": value, "low": low, "high": high}
        if control is not None:
            control = control or answers.control(quantity.task)
            subjects = _by_subject(quantity, replace(setting, method=control), answers)
            level = summarise(subjects, quantity.statistic)[0]
            return reading.model_copy(update=fields | {"control": control, "control_value": level})
    except NotAnswered as reason:
        return reading.model_copy(update={"missing": str(reason)})
    return reading.model_copy(update=fields)


def _by_subject(quantity: Quantity, setting: Setting, answers: Answers) -> Sequence[np.ndarray]:
    """The finite values of each subject who has any."""
    found = defaultdict(list)
    for recording, answer in answers.given(setting).items():
        values = np.ravel(np.asarray(quantity.values(answer), float))
        found[recording.subject].extend(values[np.isfinite(values)])
    return [np.array(found[subject]) for subject in sorted(found) if found[subject]]


def _card(quantity: Quantity) -> stored.Quantity:
    fields = stored.Quantity.model_fields
    return stored.Quantity(**{name: getattr(quantity, name) for name in fields})
