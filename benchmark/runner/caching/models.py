"""Fitted methods in the cache."""

import random
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from benchmark.method import Method
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, Miss
from benchmark.runner.caching.reads import Recorder

Account = TypeVar("Account")


def fit_or_restore(
    method: Method,
    cache: Cache,
    key: str,
    fit: Callable[[], Account],
    recorder: Recorder | None = None,
) -> Account:
    """Give `method` the state that `fit` leaves it in, from the cache if that has `key`.

    What `fit` returns is kept beside the state. A state that is not plain data is not kept.
    """
    recorder = recorder or Recorder()
    with suppress(Miss):
        state, account = recorder.cached(cache, "models", key)
        vars(method).update(state)
        return account
    # Outside any handler, or the traceback of a failed fit would begin with the cache miss.
    seed_global_generators(method.seed)
    account = fit()
    state = vars(method)
    with suppress(codec.NotData):
        cache.put("models", key, ((state, account), recorder.reads()))
        # Through the codec, so that a later run predicts just what this one does.
        state = codec.loads(codec.dumps(state))
    vars(method).update(state)
    return account


def seed_global_generators(seed: int) -> None:
    """Seed the global generators, for a method that does not use its own."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    if torch := sys.modules.get("torch"):
        torch.manual_seed(seed)
