"""Pre-training on other datasets. It is declared on the leaderboard and excludes test subjects."""

import os
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from benchmark.errors import InputError, Unsupported
from benchmark.kit.method import NetworkMethod
from benchmark.kit.model import Model
from benchmark.profiles import Profile
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform
from benchmark.runner.caching.codec import NotData, digest
from benchmark.stages import cached_stage

Source: TypeAlias = str | os.PathLike[str]
MethodClass = TypeVar("MethodClass", bound=type[NetworkMethod])

FIRST_BEATS = 5
"""Number of beats that identify a subject who also appears with another simulated radar."""


def pretrained_on(*sources: Source, steps: int = 2000) -> Callable[[MethodClass], MethodClass]:
    """A class decorator that pre-trains a `NetworkMethod`, so that its `fit` fine-tunes.

    It adds the datasets to the method's `outside_data`, which the leaderboard shows. A run
    pre-trains once and reuses the weights in every fold. The method is not scored on data that it
    was pre-trained on: its cell gives that reason instead.

    Parameters
    ----------
    *sources : str or path
        Names of datasets, or folders that hold `recordings.csv`. All their subjects are used.
    steps : int
        Pre-training steps at the `standard` profile. The method's own `steps` fine-tune.

    Returns
    -------
    callable
        The decorator. It changes the class in place.

    Examples
    --------
    >>> from precordia.training import NetworkMethod, pretrained_on
    >>> @pretrained_on("sim", "replay-vhd")
    ... class Mine(NetworkMethod):
    ...     name = "mine"
    >>> Mine.outside_data
    'Pre-trained on sim and replay-vhd, for 2,000 steps at the standard profile.'
    """
    if not sources or not all(isinstance(source, str | os.PathLike) for source in sources):
        raise InputError('pretrained_on takes names or folders.\n  Write pretrained_on("sim").')
    names = " and ".join(Path(source).resolve().name for source in sources)
    overlap = f"it was pre-trained on these people, in {names}"

    def start(self: NetworkMethod, recordings: Sequence[Recording]) -> Model:
        outside = [one for source in sources for one in _recordings(source, self.profile)]
        known = {mark for one in outside for mark in _fingerprints(one)}
        if any(known & _fingerprints(one) for one in recordings):
            raise Unsupported(overlap)
        vars(self)["_pretraining_marks"] = sorted(known)
        return _pretrained(self, outside, steps)

    def decorate(cls: MethodClass) -> MethodClass:
        if not issubclass(cls, NetworkMethod):
            raise InputError(f"pretrained_on needs a NetworkMethod, and {cls.__name__} is not one.")
        if cls._start is not NetworkMethod._start:
            raise InputError(
                f"{cls.__name__} is pre-trained already.\n  List all datasets at once."
            )
        unguarded = cls.predict

        @wraps(unguarded)
        def predict(self: NetworkMethod, radar: Radar) -> Waveform:
            # In the transfer track, `fit` sees nothing of the dataset that is scored.
            if digest(radar.profiles) in vars(self).get("_pretraining_marks", ()):
                raise Unsupported(overlap)
            return unguarded(self, radar)

        sentence = f"Pre-trained on {names}, for {steps:,} steps at the standard profile."
        cls.outside_data = f"{cls.outside_data} {sentence}".strip()
        cls._start, cls.predict = start, predict  # type: ignore[method-assign]
        return cls

    return decorate


def _recordings(source: Source, profile: Profile) -> list[Recording]:
    from benchmark.plugins.discovery import find_datasets
    from benchmark.runner.planning.plan import open_datasets

    path = Path(source).expanduser()
    is_name = source == path.name and (source in find_datasets() or not path.exists())
    [dataset] = open_datasets([path.name] * is_name, [path] * (not is_name), profile)
    return [dataset.load(item) for item in dataset.items()]


def _fingerprints(recording: Recording) -> set[str]:
    """Hashes by which the same recording is recognised in another dataset."""
    beats = np.zeros(0) if recording.beats is None else recording.beats[:FIRST_BEATS]
    return {digest(recording.radar.profiles), *[digest(beats)] * (len(beats) == FIRST_BEATS)}


def _pretrained(method: NetworkMethod, recordings: list[Recording], steps: int) -> Model:
    @cached_stage
    def stage(*identity: Any) -> Model:
        return method._trained(recordings, steps, None)

    settings = (method.signals, method.augmentation, method.validation_share, method.seed)
    try:
        identity = digest(settings, method._budget(steps), recordings)
    except NotData:
        # A subclass of `Signals` that a notebook defines cannot be stored.
        return method._trained(recordings, steps, None)
    return stage(identity, _first_step(method, recordings))


def _first_step(method: NetworkMethod, recordings: list[Recording]) -> list[Any]:
    """The initial weights and gradients, which identify the network, front end and loss.

    Source code cannot identify them: it may be in a notebook, or depend on parameters.
    """
    import torch

    from benchmark.kit.fitting import batch_loss
    from benchmark.kit.windows import Windows
    from benchmark.training import weights_of

    windows = Windows(recordings, method.signals)
    torch.manual_seed(method.seed)
    network = method.network(windows.inputs, windows.outputs)
    batch = windows.batch([0, len(windows) - 1], np.random.default_rng(0))
    batch_loss(method.loss, network, *map(torch.from_numpy, batch)).backward()
    gradients = [p.grad.numpy() for p in network.parameters() if p.grad is not None]
    return [weights_of(network), gradients]
