"""Scores against training length, on one fold of a dataset."""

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
        raise InputError(f"a scale of {bad[0]:g} cannot be trained.\n  Give a positive number.")
    (dataset,), names = plan.datasets, _scalable(plan.methods)
    setting = [dataset.name, dataset.version, plan.profile, plan.seed]
    if (read_curves(path)[SETTING] != setting).any(axis=None):
        raise InputError(
            f"{path} holds curves of another dataset, version, profile or seed.\n"
            "  Remove it, or choose another --out."
        )
    plan = replace(plan, datasets=[_first_fold(dataset)], with_controls=False, swap_radars=False)
    failures = []
    for scale in sorted(set(scales)):
        for name in names:
            point = full_name(name, {PARAMETER: float(scale)})
            result = run(replace(plan, methods=[point]))
            failures += result.failures
            scored = [e for e in result.entries if e.status == "scored" and not result.failures]
            _add([[*setting, name, float(scale), *_outcome(entry)] for entry in scored], path)
            done(f"{point}: {'done' if scored else 'not scored'}")
    return failures


def read_curves(path: Path) -> pd.DataFrame:
    if not path.exists():
        return pd.DataFrame(columns=COLUMNS)
    try:
        table = pd.read_csv(path, dtype={"dataset": str, "method": str, "scores": str})
    except ValueError:
        table = pd.DataFrame()
    if list(table.columns) != COLUMNS:
        raise InputError(f"{path} is no table of learning curves.\n  Choose another --out.")
    return table


def curves_table(curves: pd.DataFrame) -> str:
    """In Markdown: a row for each task and method, and a column for each scale."""
    scales, rows = sorted(set(curves[PARAMETER])), []
    for (task, metric, method), own in curves.groupby(["task", "metric", "method"]):
        points = own.set_index(PARAMETER).sort_index()
        means = [f"{points['mean'][s]:.3g}" if s in points.index else "" for s in scales]
        fit_s = " / ".join(f"{seconds:.0f}" for seconds in points["fit_s"])
        rows.append([task, metric, method, *means, _change(list(points["scores"])), fit_s])
    headers = ["Task", "Metric", "Method", *(f"{scale:g}×" for scale in scales)]
    headers += ["Longest less shortest [95 % CI]", "Fit, CPU s"]
    return tabulate(rows, headers, "pipe", disable_numparse=True)


def curves_page() -> str:
    """What `PAGE` should hold, given the published curves."""
    curves = read_curves(PUBLISHED_CURVES)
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
    """Those named, or else every paper that has the parameter."""
    specs = {n: s for n, s in read_catalogue().methods.items() if PARAMETER in s.parameters}
    if unknown := [name for name in names if name not in specs]:
        raise unknown_name(f"method with a {PARAMETER} called", unknown[0], specs)
    return list(names) or sorted(name for name, spec in specs.items() if spec.kind == "paper")


def _first_fold(dataset: Dataset) -> Dataset:
    """Of the same class, so that it shares the cache with a whole run."""

    def folds(subjects: Sequence[str], seed: int) -> list[Fold]:
        return dataset.folds(subjects, seed)[:1]

    limited = copy.copy(dataset)
    limited.folds = folds  # type: ignore[method-assign]
    return limited


def _outcome(entry: Entry) -> list[object]:
    metric = entry.task.metrics[0].name
    scores = np.array(entry.scores[metric], float)
    text = " ".join(f"{score:.4g}" for score in scores)
    fit_s = round(entry.cost.fit_s) if entry.cost else 0
    return [entry.task.name, metric, float(f"{np.nanmean(scores):.4g}"), fit_s, text]


def _add(rows: list[list[object]], path: Path) -> None:
    table = pd.DataFrame([*read_curves(path).to_numpy().tolist(), *rows], columns=COLUMNS)
    table = table.drop_duplicates(POINT, keep="last").sort_values(POINT)
    write_atomically(path, table.to_csv(index=False, lineterminator="\n").encode())
