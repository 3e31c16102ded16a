"""One method at work on one capture: its training, its calibration and its outputs."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.captures import calibration, fitting
from benchmark.captures.blocks import TIME_DECIMALS, Block, merged
from benchmark.captures.output_tables import RATE
from benchmark.errors import InputError, Unsupported
from benchmark.learning.pretrained import Pretrained
from benchmark.method import Method
from benchmark.plugins.discovery import tasks_by_output
from benchmark.plugins.needs import RadarFacts, needs_of, unmet
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_NAMES, Recording
from benchmark.runner.execution.worker import as_data
from benchmark.system.files import NO_SPACE
from benchmark.system.stage_memory import stages_in_memory
from benchmark.task import Task


def tasks_of(cls: type[Method]) -> dict[str, Task[Any]]:
    """The tasks in which the method is given only the radar, by the name of their output."""
    tasks = {
        output: task
        for output, task in tasks_by_output().items()
        if output in (*REFERENCE_NAMES, RATE)
        and (getattr(cls, output, None) or getattr(cls, task.fallback_output, None))
    }
    if cls.kind == "oracle" or cls.needs.on_chip_rate or not tasks:
        needed = "the truth" if cls.kind == "oracle" else "more than a radar"
        raise InputError(
            f"{cls.name} must be given {needed}, so it cannot predict from a capture.\n"
            "  Choose a method with beats, a rate, scg, ecg or fiducials: `list` shows them."
        )
    return tasks


@dataclass
class MethodRun:
    """An output that the method declines or fails at is noted, and is not asked for again."""

    method: Method
    tasks: dict[str, Task[Any]]
    """The task of each output that the method is to compute."""
    skipped: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    delays_s: dict[str, float] = field(default_factory=dict)

    @property
    def remaining(self) -> list[str]:
        return [name for name in self.tasks if name not in self.skipped | self.failed]

    def skip_unmet(self, radars: list[Radar], references: Collection[str]) -> None:
        """Skip the outputs that these radars and kinds of training reference do not allow."""
        facts = [RadarFacts.of(radar) for radar in radars]
        for name in self.remaining:
            if reason := unmet(needs_of(type(self.method), name), facts, references):
                self.skipped[name] = reason

    def train(self, radar: Radar, data: Path | None, capture: Path) -> str:
        """Fit the method on `data`, or on the simulator if it must be. Says what was done."""
        method, cls = self.method, type(self.method)
        lacks_weights = isinstance(method, Pretrained) and not method.has_shipped_sizes
        if self.remaining and data and cls.fit is not Method.fit:
            training_set = fitting.folder_training_set(data, method.profile, capture)
        elif any(needs_of(cls, name).training or lacks_weights for name in self.remaining):
            training_set = fitting.simulated_training_set(radar, method.profile)
        else:
            return ""
        self.skip_unmet([each.radar for each in training_set.recordings], training_set.references)
        if not self.remaining:
            return ""
        with self._noting(*self.remaining):
            fitting.fit(method, training_set)
        return f"Trained at the {method.profile} profile on {training_set.source}."

    def check_reference(self, reference: Path, person: Recording) -> None:
        """Compare it with the beats that the method finds before calibration."""
        beats = {name: self.tasks[name] for name in self.remaining if name == "beats"}
        trial = replace(self, tasks=beats, skipped={}, failed={})
        calibration.require_fit(reference, person, trial.block(person.radar))

    def calibrate(self, person: Recording) -> None:
        """Call `calibrate`, and then fit each output's delay, as the calibrated track does."""
        with self._noting(*self.remaining):
            self.method.calibrate(person)
        delays_s = calibration.delays_s(self.tasks, self.block(person.radar).outputs, person)
        self.delays_s = {name: round(delay_s, TIME_DECIMALS) for name, delay_s in delays_s.items()}

    def block(self, radar: Radar) -> Block:
        """Each remaining output, and what the method says of its own certainty."""
        method: Any = self.method
        wanted, outputs, confidence = self.remaining, {}, None
        unreadable_s: FloatArray = np.empty((0, 2))
        with stages_in_memory():
            for name in wanted:
                with self._noting(name):
                    task = self.tasks[name]
                    value = task.accept(as_data(getattr(method, name)(radar)), radar.rate_hz)
                    if name != RATE or not np.isnan(value):
                        outputs[name] = task.advance(value, self.delays_s.get(name, 0.0))
            if "beats" in outputs and getattr(method, "beat_confidence", None):
                confidence = np.full(len(outputs["beats"]), np.nan)
                with self._noting("confidence"):
                    confidence[:] = method.beat_confidence(radar)
            if wanted and getattr(method, "unreadable", None):
                with self._noting("unreadable"):
                    stretches_s = np.asarray(method.unreadable(radar), float)
                    unreadable_s = merged(stretches_s.reshape(-1, 2))
        # The stretches lie between the beats, so their inner edges have to move with the beats.
        inner = (unreadable_s > 0) & (unreadable_s < radar.duration_s)
        unreadable_s[inner] -= self.delays_s.get("beats", 0.0)
        return Block(0.0, radar.duration_s, outputs, confidence, unreadable_s)

    @contextmanager
    def _noting(self, *outputs: str) -> Iterator[None]:
        """A method's fault costs these outputs, and not its others."""
        try:
            yield
        except Unsupported as reason:
            self.skipped |= dict.fromkeys(outputs, f"declined: {reason}")
        except Exception as error:
            if isinstance(error, OSError) and error.errno in NO_SPACE:
                raise
            self.failed |= dict.fromkeys(outputs, f"{type(error).__name__}: {error}"[:300])
