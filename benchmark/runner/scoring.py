"""From a method's answers to the scores in its entry."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, median
from typing import Any

from benchmark.errors import InvalidOutput
from benchmark.runner.job import Outcome
from benchmark.runner.protocol import Exam, Question, Role
from benchmark.task import Case

SIGNIFICANT_DIGITS = 6


def mark(
    exam: Exam, questions: Sequence[Question], outcomes: Mapping[str, Outcome]
) -> dict[str, Any]:
    """The fields of an entry that follow from `outcomes`, which are keyed by question label."""
    tests = [question for question in questions if question.role == "test"]
    answered = [outcomes[question.label] for question in tests]
    if all(outcome.unsupported for outcome in answered):
        return {"status": "unsupported", "reason": answered[0].unsupported}

    sheet = _AnswerSheet(exam, questions, outcomes)
    faults = [(q.recording.name, sheet.faults[q.label]) for q in tests if q.label in sheet.faults]
    if len(faults) == len(tests):
        return {"status": "failed", "reason": faults[0][1]}

    task, cases = exam.task, _Cases(sheet, "test")
    scores = {subject: task.score(cases[subject]) for subject in cases}
    ranking = {subject: row.get(task.metrics[0].name, math.nan) for subject, row in scores.items()}
    columns = {
        metric.name: [_rounded(row.get(metric.name, math.nan)) for row in scores.values()]
        for metric in task.metrics
        if any(metric.name in row for row in scores.values())
    }
    swapped = _Cases(sheet, "swapped")
    return {
        "status": "scored",
        "reason": _partial_failure(faults, len({question.recording for question in tests})),
        "subjects": list(scores),
        "scores": columns,
        "swapped": [
            _rounded(task.score(swapped[subject]).get(task.metrics[0].name, math.nan))
            for subject in swapped
        ],
        "reports": _reports(answered) | sheet.delay_report(),
        "cost": _cost(tests, answered),
        "samples": task.samples(cases, ranking, exam.store.dataset.traces).model_dump(mode="json"),
    }


class _AnswerSheet:
    """A method's predictions in the task's standard form, with each fold's delay."""

    def __init__(
        self, exam: Exam, questions: Sequence[Question], outcomes: Mapping[str, Outcome]
    ) -> None:
        self.exam, self.questions = exam, questions
        self.predictions: dict[str, Any] = {}
        self.faults: dict[str, str] = {}
        for question in questions:
            self._accept(question, outcomes[question.label])
        self.delays_s: dict[int, float] = {}
        for fold in {question.fold for question in questions if question.role == "delay"}:
            cases = self.cases([q for q in questions if (q.role, q.fold) == ("delay", fold)])
            if answered := [case for case in cases if case.prediction is not None]:
                self.delays_s[fold] = exam.task.estimate_delay_s(answered)

    def _accept(self, question: Question, outcome: Outcome) -> None:
        try:
            if fault := outcome.failure or outcome.unsupported:
                self.faults[question.label] = fault
            else:
                prediction = self.exam.task.accept(outcome.output, question.rate_hz)
                self.predictions[question.label] = prediction
        except InvalidOutput as error:
            self.faults[question.label] = f"invalid output: {error}"

    def cases(self, questions: Sequence[Question]) -> list[Case]:
        recordings = {question.recording for question in questions}
        trials = {recording: self.exam.trials(recording) for recording in recordings}
        return [Case(self._aligned(q), trials[q.recording][q.trial].reference) for q in questions]

    def _aligned(self, question: Question) -> Any:
        prediction = self.predictions.get(question.label)
        if prediction is None or question.fold not in self.delays_s:
            return prediction
        return self.exam.task.advance(prediction, self.delays_s[question.fold])

    def delay_report(self) -> dict[str, float | str]:
        if self.delays_s:
            return {"delay_ms": round(1000 * fmean(self.delays_s.values()), 1)}
        if self.exam.task.subtracts_delay:
            return {
                "delay": "No delay was subtracted: there was no training subject to find it on."
            }
        return {}


class _Cases(Mapping[str, Sequence[Case]]):
    """Each subject's cases, read from the cache when asked for, so that few are held at once."""

    def __init__(self, sheet: _AnswerSheet, role: Role) -> None:
        self.sheet = sheet
        self.questions: dict[str, list[Question]] = {}
        for question in sheet.questions:
            if question.role == role:
                self.questions.setdefault(question.recording.subject, []).append(question)

    def __getitem__(self, subject: str) -> Sequence[Case]:
        return self.sheet.cases(self.questions[subject])

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self.questions))

    def __len__(self) -> int:
        return len(self.questions)


def _partial_failure(faults: Sequence[tuple[str, str]], recordings: int) -> str:
    if not faults:
        return ""
    count, (name, fault) = len(dict(faults)), faults[0]
    return (
        f"failed on {count} of {recordings} recordings, which take the worst score; {name}: {fault}"
    )


def _reports(outcomes: Sequence[Outcome]) -> dict[str, float | str]:
    values: dict[str, list[Any]] = defaultdict(list)
    for outcome in outcomes:
        for name, value in (*outcome.fit_effort.reports, *outcome.effort.reports):
            if isinstance(value, str) or math.isfinite(value):
                values[name].append(value)
    return {
        name: next((v for v in found if isinstance(v, str)), None) or _rounded(_mean(found)) or 0.0
        for name, found in values.items()
    }


def _mean(values: Sequence[Any]) -> float:
    return fmean([value for value in values if not isinstance(value, str)] or [0.0])


def _cost(questions: Sequence[Question], outcomes: Sequence[Outcome]) -> dict[str, float] | None:
    timed = [(q, o) for q, o in zip(questions, outcomes, strict=True) if o.effort.peak_memory_mb]
    if not timed:
        return None
    fits = {question.fold: outcome.fit_effort for question, outcome in timed}.values()
    efforts = [*fits, *(outcome.effort for _, outcome in timed)]
    # The median leaves out the first call of a process, which pays for importing libraries.
    speed = median(q.recording.facts.duration_s / max(o.effort.cpu_s, 1e-5) for q, o in timed)
    return {
        "parameters": max(fit.parameters for fit in fits),
        "fit_s": round(fmean(fit.cpu_s for fit in fits), 2),
        "times_real_time": float(f"{speed:.3g}"),
        "peak_memory_mb": round(max(effort.peak_memory_mb for effort in efforts)),
    }


def _rounded(value: float) -> float | None:
    return float(f"{value:.{SIGNIFICANT_DIGITS}g}") if math.isfinite(value) else None
