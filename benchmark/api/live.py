"""Beats from a radar that is still recording."""

import os

from benchmark.api.shadowing import project_package
from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.plugins.discovery import find_method
from benchmark.plugins.needs import needs_of
from benchmark.runner.fitted.model import FittedModel
from benchmark.streaming.stream import Stream


def stream(
    method: str | os.PathLike[str] | type[Method] | Method | FittedModel = "precordia-net",
    latency_s: float = 2.0,
) -> Stream:
    """Start to find beats in a radar that arrives in chunks.

    Parameters
    ----------
    method : str, path, class, Method or FittedModel
        Any method with `beats`. One that needs training must be given fitted, for example from
        `load_model`. A method that does not define `stream` runs on a sliding window.
    latency_s : float
        Each beat is given within this many seconds, or never. It must be at least 0.5. A longer
        latency gives more accurate beats.

    Returns
    -------
    Stream
        Its `push(chunk)` returns the new beats, in seconds from the first frame. Its `finish()`
        returns those that were still held back.

    Examples
    --------
    >>> import numpy as np
    >>> import precordia
    >>> radar = precordia.simulation.simulate(seed=1, duration_s=10).radar
    >>> live = precordia.stream()
    >>> beats = [live.push(radar.crop(t, t + 0.25)) for t in np.arange(0, 10, 0.25)]
    >>> len(np.concatenate([*beats, live.finish()])) > 5
    True
    """
    if isinstance(method, FittedModel):
        method = method.method
    if isinstance(method, str | os.PathLike):
        with project_package("methods"):
            method = find_method(os.fspath(method))
    if isinstance(method, type) and issubclass(method, Method):
        if needs_of(method, "beats").training:
            raise InputError(
                f"{getattr(method, 'name', method.__name__)} must be trained before it can "
                "stream.\n  Give a fitted model, from precordia.load_model or Results.model."
            )
        method = method.create()
    if not isinstance(method, Method):
        raise InputError(
            f"the method is a {type(method).__name__}.\n  Give a name, a .py file, a Method or a "
            "fitted model. The radar goes to the stream's push()."
        )
    return Stream(method, latency_s)
