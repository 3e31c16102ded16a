"""From a method's answers to the scores in its entry."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Any

import numpy as np

from benchmark.errors import InvalidOutput
from benchmark.runner.planning.job import FIT_FAILED, Outcome
from benchmark.runner.planning.protocol import Evaluation, Request, Role
from benchmark.task import Case
from leaderboard.entries.samples import ErrorCoverage

SIGNIFICANT_DIGITS = 6


def score_outcomes(
    evaluation: Evaluation, requests: Sequence[Request], outcomes: Mapping[str, Outcome]
) -> dict[str, Any]:
    """The fields of an entry that follow from `outcomes`, which are keyed by request label."""
    tests = [request for request in requests if request.role == "test"]
    answered = [outcomes[request.label] for request in tests]
    if all(outcome.unsupported for outcome in answered):
        return {"status": "unsupported", "reason": answered[0].unsupported}

    accepted = AcceptedPredictions(evaluation, requests, outcomes)
    faults = [(q, accepted.faults[q.label]) for q in tests if q.label in accepted.faults]
    if len(faults) == len(tests):
        return {"status": "failed", "reason": faults[0][1]}

    task, cases = evaluation.task, _Cases(accepted, "test")
    scores = {subject: task.score(cases[subject]) for subject in cases}
    ranking = {subject: row.get(task.metrics[0].name, math.nan) for subject, row in scores.items()}
    columns = {
        metric.name: [rounded(row.get(metric.name, math.nan)) for row in scores.values()]
        for metric in task.metrics
        if any(metric.name in row for row in scores.values())
    }
    swapped = _Cases(accepted, "swapped")
    samples = task.samples(cases, ranking, evaluation.store.dataset.traces)
    reports = _reports(answered) | accepted.delay_report()
    try:
        samples = samples.model_copy(update={"error_coverage": _error_coverage(cases, outcomes)})
    except InvalidOutput as error:
        reports["confidence"] = f"No error against coverage is shown: {error}"[:300]
    return {
        "status": "scored",
        "reason": _partial_failure(faults, len({q.recording for q in tests})),
        "subjects": list(scores),
        "scores": columns,
        "swapped": [
            rounded(task.score(swapped[subject]).get(task.metrics[0].name, math.nan))
            for subject in swapped
        ],
        "reports": reports,
        "cost": _cost(tests, answered),
        "samples": samples.model_dump(mode="json"),
    }


def score_saved(
    evaluation: Evaluation, requests: Sequence[Request], outcomes: Mapping[str, Outcome]
) -> dict[str, Any]:
    """Score saved outputs as `score_outcomes` does, without knowing the method.

    A task with a fallback asks for one number, so a series came through the fallback.
    """
    fallback = evaluation.task.fallback_output
    if fallback and any(np.size(outcome.output) != 1 for outcome in outcomes.values()):
        requests = [replace(r, call=replace(r.call, output=fallback)) for r in requests]
    return score_outcomes(evaluation, requests, outcomes)


class AcceptedPredictions:
    """A method's predictions in the task's standard form, with each fold's delay."""

    def __init__(
        self, evaluation: Evaluation, requests: Sequence[Request], outcomes: Mapping[str, Outcome]
    ) -> None:
        self.evaluation, self.requests = evaluation, requests
        self.predictions: dict[str, Any] = {}
        self.faults: dict[str, str] = {}
        for request in requests:
            if request.role not in ("confidence", "unreadable"):
                self._accept(request, outcomes[request.label])
            if request.role == "test" and request.label in self.predictions:
                self._add_unreadable(request, outcomes)
        self.delays_s: dict[tuple[int, str], float] = {}
        groups: dict[tuple[int, str], list[Request]] = defaultdict(list)
        for request in requests:
            if request.role == "delay":
                groups[evaluation.delay_group(request)].append(request)
        for group, own in groups.items():
            if answered := [case for case in self.cases(own) if case.prediction is not None]:
                delay_s = evaluation.task.estimate_delay_s(answered)
                self.delays_s[group] = min(delay_s, evaluation.track.longest_delay_s)

    def _accept(self, request: Request, outcome: Outcome) -> None:
        task = self.evaluation.task
        accept = task.accept if request.call.output == task.output else task.accept_fallback
        try:
            if fault := outcome.failure or outcome.unsupported:
                self.faults[request.label] = fault
            else:
                self.predictions[request.label] = accept(outcome.output, request.rate_hz)
        except InvalidOutput as error:
            self.faults[request.label] = f"invalid output: {error}"

    def _add_unreadable(self, request: Request, outcomes: Mapping[str, Outcome]) -> None:
        """Saved outcomes come without their method, so the label alone says if it was asked."""
        task, label = self.evaluation.task, request.label
        outcome = outcomes.get(request.for_unreadable(task.unreadable_output).label)
        if outcome is None:
            return
        prediction, fault = self.predictions.pop(label), outcome.failure or outcome.unsupported
        try:
            if not fault:
                self.predictions[label] = task.with_unreadable(prediction, outcome.output)
        except InvalidOutput as error:
            fault = f"invalid output: {error}"
        if fault:
            self.faults[label] = f"`{task.unreadable_output}`: {fault}"

    def cases(self, requests: Sequence[Request]) -> list[Case]:
        recordings = {request.recording for request in requests}
        trials = {recording: self.evaluation.trials(recording) for recording in recordings}
        return [Case(self._aligned(q), trials[q.recording][q.trial].reference) for q in requests]

    def _aligned(self, request: Request) -> Any:
        prediction = self.predictions.get(request.label)
        delay_s = self.delays_s.get(self.evaluation.delay_group(request))
        if prediction is None or delay_s is None:
            return prediction
        return self.evaluation.task.advance(prediction, delay_s)

    def delay_report(self) -> dict[str, float | str]:
        if self.delays_s:
            return {"delay_ms": round(1000 * fmean(self.delays_s.values()), 1)}
        if self.evaluation.task.subtracts_delay:
            return {
                "delay": "No delay was subtracted: there was no training subject to find it on."
            }
        return {}


class _Cases(Mapping[str, Sequence[Case]]):
    """Each subject's cases, read from the cache when asked for, so that few are held at once."""

    def __init__(self, accepted: AcceptedPredictions, role: Role) -> None:
        self.accepted = accepted
        self.requests: dict[str, list[Request]] = {}
        for request in accepted.requests:
            if request.role == role:
                self.requests.setdefault(request.recording.subject, []).append(request)

    def __getitem__(self, subject: str) -> Sequence[Case]:
        return self.accepted.cases(self.requests[subject])

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self.requests))

    def __len__(self) -> int:
        return len(self.requests)


def _error_coverage(cases: _Cases, outcomes: Mapping[str, Outcome]) -> ErrorCoverage | None:
    """The risk-coverage curve, or None. A bad confidence raises `InvalidOutput`."""
    task = cases.accepted.evaluation.task
    given = {
        request.label: outcomes.get(request.for_confidence(task.confidence_output).label)
        for requests in cases.requests.values()
        for request in requests
    }
    if not any(given.values()):
        return None

    def confidence(request: Request) -> Any:
        outcome = given[request.label] or Outcome(failure="gave nothing")
        fault = outcome.failure or outcome.unsupported
        if fault and request.label not in cases.accepted.faults:
            raise InvalidOutput(f"on {request.recording.name}, `{task.confidence_output}` {fault}")
        return outcome.output

    return task.error_coverage(
        [list(zip(cases[s], map(confidence, cases.requests[s]), strict=True)) for s in cases]
    )


def _partial_failure(faults: Sequence[tuple[Request, str]], recordings: int) -> str:
    """A failed fit is named as that, and is not counted among the recordings that failed."""
    fits = {q.fold + 1: fault for q, fault in faults if fault.startswith(FIT_FAILED)}
    others = [(q.recording.name, fault) for q, fault in faults if q.fold + 1 not in fits]
    reasons = []
    if fits:
        folds = f"fold{'s' * (len(fits) > 1)} {', '.join(map(str, fits))}"
        reasons.append(f"{fits[min(fits)]} (in {folds}, whose test subjects take the worst score)")
    if others:
        count, (name, fault) = len(dict(others)), others[0]
        reasons.append(
            f"failed on {count} of {recordings} recordings, which take the worst score; "
            f"{name}: {fault}"
        )
    return "; ".join(reasons)


def _reports(outcomes: Sequence[Outcome]) -> dict[str, float | str]:
    values: dict[str, list[Any]] = defaultdict(list)
    for outcome in outcomes:
        for name, value in (*outcome.fit_effort.reports, *outcome.effort.reports):
            if isinstance(value, str) or math.isfinite(value):
                values[name].append(value)
    return {
        name: next((v for v in found if isinstance(v, str)), None) or rounded(_mean(found)) or 0.0
        for name, found in values.items()
    }


def _mean(values: Sequence[Any]) -> float:
    return fmean([value for value in values if not isinstance(value, str)] or [0.0])


def _cost(requests: Sequence[Request], outcomes: Sequence[Outcome]) -> dict[str, float] | None:
    timed = [(q, o) for q, o in zip(requests, outcomes, strict=True) if o.effort.peak_memory_mb]
    if not timed:
        return None
    fits = {request.fold: outcome.fit_effort for request, outcome in timed}.values()
    efforts = [*fits, *(outcome.effort for _, outcome in timed)]
    # The median leaves out the first call of a process, which pays for importing libraries.
    speed = median(q.recording.facts.duration_s / max(o.effort.cpu_s, 1e-5) for q, o in timed)
    return {
        "parameters": max(fit.parameters for fit in fits),
        "fit_s": round(fmean(fit.cpu_s for fit in fits), 2),
        "times_real_time": float(f"{speed:.3g}"),
        "peak_memory_mb": round(max(effort.peak_memory_mb for effort in efforts)),
    }


def rounded(value: float) -> float | None:
    return float(f"{value:.{SIGNIFICANT_DIGITS}g}") if math.isfinite(value) else None
