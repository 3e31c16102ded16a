"""Does a job, inside the supervised process that the method runs in."""

import copy
import os
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmark import progress
from benchmark.errors import Unsupported
from benchmark.method import Method
from benchmark.plugins.source_hash import source_hash
from benchmark.recording import Recording, Waveform
from benchmark.runner.caching.cache import Cache, CacheUnwritable
from benchmark.runner.caching.memo import StageMemo
from benchmark.runner.caching.models import fit_or_restore, seed_global_generators
from benchmark.runner.caching.reads import Recorder
from benchmark.runner.execution.fit_progress import forwarded
from benchmark.runner.fitted.folds import keep_networks
from benchmark.runner.planning.job import (
    FIT_FAILED,
    Call,
    Effort,
    Fit,
    Job,
    Outcome,
    TrainingExample,
    by_calibration,
)
from benchmark.runner.planning.track import fed_output_of, open_track
from benchmark.runner.processes.child import Send
from benchmark.stages import stages_through
from benchmark.system.devices import on_device
from leaderboard.entries.tracks import default_track


def work(request: tuple[Job, Cache], send: Send) -> None:
    job, cache = request
    recorder = Recorder(job.fit.method.files, [cache.folder])
    recorder.install()
    memo = StageMemo(cache, recorder)
    try:
        shown = forwarded(lambda *content: send("progress", content))
        with stages_through(memo), on_device(job.fit.device), shown:
            Worker(job.fit, cache, memo.clock_s, send, recorder).answer(job.calls)
    except CacheUnwritable as error:
        send("unwritable", (error.errno, error.strerror, error.filename))


@dataclass
class Worker:
    fit: Fit
    cache: Cache
    clock_s: Callable[[], float] = time.process_time
    send: Send = lambda topic, content: None
    recorder: Recorder = field(default_factory=Recorder)
    debugged: type[Method] | None = None
    """The method's class, if this is the user's own process. Its errors are then raised."""

    def answer(self, calls: Sequence[Call]) -> None:
        fitted, groups = self._guarded(self._created), by_calibration(calls)
        if self.fit.training and not (fitted.failure or fitted.unsupported):
            fitted = self._guarded(self._fitted, fitted.output, prefix=FIT_FAILED)
        for group in groups:
            if len(groups) == 1 or self.debugged:
                self._answer(fitted, group)
            else:
                _in_a_fork(partial(self._answer, fitted, group))

    def _answer(self, fitted: Outcome, calls: Sequence[Call]) -> None:
        if calls[0].calibration and not (fitted.failure or fitted.unsupported):
            self.send("step", calls[0])
            example = calls[0].calibration
            fitted = self._guarded(self._calibrated, fitted, example, prefix="`calibrate` ")
        for done, call in enumerate(calls):
            outcome = fitted
            self.send("step", call)
            if not (fitted.failure or fitted.unsupported):
                progress.announce("predicting", done, len(calls))
                outcome = self._guarded(self._predict, fitted, call)
            if not outcome.failure:
                outcome = replace(outcome, reads=self.recorder.reads())
                if fed_output_of(call.track):
                    self.send("followed", outcome)
                else:
                    self.cache.put("predictions", self.fit.prediction_key(call), outcome)
            self.send("answered", (call, outcome.failure))

    def _guarded(
        self, action: Callable[..., Outcome], *arguments: Any, prefix: str = ""
    ) -> Outcome:
        try:
            return action(*arguments)
        except CacheUnwritable:
            raise
        except Unsupported as reason:
            return Outcome(unsupported=str(reason) or "declined without a reason")
        except (Exception, SystemExit) as error:
            if self.debugged:
                raise
            traceback.print_exc()
            return Outcome(failure=f"{prefix}raised {type(error).__name__}: {error}"[:300])

    def _created(self) -> Outcome:
        """The method before its fit, as the outcome's output."""
        self.send("step", "import")
        spec = self.fit.method
        with self.recorder.recording():
            cls = self.debugged or spec.load()
            method = cls.create(self.fit.profile, self.fit.seed)
        if not (spec.packed or self.debugged) and source_hash(cls) != spec.card.source_hash:
            raise RuntimeError("its code here differs from the code that the run started with")
        parameters = 0 if self.fit.training else int(method.parameter_count())
        return Outcome(method, fit_effort=Effort(parameters=parameters))

    def _fitted(self, method: Method) -> Outcome:
        train = partial(self._train, method)
        effort = fit_or_restore(method, self.cache, self.fit.key, train, self.recorder)
        if not self.cache.has("models", self.fit.key):
            keep_networks(method, self.fit, self.cache)
        return Outcome(method, fit_effort=effort)

    def _train(self, method: Method) -> Effort:
        recordings = [self._recording(example) for example in self.fit.training]
        self.send("step", "fit")
        with progress.recorded_losses() as curve:
            _, effort = self._measure(method, method.fit, recordings)
        losses = np.array(curve, float)
        return replace(effort, parameters=int(method.parameter_count()), losses=losses)

    def _calibrated(self, fitted: Outcome, example: TrainingExample) -> Outcome:
        method = _copied(fitted.output)
        _, effort = self._measure(method, method.calibrate, self._recording(example))
        reports = fitted.fit_effort.reports + effort.reports
        return Outcome(method, fit_effort=replace(fitted.fit_effort, reports=reports))

    def _recording(self, example: TrainingExample) -> Recording:
        radar, truth = (self.cache.get("signals", k) for k in (example.radar, example.references))
        return truth.recording(example.subject, radar)

    def _predict(self, fitted: Outcome, call: Call) -> Outcome:
        # A copy a call, so that no test recording can shape the answer for another.
        method = _copied(fitted.output)
        track = open_track(call.track or default_track().name)
        caller: Callable[[], Any] = partial(track.follow, method, partial(self.send, "question"))
        if not track.fed_output:
            load = partial(self._arguments, call)
            caller = track.caller(method, call.output, load)
        output, effort = self._measure(method, caller)
        return Outcome(as_data(output), effort=effort, fit_effort=fitted.fit_effort)

    def _arguments(self, call: Call) -> list[Any]:
        return [self.cache.get("signals", key) for key in call.arguments]

    def _measure(
        self, method: Method, function: Callable[..., Any], *arguments: Any
    ) -> tuple[Any, Effort]:
        seed_global_generators(self.fit.seed)
        started_s = self.clock_s()
        with self.recorder.recording():
            result = function(*arguments)
        cpu_s = self.clock_s() - started_s
        reports = tuple(
            (str(name), value if isinstance(value, str) else float(value))
            for name, value in vars(method).pop("_reports", [])
        )
        return result, Effort(cpu_s, _peak_memory_mb(), reports)


def _copied(method: Method) -> Method:
    with suppress(TypeError, RuntimeError, copy.Error):
        return copy.deepcopy(method)
    return copy.copy(method)


def _in_a_fork(action: Callable[[], None]) -> None:
    """Run `action` in a fork, so that one subject's calibration cannot affect the next."""
    if pid := os.fork():
        if status := os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]):
            # The supervisor names the cause by how this process ends.
            os.kill(os.getpid(), -status) if status < 0 else os._exit(status)
        return
    try:
        action()
        os._exit(0)
    finally:
        traceback.print_exc()
        os._exit(1)


def as_data(output: Any) -> Any:
    """An output with its tensors, series and lists turned into arrays."""
    if isinstance(output, Waveform):
        rate_hz, start_s = float(output.rate_hz), float(output.start_s)
        return Waveform(as_data(output.values), rate_hz, start_s, tuple(map(str, output.leads)))
    if isinstance(output, Mapping) or hasattr(output, "columns"):
        return {str(name): as_data(value) for name, value in output.items()}
    if output is None:
        return None
    array = np.asarray(output.detach().cpu() if hasattr(output, "detach") else output)
    if array.dtype.hasobject:
        raise TypeError(f"it returned a {type(output).__name__} that does not hold plain numbers")
    return array if array.ndim else array.item()


def _peak_memory_mb() -> float:
    """The process's high-water mark where the system keeps one, else its present size."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    memory = psutil.Process().memory_info()
    return getattr(memory, "peak_wset", memory.rss) / 1e6
