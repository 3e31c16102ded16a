"""Gets methods' outputs through the same jobs and cache as `run`, so that no fit is repeated."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from benchmark.datasets.base import Dataset
from benchmark.datasets.simulated import Simulated
from benchmark.errors import InputError
from benchmark.ladders.declaration import SCENES, Answer, Step, Training
from benchmark.plugins.discovery import choose, find_tasks
from benchmark.radar import Radar
from benchmark.runner.caching.cache import Cache
from benchmark.runner.caching.recordings import RecordingStore, Stored
from benchmark.runner.execution.display import Display
from benchmark.runner.execution.local import LocalExecutor
from benchmark.runner.planning.catalogue import Catalogue, select
from benchmark.runner.planning.job import Outcome
from benchmark.runner.planning.plan import Plan, default_jobs
from benchmark.runner.planning.protocol import Evaluation
from benchmark.runner.planning.selection import controls_of
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.planning.track import Track
from benchmark.runner.processes.supervisor import Supervisor
from benchmark.runner.run import in_parallel
from benchmark.runner.scoring.method_run import MethodRun
from benchmark.runner.scoring.scores import AcceptedPredictions
from benchmark.runner.tracks.transfer import Transfer
from benchmark.runner.tracks.unseen import Unseen

TRAINING_SHARE = 2 / 3
"""Fraction of each recording used for training when the same people are trained and tested."""
GAP_S = 1.0


class NotAnswered(Exception):
    """The dataset cannot be read, or the method failed or cannot run on it."""


@dataclass(frozen=True)
class Setting:
    method: str
    task: str
    dataset: str
    training: Training = Step.training
    folds: int | None = None
    scene: str = ""
    """A key of `SCENES`, which changes the conditions of a simulated dataset."""

    @property
    def data_name(self) -> str:
        return "-".join(filter(None, [self.dataset, self.scene]))


class _OnAnyClock(Track):
    """A track that also scores waveforms on a fitted clock, which the boards do not."""

    def knows_delay(self, recording: Stored) -> bool:
        return True


class _OtherPeople(_OnAnyClock, Unseen):
    """The usual cross-validation."""


class _SameRecordings(_OnAnyClock, Transfer):
    """Tests the very recordings that it trains on. It has no board."""

    name = "same-recordings"

    def split(
        self, store: RecordingStore, recordings: Sequence[Stored], training_sets: object
    ) -> Sequence[Stored]:
        self.training = recordings
        return _ever_tested(store, recordings)


class _SamePeople(_OnAnyClock, Transfer):
    """Trains on the start of each recording and tests its end. It has no board."""

    name = "same-people"

    def split(
        self, store: RecordingStore, recordings: Sequence[Stored], training_sets: object
    ) -> Sequence[Stored]:
        cuts = {r: TRAINING_SHARE * r.facts.duration_s for r in recordings}
        self.training = [store.cut(r, 0.0, at_s) for r, at_s in cuts.items()]
        tested = _ever_tested(store, recordings)
        return [store.cut(r, cuts[r] + GAP_S, r.facts.duration_s) for r in tested]


def _ever_tested(store: RecordingStore, recordings: Sequence[Stored]) -> list[Stored]:
    """Leave out the people whom the dataset uses only for training."""
    folds = store.dataset.folds(sorted({r.subject for r in recordings}), seed=0)
    return [r for r in recordings if any(r.subject in fold.test for fold in folds)]


STEP_TRACKS: dict[str, type[Track]] = {
    track.name: track for track in (_OtherPeople, _SamePeople, _SameRecordings)
}
"""The track for each value of `Step.training`."""


@dataclass
class Answers:
    plan: Plan
    catalogue: Catalogue
    datasets: Mapping[str, Callable[[], Dataset]]
    display: Display
    _read: dict[str, tuple[RecordingStore, list[Stored]]] = field(default_factory=dict)
    _found: dict[Setting, dict[Stored, Answer] | NotAnswered] = field(default_factory=dict)

    def method(self, name: str) -> MethodSpec:
        chosen = select(self.catalogue, [name])
        if chosen.broken:
            raise InputError(str(chosen.broken[0]))
        return next(iter(chosen.methods.values()))

    def dataset(self, setting: Setting) -> Dataset:
        dataset = self.datasets[setting.dataset]()
        if setting.scene and isinstance(dataset, Simulated):
            return dataset.changed(setting.data_name, SCENES[setting.scene])
        return dataset

    def control(self, task: str) -> str:
        return next(iter(controls_of([find_tasks()[task]], self.catalogue)))

    def given(self, setting: Setting) -> dict[Stored, Answer]:
        """The answer for each test recording. Raises `NotAnswered` if any recording has none."""
        if setting not in self._found:
            try:
                self._found[setting] = self._ask(setting)
            except NotAnswered as reason:
                self._found[setting] = reason
        if isinstance(found := self._found[setting], NotAnswered):
            raise found
        return found

    def _ask(self, setting: Setting) -> dict[Stored, Answer]:
        method, evaluation = self.method(setting.method), self._evaluation(setting)
        if not evaluation.can_run:
            raise NotAnswered(f"{setting.dataset} has no reference for {setting.task}")
        if reason := evaluation.unmet_need(method):
            raise NotAnswered(f"{method.name} {reason}")
        run = MethodRun(method, [evaluation], replace(self.plan, swap_radars=False))
        requests, failures = run.requests[setting.task], self._execute(run)
        outcomes = {
            q.label: failures.get((q.fold, q.call))
            or run.cache.get("predictions", run.fits[q.fold].prediction_key(q.call))
            for q in requests
        }
        accepted = AcceptedPredictions(evaluation, requests, outcomes)
        tests = [request for request in requests if request.role == "test"]
        if fault := next(filter(None, (accepted.faults.get(q.label) for q in tests)), ""):
            raise NotAnswered(f"{method.name}: {fault}")
        return {
            q.recording: Answer(
                evaluation.task,
                accepted.predictions[q.label],
                case,
                evaluation.store.references(q.recording),
                self.plan.profile,
                partial(_radar, evaluation.store, q.recording),
                partial(self._other, setting, q.recording),
            )
            for q, case in zip(tests, accepted.cases(tests), strict=True)
        }

    def _other(self, setting: Setting, recording: Stored, method: str, task: str) -> Answer:
        return self.given(replace(setting, method=method, task=task))[recording]

    def _execute(self, run: MethodRun) -> dict[tuple[int, object], Outcome]:
        """Fills the cache, and returns the failures by fold and call."""
        supervisor = Supervisor(self.plan.timeout_s)
        executor = LocalExecutor(run.cache, supervisor, self.plan.jobs or default_jobs())
        failures: dict[tuple[int, object], Outcome] = {}

        def do_fold(fold: int) -> None:
            if job := run.job(fold):
                title = f"{run.method.name} on {run.store.dataset.name}, fold {fold + 1}"
                with self.display.job(title) as listen:
                    for call, fault in executor.execute(job, listen).failures.items():
                        failures[fold, call] = Outcome(failure=fault)

        in_parallel(do_fold, range(len(run.fits)), executor.slots, lambda: None, supervisor.stop)
        return failures

    def _evaluation(self, setting: Setting) -> Evaluation:
        store, recordings = self._recordings(setting)
        track = STEP_TRACKS[setting.training]()
        tested = track.split(store, recordings, ())
        subjects = sorted({r.subject for r in tested})
        folds = track.folds(store.dataset, subjects, self.plan.seed)[: setting.folds]
        task = choose("task", setting.task, find_tasks())
        return Evaluation(task, store, tested, folds, self.plan.seed, track)

    def _recordings(self, setting: Setting) -> tuple[RecordingStore, list[Stored]]:
        if (name := setting.data_name) not in self._read:
            store = RecordingStore(self.dataset(setting), Cache(self.plan.cache))
            try:
                items, threads = store.dataset.items(), self.plan.jobs or default_jobs()
                with self.display.counter(f"Reading {name}", len(items)) as advance:
                    self._read[name] = store, in_parallel(store.store, items, threads, advance)
            except InputError as error:
                raise NotAnswered(str(error)) from error
        return self._read[name]


def _radar(store: RecordingStore, recording: Stored) -> Radar:
    store.ensure(recording)
    return store.cache.get("signals", recording.radar)
