"""The work sent to a method's process: one fit, then calls of its outputs.

A job names the training subjects' references, and of a test recording the radar alone. In
the calibrated track it also names the first 30 s of each test subject.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from benchmark.profiles import Profile
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import library_versions
from benchmark.runner.caching.reads import Reads
from benchmark.runner.planning.spec import MethodSpec

FIT_FAILED = "`fit` "
"""How the failure of every call begins when the fault was in their fit."""


@dataclass(frozen=True)
class TrainingExample:
    """A training recording, by keys on the `signals` section."""

    subject: str
    radar: str
    references: str


@dataclass(frozen=True)
class Call:
    """One call of an output. Its arguments are keys on the cache's `signals` section."""

    output: str
    radar: str
    inputs: tuple[str, ...] = ()
    truth: tuple[str, ...] = ()
    """The references that an oracle is given. It is empty for every other method."""
    calibration: TrainingExample | None = None
    """What a copy of the fitted method is calibrated on first."""
    track: str = ""
    track_hash: str = ""
    """`track` and `track_hash` identify a track that calls methods in its own way."""

    @property
    def arguments(self) -> tuple[str, ...]:
        return (self.radar, *self.inputs, *self.truth)


def by_calibration(calls: Sequence[Call]) -> list[list[Call]]:
    """The calls that may share a process: those of one subject's calibration, or of none."""
    calibrations = dict.fromkeys(call.calibration for call in calls)
    return [[call for call in calls if call.calibration == each] for each in calibrations]


@dataclass(frozen=True)
class Fit:
    method: MethodSpec
    profile: Profile
    seed: int
    training: tuple[TrainingExample, ...]
    """The training recordings. A method with no `fit` has none, and is run once for all folds."""
    libraries: dict[str, str] = field(default_factory=library_versions)
    """Library versions of the planning machine, so that a cluster's workers use the same keys."""
    device: str = "cpu"
    nonce: str = ""
    """Set to keep its results apart from all that are cached."""

    @cached_property
    def key(self) -> str:
        method = (self.method.name, self.method.description["source_hash"])
        setting = (self.libraries, self.device, self.nonce)
        return codec.digest(method, setting, self.profile, self.seed, self.training)

    @property
    def networks_key(self) -> str:
        """The cache key of the fitted state, if that state is not plain data."""
        return codec.digest(self.key, "networks")

    def prediction_key(self, call: Call) -> str:
        return codec.digest(self.key, call)


@dataclass(frozen=True)
class Job:
    fit: Fit
    calls: tuple[Call, ...]

    @property
    def signals(self) -> set[str]:
        examples = [*self.fit.training, *filter(None, (call.calibration for call in self.calls))]
        known = {key for example in examples for key in (example.radar, example.references)}
        return known | {key for call in self.calls for key in call.arguments}


@dataclass(frozen=True)
class Effort:
    """What a fit or a call cost, and what the method reported during it."""

    cpu_s: float = 0.0
    peak_memory_mb: float = 0.0
    reports: tuple[tuple[str, float | str], ...] = ()
    parameters: int = 0
    losses: Any = ()
    """An array with one row for each `progress.Loss` that a fit announced."""


@dataclass(frozen=True)
class Outcome:
    """The result of a call: an output, or the method's reason for declining, or a failure."""

    output: Any = None
    unsupported: str = ""
    failure: str = ""
    effort: Effort = Effort()
    fit_effort: Effort = Effort()
    reads: Reads = ()


@dataclass
class Report:
    """What became of a job. Every call that did not fail has its outcome in the cache."""

    failures: dict[Call, str] = field(default_factory=dict)
    log: str = ""
