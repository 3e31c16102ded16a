"""One method on one dataset: its jobs, and then its entries."""

import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.errors import InputError
from benchmark.plugins.source_hash import own_hash, source_hash
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Miss, library_versions
from benchmark.runner.planning.job import Fit, Job, Outcome, Report, TrainingExample
from benchmark.runner.planning.plan import Plan
from benchmark.runner.planning.protocol import Evaluation, Request
from benchmark.runner.planning.spec import MethodSpec, summary_of
from benchmark.runner.scoring import predictions
from benchmark.runner.scoring.scores import score_outcomes
from leaderboard.entries.cards import DatasetCard, TaskCard
from leaderboard.entries.entry import Entry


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
class MethodRun:
    method: MethodSpec
    evaluations: Sequence[Evaluation]
    """Those of one dataset that the method has an output for; at least one."""
    plan: Plan
    reports: dict[int, Report] = field(default_factory=dict)
    """By fold, filled in as its jobs end."""

    def __post_init__(self) -> None:
        first = self.evaluations[0]
        self.store, self.cache, self.recordings = first.store, first.store.cache, first.recordings
        self.fits = [self._fit(fold.training) for fold in first.folds]
        self.requests = {
            evaluation.task.name: evaluation.requests(self.method.kind, self.plan.swap_radars)
            for evaluation in self.evaluations
            if not evaluation.unmet_need(self.method)
        }

    def job(self, fold: int) -> Job | None:
        """The calls of this fold that the cache cannot answer, with their signals made ready."""
        fit = self.fits[fold]
        unscored = [
            evaluation for evaluation in self.evaluations if not self._is_scored(evaluation)
        ]
        asked = {
            q.call
            for evaluation in unscored
            for q in self.requests[evaluation.task.name]
            if q.fold == fold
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
        return [self._result(evaluation) for evaluation in self.evaluations]

    def _entry(self, evaluation: Evaluation, fields: dict[str, Any]) -> Entry:
        header = {
            "task": task_card(evaluation),
            "dataset": dataset_card(evaluation),
            "method": self.method.card,
            "profile": self.plan.profile,
            "seed": self.plan.seed,
            "libraries": library_versions(),
        }
        return Entry.model_validate(header | fields)

    def _fit(self, subjects: Sequence[str]) -> Fit:
        training = [r for r in self.recordings if r.subject in subjects and self.method.trains]
        examples = tuple(TrainingExample(r.subject, r.radar, r.references) for r in training)
        return Fit(self.method, self.plan.profile, self.plan.seed, examples)

    def _keys(self, evaluation: Evaluation) -> tuple[str, str]:
        """Of the evaluation's saved predictions, and of its scores."""
        asked = [
            (q.label, q.recording.subject, q.recording.references, self._prediction_key(q))
            for q in self.requests[evaluation.task.name]
        ]
        answers = codec.digest(asked)
        # Of the runner only these two files decide a score, once the predictions are made.
        scorer = (
            source_hash(type(evaluation.task)),
            own_hash(score_outcomes),
            own_hash(Evaluation),
        )
        return answers, codec.digest(answers, scorer, self.store.dataset.traces)

    def _prediction_key(self, request: Request) -> str:
        return self.fits[request.fold].prediction_key(request.call)

    def _is_scored(self, evaluation: Evaluation) -> bool:
        if evaluation.task.name not in self.requests:
            return True
        return all(self.cache.has("scores", key) for key in self._keys(evaluation))

    def _result(self, evaluation: Evaluation) -> Result:
        if evaluation.task.name not in self.requests:
            reason = evaluation.unmet_need(self.method)
            return Result(self._entry(evaluation, {"status": "unsupported", "reason": reason}))
        answers_key, scores_key = self._keys(evaluation)
        log = "".join(report.log for _, report in sorted(self.reports.items()))
        try:
            fields = self.cache.get("scores", scores_key) if self._is_scored(evaluation) else None
            entry = self._entry(
                evaluation, fields or self._score(evaluation, answers_key, scores_key)
            )
        except (OSError, InputError):
            raise
        except Exception as error:
            # An output that no check foresaw, such as an absurd rate, fails its method alone.
            reason = f"its output could not be scored: {type(error).__name__}: {error}"[:300]
            entry = self._entry(evaluation, {"status": "failed", "reason": reason})
            log += traceback.format_exc()
        return Result(entry, self.cache.path("scores", answers_key) if entry.scores else None, log)

    def _score(self, evaluation: Evaluation, answers_key: str, scores_key: str) -> dict[str, Any]:
        requests = self.requests[evaluation.task.name]
        outcomes = {request.label: self._outcome(request) for request in requests}
        saved = predictions.as_saved(outcomes)
        fields = score_outcomes(evaluation, requests, outcomes) | {
            "predictions_hash": codec.digest(saved)
        }
        self.cache.put("scores", answers_key, saved)
        # A failure may be the machine's, so it is tried again by the next run.
        if not any(outcome.failure for outcome in outcomes.values()):
            self.cache.put("scores", scores_key, fields)
        return fields

    def _outcome(self, request: Request) -> Outcome:
        failures = self.reports.get(request.fold, Report()).failures
        if request.call in failures:
            return Outcome(failure=failures[request.call])
        try:
            return self.cache.get("predictions", self._prediction_key(request))
        except Miss:
            return Outcome(failure="its prediction was removed from the cache during the run")


def task_card(evaluation: Evaluation) -> TaskCard:
    task = evaluation.task
    return TaskCard(
        name=task.name,
        version=task.version,
        title=task.title,
        summary=summary_of(type(task)),
        metrics=tuple(task.metrics),
    )


def dataset_card(evaluation: Evaluation) -> DatasetCard:
    dataset, recordings = evaluation.store.dataset, evaluation.recordings
    return DatasetCard(
        name=dataset.name,
        version=dataset.version,
        tier=dataset.tier,
        summary=dataset.summary,
        credit=dataset.credit,
        caveat=dataset.caveats.get(evaluation.task.name, ""),
        fingerprint=codec.digest(sorted((r.subject, r.fingerprint) for r in recordings)),
        subjects=tuple(sorted({recording.subject for recording in recordings})),
        recordings=len(recordings),
        duration_s=round(sum(recording.facts.duration_s for recording in recordings), 1),
    )
