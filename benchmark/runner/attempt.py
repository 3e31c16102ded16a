"""One method on one dataset: its jobs, and then its entries."""

import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.errors import InputError
from benchmark.runner import codec, predictions
from benchmark.runner.cache import Miss, library_versions
from benchmark.runner.job import Fit, Job, Lesson, Outcome, Report
from benchmark.runner.plan import Plan
from benchmark.runner.protocol import Exam, Question
from benchmark.runner.scoring import mark
from benchmark.runner.spec import MethodSpec, summary_of
from benchmark.source_hash import own_hash, source_hash
from leaderboard.cards import DatasetCard, TaskCard
from leaderboard.entry import Entry


@dataclass(frozen=True)
class Result:
    entry: Entry
    predictions: Path | None = None
    """The saved predictions, in the cache."""
    log: str = ""

    @property
    def has_failures(self) -> bool:
        return self.entry.status != "unsupported" and bool(self.entry.reason)


@dataclass
class Attempt:
    method: MethodSpec
    exams: Sequence[Exam]
    """Those of one dataset that the method has an output for; at least one."""
    plan: Plan
    reports: dict[int, Report] = field(default_factory=dict)
    """By fold, filled in as its jobs end."""

    def __post_init__(self) -> None:
        first = self.exams[0]
        self.store, self.cache, self.recordings = first.store, first.store.cache, first.recordings
        self.fits = [self._fit(fold.training) for fold in first.folds]
        self.questions = {
            exam.task.name: exam.questions(self.method.kind, self.plan.swap_radars)
            for exam in self.exams
            if not exam.obstacle(self.method)
        }

    def job(self, fold: int) -> Job | None:
        """The calls of this fold that the cache cannot answer, with their signals made ready."""
        fit = self.fits[fold]
        unscored = [exam for exam in self.exams if not self._is_scored(exam)]
        asked = {
            q.call for exam in unscored for q in self.questions[exam.task.name] if q.fold == fold
        }
        calls = [c for c in asked if not self.cache.has("predictions", fit.prediction_key(c))]
        # A call with further inputs hands over an ECG, so those come after all others. Within
        # that they go by hash, an order that says nothing of the subjects.
        calls.sort(key=lambda call: (bool(call.inputs), call.arguments, call.output))
        job = Job(fit, tuple(calls))
        for recording in self.recordings if calls else ():
            if recording.radar in job.signals:
                self.store.ensure(recording)
        return job if calls else None

    def results(self) -> list[Result]:
        return [self._result(exam) for exam in self.exams]

    def _entry(self, exam: Exam, fields: dict[str, Any]) -> Entry:
        header = {
            "task": task_card(exam),
            "dataset": dataset_card(exam),
            "method": self.method.card,
            "profile": self.plan.profile,
            "seed": self.plan.seed,
            "libraries": library_versions(),
        }
        return Entry.model_validate(header | fields)

    def _fit(self, subjects: Sequence[str]) -> Fit:
        taught = [r for r in self.recordings if r.subject in subjects and self.method.trains]
        lessons = tuple(Lesson(r.subject, r.radar, r.references) for r in taught)
        return Fit(self.method, self.plan.profile, self.plan.seed, lessons)

    def _keys(self, exam: Exam) -> tuple[str, str]:
        """Of the exam's saved predictions, and of its scores."""
        asked = [
            (q.label, q.recording.subject, q.recording.references, self._prediction_key(q))
            for q in self.questions[exam.task.name]
        ]
        answers = codec.digest(asked)
        # Of the runner only these two files decide a score, once the predictions are made.
        scorer = (source_hash(type(exam.task)), own_hash(mark), own_hash(Exam))
        return answers, codec.digest(answers, scorer, self.store.dataset.traces)

    def _prediction_key(self, question: Question) -> str:
        return self.fits[question.fold].prediction_key(question.call)

    def _is_scored(self, exam: Exam) -> bool:
        if exam.task.name not in self.questions:
            return True
        return all(self.cache.has("scores", key) for key in self._keys(exam))

    def _result(self, exam: Exam) -> Result:
        if exam.task.name not in self.questions:
            reason = exam.obstacle(self.method)
            return Result(self._entry(exam, {"status": "unsupported", "reason": reason}))
        answers_key, scores_key = self._keys(exam)
        log = "".join(report.log for _, report in sorted(self.reports.items()))
        try:
            fields = self.cache.get("scores", scores_key) if self._is_scored(exam) else None
            entry = self._entry(exam, fields or self._score(exam, answers_key, scores_key))
        except (OSError, InputError):
            raise
        except Exception as error:
            # An output that no check foresaw, such as an absurd rate, fails its method alone.
            reason = f"its output could not be scored: {type(error).__name__}: {error}"[:300]
            entry = self._entry(exam, {"status": "failed", "reason": reason})
            log += traceback.format_exc()
        return Result(entry, self.cache.path("scores", answers_key) if entry.scores else None, log)

    def _score(self, exam: Exam, answers_key: str, scores_key: str) -> dict[str, Any]:
        questions = self.questions[exam.task.name]
        outcomes = {question.label: self._outcome(question) for question in questions}
        saved = predictions.as_saved(outcomes)
        fields = mark(exam, questions, outcomes) | {"predictions_hash": codec.digest(saved)}
        self.cache.put("scores", answers_key, saved)
        # A failure may be the machine's, so it is tried again by the next run.
        if not any(outcome.failure for outcome in outcomes.values()):
            self.cache.put("scores", scores_key, fields)
        return fields

    def _outcome(self, question: Question) -> Outcome:
        failures = self.reports.get(question.fold, Report()).failures
        if question.call in failures:
            return Outcome(failure=failures[question.call])
        try:
            return self.cache.get("predictions", self._prediction_key(question))
        except Miss:
            return Outcome(failure="its prediction was removed from the cache during the run")


def task_card(exam: Exam) -> TaskCard:
    task = exam.task
    return TaskCard(
        name=task.name,
        version=task.version,
        title=task.title,
        summary=summary_of(type(task)),
        metrics=tuple(task.metrics),
    )


def dataset_card(exam: Exam) -> DatasetCard:
    dataset, recordings = exam.store.dataset, exam.recordings
    return DatasetCard(
        name=dataset.name,
        version=dataset.version,
        tier=dataset.tier,
        summary=dataset.summary,
        credit=dataset.credit,
        caveat=dataset.caveats.get(exam.task.name, ""),
        fingerprint=codec.digest(sorted((r.subject, r.fingerprint) for r in recordings)),
        subjects=tuple(sorted({recording.subject for recording in recordings})),
        recordings=len(recordings),
        duration_s=round(sum(recording.facts.duration_s for recording in recordings), 1),
    )
