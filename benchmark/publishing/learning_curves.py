"""Scores against the length of training, or the number of training people, on one fold."""

import copy
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from tabulate import tabulate

from benchmark.datasets.base import Dataset
from benchmark.datasets.folds import Fold
from benchmark.errors import InputError, unknown_name
from benchmark.parameters import full_name
from benchmark.runner.planning.catalogue import Failure, read_catalogue
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import run
from benchmark.system.files import write_atomically
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.entry import Entry
from leaderboard.entries.store import PUBLISHED

PUBLISHED_CURVES = PUBLISHED / "learning_curves.csv"
PAGE = PROJECT_ROOT / "docs/equal-terms.md"
PARAMETER = "training_scale"
PEOPLE = "training_people"
"""The column that replaces `PARAMETER` when the curves vary the number of people."""
SETTING = ["dataset", "dataset_version", "profile", "seed"]
POINT = ["method", PARAMETER, "task"]
COLUMNS = [*SETTING, *POINT, "metric", "mean", "fit_s", "scores"]
"""`scores` holds the ranking metric of each test subject, with spaces between."""
_TABLE = re.compile(r"(?<=<!-- learning curves -->\n).*?(?=<!-- end of learning)", re.DOTALL)


def measure(
    plan: Plan, scales: Sequence[float], path: Path, done: Callable[[str], None] = print
) -> list[Failure]:
    """Add each method's score at each scale to the table at `path`, shortest training first.

    The table is written after every point, and what the cache holds is not computed again.
    """
    if bad := [scale for scale in scales if not 0 < scale < np.inf]:
        raise InputError(f"the scale {bad[0]} is not valid.\n  Give a positive number.")
    (dataset,), names = plan.datasets, _scalable(plan.methods)
    setting = [dataset.name, dataset.version, plan.profile, plan.seed]
    if (read_curves(path)[SETTING] != setting).any(axis=None):
        raise InputError(
            f"{path} holds curves of another dataset, version, profile or seed.\n"
            "  Remove it, or choose another --out."
        )
    failures = []
    for scale in sorted(set(scales)):
        for name in names:
            method = full_name(name, {PARAMETER: float(scale)})
            point = replace(plan, datasets=[_first_fold(dataset)], methods=[method])
            failures += _measure(point, name, PARAMETER, float(scale), path, done)
    return failures


def measure_people(
    plan: Plan, counts: Sequence[int], path: Path, done: Callable[[str], None] = print
) -> list[Failure]:
    """Add each method's score to the table at `path`, after training on each number of people."""
    (dataset,), names = plan.datasets, _scalable(plan.methods)
    subjects = sorted({item.subject for item in dataset.items()})
    most = len(dataset.folds(subjects, plan.seed)[0].training)
    if bad := [count for count in counts if not 1 <= count <= most]:
        raise InputError(
            f"{dataset.name} cannot train on {bad[0]} people.\n  Give a number from 1 to {most}."
        )
    if (read_curves(path, PEOPLE)[["profile", "seed"]] != [plan.profile, plan.seed]).any(axis=None):
        raise InputError(
            f"{path} holds curves of another profile or seed.\n"
            "  Remove it, or choose another --out."
        )
    failures = []
    for count in sorted(set(counts)):
        for name in names:
            point = replace(plan, datasets=[_first_fold(dataset, count)], methods=[name])
            failures += _measure(point, name, PEOPLE, count, path, done)
    return failures


def _measure(
    plan: Plan, name: str, axis: str, place: float, path: Path, done: Callable[[str], None]
) -> list[Failure]:
    """Run one point, and add its scores to the table."""
    result, (dataset,) = run(replace(plan, with_controls=False, swap_radars=False)), plan.datasets
    scored = [e for e in result.entries if e.status == "scored" and not result.failures]
    start = [dataset.name, dataset.version, plan.profile, plan.seed, name, place]
    rows = [*read_curves(path, axis).to_numpy().tolist(), *(start + _outcome(e) for e in scored)]
    table, point = pd.DataFrame(rows, columns=_columns(axis)), ["method", "dataset", axis, "task"]
    table = table.drop_duplicates(point, keep="last").sort_values(point)
    write_atomically(path, table.to_csv(index=False, lineterminator="\n").encode())
    done(f"{name} at {axis} {place:g}: {'done' if scored else 'not scored'}")
    return list(result.failures)


def read_curves(path: Path, axis: str = PARAMETER) -> pd.DataFrame:
    """The table at `path`. Its curves run along `axis`, which is `PARAMETER` or `PEOPLE`."""
    if not path.exists():
        return pd.DataFrame(columns=_columns(axis))
    try:
        table = pd.read_csv(path, dtype={"dataset": str, "method": str, "scores": str})
    except ValueError:
        table = pd.DataFrame()
    if list(table.columns) != _columns(axis):
        raise InputError(
            f"{path} is no table of learning curves over {axis}.\n  Choose another --out."
        )
    return table


def curves_table(curves: pd.DataFrame) -> str:
    """A Markdown table with a row for each task and method, and a column for each point."""
    axis, unit = (PEOPLE, " people") if PEOPLE in curves else (PARAMETER, "×")
    places, rows = sorted(set(curves[axis])), []
    for curve, own in curves.groupby(["task", "metric", "method", "dataset"]):
        points = own.set_index(axis).sort_index()
        means = [f"{points['mean'][at]:.3g}" if at in points.index else "" for at in places]
        fit_s = " / ".join(f"{seconds:.0f}" for seconds in points["fit_s"])
        rows.append([*curve, *means, _change(list(points["scores"])), fit_s])
    headers = ["Task", "Metric", "Method", "Dataset", *(f"{at:g}{unit}" for at in places)]
    headers += ["Last minus first [95 % CI]", "Fit, CPU s"]
    return tabulate(rows, headers, "pipe", disable_numparse=True)


def curves_page() -> str:
    """What `PAGE` should hold, given the published curves."""
    curves = read_curves(PUBLISHED_CURVES, PEOPLE)
    table = f"\n{curves_table(curves)}\n\n" if len(curves) else ""
    return _TABLE.sub(lambda _: table, PAGE.read_text(encoding="utf-8"))


def _change(scores: Sequence[str]) -> str:
    """Student's interval for the mean difference within subjects."""
    first, last = (np.array(text.split(), float) for text in (scores[0], scores[-1]))
    changes = (last - first)[np.isfinite(last - first)] if len(first) == len(last) else []
    if len(scores) < 2 or len(changes) < 2:
        return ""
    mean, reach = np.mean(changes), stats.sem(changes) * stats.t.ppf(0.975, len(changes) - 1)
    return f"{mean:+.3g} [{mean - reach:.2g}, {mean + reach:.2g}]"


def _scalable(names: Sequence[str]) -> list[str]:
    """The named methods, or else every paper's method that has `training_scale`."""
    specs = {n: s for n, s in read_catalogue().methods.items() if PARAMETER in s.parameters}
    if unknown := [name for name in names if name not in specs]:
        raise unknown_name(f"method with a {PARAMETER} called", unknown[0], specs)
    return list(names) or sorted(name for name, spec in specs.items() if spec.kind == "paper")


def _columns(axis: str) -> list[str]:
    return [axis if column == PARAMETER else column for column in COLUMNS]


def _first_fold(dataset: Dataset, people: int | None = None) -> Dataset:
    """A copy of `dataset` with only its first fold. It shares the cache with a whole run."""

    def folds(subjects: Sequence[str], seed: int) -> list[Fold]:
        first = dataset.folds(subjects, seed)[0]
        return [replace(first, training=first.training[:people])]

    limited = copy.copy(dataset)
    limited.folds = folds  # type: ignore[method-assign]
    return limited


def _outcome(entry: Entry) -> list[object]:
    metric = entry.task.metrics[0].name
    scores = np.array(entry.scores[metric], float)
    text = " ".join(f"{score:.4g}" for score in scores)
    fit_s = round(entry.cost.fit_s) if entry.cost else 0
    return [entry.task.name, metric, float(f"{np.nanmean(scores):.4g}"), fit_s, text]
