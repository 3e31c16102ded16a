"""Choosing a method's parameters by cross-validation within its training subjects."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from itertools import product
from typing import Any, TypeVar

import numpy as np

from benchmark.datasets.folds import subject_folds
from benchmark.errors import InputError, InvalidOutput
from benchmark.method import Method
from benchmark.parameters import as_text, checked_values, parameters_of
from benchmark.plugins.discovery import choose, find_tasks
from benchmark.progress import announce
from benchmark.recording import Recording
from benchmark.runner.execution.worker import as_data
from benchmark.task import Case, Task

MethodClass = TypeVar("MethodClass", bound=type[Method])
Fit = Callable[[Any, Sequence[Recording]], None]


def tuned(
    grid: Mapping[str, Iterable[Any]], task: str = "beats"
) -> Callable[[MethodClass], MethodClass]:
    """A class decorator that makes `fit` choose parameters by inner cross-validation.

    The training subjects are split into three folds, and every combination of values is scored
    on each fold after fitting on the other two. The method is then fitted on all its training
    subjects with the best combination. No test subject takes part, so its score stays honest.

    The fitted method holds the choice in `chosen`, and each combination's score in `tuning`.
    A parameter that the user sets, as in `Mine(gap_s=0.6)`, keeps that value.

    Parameters
    ----------
    grid : mapping of str to iterable
        The values to try for each parameter. The first wins a tie.
    task : str
        The task whose ranking metric decides, as a mean over subjects.

    Returns
    -------
    callable
        The decorator. It changes the class in place.

    Examples
    --------
    >>> from precordia import Method
    >>> from precordia.simulation import simulate
    >>> from precordia.training import tuned
    >>> @tuned({"bpm": [20, 70, 200]}, task="rate")
    ... class Constant(Method):
    ...     name = "constant"
    ...     bpm: float = 20.0
    ...     def heart_rate(self, radar):
    ...         return self.bpm
    >>> method = Constant()
    >>> method.fit([simulate(seed, duration_s=10.0) for seed in (900, 901)])
    >>> method.chosen
    {'bpm': 70.0}
    """

    def decorate(cls: MethodClass) -> MethodClass:
        choices, untuned = _checked(cls, grid), cls.fit

        @wraps(untuned)
        def fit(self: Method, recordings: Sequence[Recording]) -> None:
            free = {
                name: values for name, values in choices.items() if _is_tunable(self, cls, name)
            }
            if free:
                _tune(self, untuned, free, choose("task", task, find_tasks()), recordings)
            untuned(self, recordings)

        cls.fit = fit  # type: ignore[method-assign]
        return cls

    return decorate


def subject_scores(method: Method, task: Task[Any], recordings: Sequence[Recording]) -> list[float]:
    """The task's ranking metric for each subject, after one delay is fitted for all of them."""
    cases: dict[str, list[Case]] = {}
    for recording in recordings:
        cases.setdefault(recording.subject, []).extend(_cases(method, task, recording))
    answered = [case for own in cases.values() for case in own if case.prediction is not None]
    delay_s = task.estimate_delay_s(answered) if task.subtracts_delay and answered else 0.0

    def aligned(case: Case) -> Case:
        failed = case.prediction is None
        return case if failed else case._replace(prediction=task.advance(case.prediction, delay_s))

    rows = [task.score([aligned(case) for case in own]) for own in cases.values() if own]
    scores = [row.get(task.metrics[0].name, math.nan) for row in rows]
    return [score for score in scores if math.isfinite(score)]


def _cases(method: Method, task: Task[Any], recording: Recording) -> list[Case]:
    truth = recording.references
    wrong_clock = task.needs_shared_clock and truth.clock != "shared"
    if wrong_clock or not task.has_reference(truth.present):
        return []
    # A subclass withdraws an inherited output by setting it to None.
    if output := getattr(method, task.output, None):
        accept = task.accept
    elif output := getattr(method, task.fallback_output, None):
        accept = task.accept_fallback
    else:
        raise InputError(
            f"{method.name} is tuned on {task.name}, but has no `{task.output}`.\n  Define that "
            "function, or give `tuned` another task."
        )
    cases = []
    for trial in task.trials(truth, np.random.default_rng(0)):
        try:
            answer = as_data(output(recording.radar, *trial.inputs))
            cases.append(Case(accept(answer, recording.radar.rate_hz), trial.reference))
        except InvalidOutput:
            cases.append(Case(None, trial.reference))
    return cases


def _tune(
    method: Method,
    fit: Fit,
    grid: Mapping[str, Sequence[Any]],
    task: Task[Any],
    recordings: Sequence[Recording],
) -> None:
    folds = subject_folds({one.subject for one in recordings}, "standard", method.seed)
    candidates = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    table = []
    for done, values in enumerate(candidates):
        announce("tuning", done, len(candidates))
        scores = []
        for fold in folds if len(folds) > 1 else []:
            trial = copy.deepcopy(method)
            vars(trial).update(values)
            fit(trial, [one for one in recordings if one.subject in fold.training])
            scores += subject_scores(trial, task, [r for r in recordings if r.subject in fold.test])
        if scores:
            table.append((values, float(np.mean(scores))))
    metric = task.metrics[0]
    chosen: dict[str, Any] = {}
    if table:
        chosen, _ = (min if metric.better == "lower" else max)(table, key=lambda row: row[1])
    else:
        reason = f"tuning needs two training subjects, and references that {task.name} can score"
        method.report("tuning", f"The defaults were kept: {reason}.")
    rows = [values | {metric.name: score} for values, score in table]
    vars(method).update(chosen, chosen=chosen, tuning=rows)
    for name, value in chosen.items():
        is_number = type(value) in (int, float)
        method.report(f"chosen {name}", value if is_number else as_text(chosen)[name])


def _checked(cls: type[Method], grid: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    """Convert the grid's values to the declared types of the parameters."""
    declared, choices = parameters_of(cls), {}
    for name, given in grid.items():
        values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
        if not values:
            raise InputError(
                f"the grid gives {name} the values {given!r}.\n  Give a list of one or more values."
            )
        choices[name] = [checked_values(cls.__name__, declared, {name: v})[name] for v in values]
    return choices


def _is_tunable(method: Method, decorated: type, name: str) -> bool:
    """False if the parameter was set on the instance, in the method's name, or by a subclass."""
    classes = type(method).__mro__
    by_subclass = any(name in vars(cls) for cls in classes[: classes.index(decorated)])
    by_user = name in vars(method) and name not in vars(method).get("chosen", {})
    return not (by_subclass or by_user)
