"""One method on one dataset: its jobs, and then its entries."""

import traceback
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.plugins.needs import radar_in_words
from benchmark.plugins.source_hash import own_hash, source_hash
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Miss, Section, library_versions
from benchmark.runner.caching.reads import Reads, are_current, state_of
from benchmark.runner.caching.recordings import Stored
from benchmark.runner.fitted.folds import FoldFit
from benchmark.runner.planning.job import Fit, Job, Outcome, Report
from benchmark.runner.planning.plan import Plan
from benchmark.runner.planning.protocol import Evaluation, Request, as_example
from benchmark.runner.planning.spec import MethodSpec, summary_of
from benchmark.runner.planning.track import Track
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
    """One dataset's evaluations for which the method has an output. There is at least one."""
    plan: Plan
    reports: dict[int, Report] = field(default_factory=dict)
    """Each fold's report, added when its job ends."""
    repeat: int = 0
    """Which of the plan's training seeds it is."""

    def __post_init__(self) -> None:
        first = self.evaluations[0]
        self.store, self.cache = first.store, first.store.cache
        self.name = first.track.label(self.store.dataset.name)
        self.recordings = [
            *first.recordings,
            *(first.track.training or ()),
            *first.track.calibrations.values(),
        ]
        self._state_of = cache(state_of)
        self._reads: dict[str, Reads] = {}
        self.fits = [self._fit(first.training_set(fold)) for fold in first.folds]
        self.requests = {
            each.task.name: each.requests(
                each.task.card_of(self.method.card).kind, self.plan.swap_radars, self.method
            )
            for each in self.evaluations
            if not each.unmet_need(self.method)
        }
        self._scores = {
            each.task.name: self._cached_scores(each)
            for each in self.evaluations
            if each.task.name in self.requests
        }

    def job(self, fold: int) -> Job | None:
        """The calls of this fold that the cache cannot answer, with their signals made ready."""
        fit = self.fits[fold]
        unscored = [self.requests[task] for task, fields in self._scores.items() if not fields]
        asked = {q.call for requests in unscored for q in requests if q.fold == fold}
        calls = [call for call in asked if not self._is_answered(fit.prediction_key(call))]
        # A call with further inputs hands over an ECG, so those come after all others. Within
        # that they go by hash, an order that says nothing of the subjects.
        calls.sort(key=lambda c: (bool(c.inputs), c.arguments, c.output, repr(c.calibration)))
        job = Job(fit, tuple(calls))
        signals = job.signals if calls else ()
        for recording in self.recordings:
            if recording.radar in signals:
                self.store.ensure(recording)
        return job if calls else None

    def results(self) -> list[Result]:
        return [self._result(evaluation) for evaluation in self.evaluations]

    def reads(self) -> Reads | None:
        """What its cached scores rest on besides their keys; None if some were not cached."""
        if self._reads.keys() != self.requests.keys():
            return None
        return tuple(read for reads in self._reads.values() for read in reads)

    def fold_fits(self, loaded: Mapping[str, type[Method]]) -> Iterator[FoldFit]:
        """The folds in which it is fitted. `loaded` has the methods that were given in memory."""
        first = self.evaluations[0]
        source = first.track.trained_on or self.store.dataset.name
        for index, (fit, fold) in enumerate(zip(self.fits, first.folds, strict=True)):
            calls = [q.call for own in self.requests.values() for q in own if q.fold == index]
            if fit.training and calls:
                training, cls = first.training_set(fold), loaded.get(self.method.name)
                yield FoldFit(fit, self.cache, self.name, index + 1, source, training, calls, cls)

    def _entry(self, evaluation: Evaluation, fields: dict[str, Any]) -> Entry:
        header = {
            "task": task_card(evaluation),
            "dataset": dataset_card(evaluation),
            "method": evaluation.task.card_of(self.method.card),
            "profile": self.plan.profile,
            "seed": self.plan.seed,
            "libraries": library_versions(),
            "device": self.plan.device,
        }
        return Entry.model_validate(header | fields)

    def _fit(self, training: Sequence[Stored]) -> Fit:
        plan, examples = self.plan, tuple(map(as_example, training if self.method.trains else ()))
        seed, nonce = plan.seed + self.repeat, uuid.uuid4().hex if plan.debug else ""
        return Fit(self.method, plan.profile, seed, examples, device=plan.device, nonce=nonce)

    def _scores_key(self, evaluation: Evaluation) -> str:
        asked = [
            (q.label, q.recording.subject, q.recording.references, self._prediction_key(q))
            for q in self.requests[evaluation.task.name]
        ]
        # Of the runner only these files decide a score, once the predictions are made.
        deciding = (score_outcomes, Evaluation, Track, type(evaluation.track))
        code = (source_hash(type(evaluation.task)), *map(own_hash, deciding))
        setting = (self.store.dataset.traces, evaluation.track.full_name)
        return codec.digest(asked, code, setting)

    def _prediction_key(self, request: Request) -> str:
        return self.fits[request.fold].prediction_key(request.call)

    def _cached_scores(self, evaluation: Evaluation) -> dict[str, Any] | None:
        with suppress(Miss):
            fields, reads = self.cache.get("scores", key := self._scores_key(evaluation))
            whole = self.cache.has("scores", fields["predictions_hash"])
            if self._is_current("scores", key, reads) and whole:
                self._reads[evaluation.task.name] = reads
                return fields
        return None

    def _is_answered(self, key: str) -> bool:
        with suppress(Miss):
            return self._is_current("predictions", key, self.cache.get("predictions", key).reads)
        return False

    def _is_current(self, section: Section, key: str, reads: Reads) -> bool:
        if not (current := are_current(reads, self._state_of)):
            self.cache.discard(section, key)
        return current

    def _result(self, evaluation: Evaluation) -> Result:
        if evaluation.task.name not in self.requests:
            reason = evaluation.unmet_need(self.method)
            return Result(self._entry(evaluation, {"status": "unsupported", "reason": reason}))
        log = "".join(report.log for _, report in sorted(self.reports.items()))
        try:
            fields = self._scores[evaluation.task.name] or self._score(evaluation)
            entry = self._entry(evaluation, fields)
        except (OSError, InputError):
            raise
        except Exception as error:
            # An output that no check foresaw, such as an absurd rate, fails its method alone.
            reason = f"its output could not be scored: {type(error).__name__}: {error}"[:300]
            entry = self._entry(evaluation, {"status": "failed", "reason": reason})
            log += traceback.format_exc()
        saved = self.cache.path("scores", entry.predictions_hash) if entry.scores else None
        return Result(entry, saved, log)

    def _score(self, evaluation: Evaluation) -> dict[str, Any]:
        requests = self.requests[evaluation.task.name]
        outcomes = {request.label: self._outcome(request) for request in requests}
        saved = predictions.as_saved(outcomes)
        fields = score_outcomes(evaluation, requests, outcomes)
        fields["predictions_hash"] = codec.digest(saved)
        self.cache.put("scores", fields["predictions_hash"], saved)
        # A failure may be the machine's, so it is tried again by the next run.
        if not any(outcome.failure for outcome in outcomes.values()):
            reads = tuple(sorted({read for outcome in outcomes.values() for read in outcome.reads}))
            self.cache.put("scores", self._scores_key(evaluation), (fields, reads))
            self._reads[evaluation.task.name] = reads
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
    dataset, recordings, track = evaluation.store.dataset, evaluation.recordings, evaluation.track
    sets = [recordings] if track.training is None else [recordings, track.training]
    unusable_s, ecg_s = map(sum, zip(*(recording.ecg_s for recording in recordings), strict=True))
    # A limit of the reference for `beats` also holds for the tasks that are entered through it.
    caveat = dataset.caveats.get(evaluation.task.name) or dataset.caveats.get(
        evaluation.task.output, ""
    )
    return DatasetCard(
        name=track.label(dataset.name),
        version=dataset.version,
        tier=dataset.tier,
        summary=dataset.summary,
        credit=dataset.credit,
        caveat=" ".join([caveat, *evaluation.doubts]).strip(),
        fingerprint=codec.digest(*(sorted((r.subject, r.fingerprint) for r in s) for s in sets)),
        subjects=tuple(sorted({recording.subject for recording in recordings})),
        recordings=len(recordings),
        duration_s=round(sum(recording.facts.duration_s for recording in recordings), 1),
        licence=dataset.licence,
        hardware=dataset.hardware or radar_in_words(recordings[0].facts),
        track=track.name,
        trained_on=track.trained_on,
        unscored_pct=round(100 * unusable_s / ecg_s, 2) if ecg_s else 0.0,
        left_out=dict(track.left_out),
    )
