"""Each fit of a run: its loss curve and its model, read from the cache when they are asked for."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.plugins.needs import radar_in_words
from benchmark.progress import Loss
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, Miss
from benchmark.runner.caching.recordings import Stored
from benchmark.runner.fitted.model import FittedModel, Provenance, not_storable
from benchmark.runner.fitted.state import packed_state, restore_state
from benchmark.runner.planning.job import Call, Fit
from leaderboard.entries.store import safe_name
from leaderboard.reports.export import csv_text

LOSSES, MODELS = "losses.csv", "models"
LOSS_COLUMNS = ("method", "dataset", "seed", "fold", "curve", *Loss._fields)


def keep_networks(method: Method, fit: Fit, cache: Cache) -> None:
    """Store the state of a fitted method that is not plain data, or the reason why not.

    Only the user reads this copy. Scores never depend on it.
    """
    try:
        cache.put("models", fit.networks_key, packed_state(method))
    except codec.NotData as reason:
        cache.put("models", fit.networks_key, str(reason))


@dataclass(frozen=True)
class FoldFit:
    fit: Fit
    cache: Cache
    dataset: str
    """The name of its boards, with the track."""
    fold: int
    """The fold's number, counted from 1."""
    trained_on: str
    training: Sequence[Stored]
    calls: Sequence[Call]
    """The answer to each of these carries the loss curve of its fit."""
    loaded: type[Method] | None = None
    """The method's class, if it was given as a class or an instance."""

    def losses(self) -> list[Loss]:
        for key in map(self.fit.prediction_key, self.calls):
            with suppress(Miss):
                points = self.cache.get("predictions", key).fit_effort.losses
                return [Loss(int(step), float(one), float(other)) for step, one, other in points]
        return []

    def model(self) -> FittedModel:
        """Restore the fitted model. This imports the method into the current process."""
        spec = self.fit.method
        method = (self.loaded or spec.load()).create(self.fit.profile, self.fit.seed)
        try:
            self._restore(method)
        except Miss as error:
            raise InputError(
                f"fold {self.fold} of {spec.name} on {self.dataset} has no model: its `fit` "
                "failed, or the model is no longer in the cache.\n  Mend any failure, or run "
                "`cache clear`, and then evaluate it again."
            ) from error
        except codec.Damaged as error:
            raise InputError(f"the model of {spec.name} cannot be rebuilt: {error}.") from error
        provenance = Provenance(
            spec.name,
            "" if self.loaded else spec.card.source_hash,
            self.trained_on,
            tuple(sorted({recording.subject for recording in self.training})),
            tuple(sorted({name for recording in self.training for name in recording.present})),
            " or ".join(dict.fromkeys(radar_in_words(r.facts)[:-1] for r in self.training)),
        )
        return FittedModel(method, provenance)

    def _restore(self, method: Method) -> None:
        with suppress(Miss):
            (state, _), _ = self.cache.get("models", self.fit.key)
            vars(method).update(state)
            return
        if isinstance(state := self.cache.get("models", self.fit.networks_key), str):
            raise not_storable(self.fit.method.name, state)
        restore_state(method, state)


def loss_rows(fits: Sequence[FoldFit]) -> Iterator[tuple[Any, ...]]:
    """Rows of `LOSS_COLUMNS`. A fit that trains several times has curves numbered from 1."""
    for each in fits:
        curve, last_step = 0, math.inf
        for loss in each.losses():
            curve, last_step = curve + (loss.step <= last_step), loss.step
            yield each.fit.method.name, each.dataset, each.fit.seed, each.fold, curve, *loss


def fit_files(fits: Sequence[FoldFit], with_models: bool = False) -> dict[str, bytes]:
    """The files for a run's folder: any loss curves and, on request, the fitted models."""
    files = {}
    rows = [
        (*row, None if math.isnan(validation) else validation)
        for *row, validation in loss_rows(fits)
    ]
    if rows:
        files[LOSSES] = csv_text([LOSS_COLUMNS, *rows]).encode(errors="replace")
    for each in fits if with_models else ():
        folder = f"{MODELS}/{safe_name(each.dataset)}/{safe_name(each.fit.method.name)}"
        try:
            files[f"{folder}/seed-{each.fit.seed}-fold-{each.fold}.npz"] = each.model().to_bytes()
        except InputError as error:
            warnings.warn(str(error), stacklevel=1)
    return files
