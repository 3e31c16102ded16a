"""The fitted models of an evaluation, and saved models."""

import os
from collections.abc import Sequence
from pathlib import Path

from benchmark.api.shadowing import project_package
from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.plugins.discovery import choose
from benchmark.runner.fitted.folds import FoldFit
from benchmark.runner.fitted.model import FittedModel, read_model


def load_model(
    path: str | os.PathLike[str], method: str | os.PathLike[str] | type[Method] | None = None
) -> FittedModel:
    """Open a model that `Results.model(...).save` or `run --save-models` wrote.

    The file holds learned values and no code, and nothing in it is unpickled. A warning says so if
    the method's code has changed since the model was trained.

    Parameters
    ----------
    path : str or path
        The saved model.
    method : str, path or class, optional
        The method's `.py` file or its class. It is not needed for an installed method.

    Returns
    -------
    FittedModel
        Its `method` is fitted, and its `provenance` says what it was trained on.

    Examples
    --------
    >>> import tempfile
    >>> results = precordia.evaluate("mean-rate", tasks="rate")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     model = precordia.load_model(results.model("mean-rate", fold=1).save(f"{folder}/m.npz"))
    >>> model.provenance.dataset
    'sim'
    """
    with project_package("methods"):
        return read_model(Path(path).expanduser(), method)


def find_fit(
    fits: Sequence[FoldFit], method: str, fold: int, dataset: str | None, seed: int | None
) -> FoldFit:
    """Find one fold's fitted method. If `dataset` or `seed` is None, the first one is used."""
    if not fits:
        raise InputError(
            "no method was fitted in this run.\n  Only a method that defines `fit` has a model."
        )
    wanted = {
        "fitted method": (method, lambda each: each.fit.method.name),
        "dataset": (dataset, lambda each: each.dataset),
        "training seed": (seed, lambda each: each.fit.seed),
        "fold": (fold, lambda each: each.fold),
    }
    for what, (value, of) in wanted.items():
        name = str(of(fits[0]) if value is None else value)
        choose(what, name, {str(of(each)): each for each in fits})
        fits = [each for each in fits if str(of(each)) == name]
    return fits[0]
