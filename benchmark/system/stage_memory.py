"""Cached stages that are kept in memory, for a stretch of radar that will not be seen again."""

import copy
import hashlib
import pickle
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from benchmark.stages import stages_through


def stages_in_memory() -> AbstractContextManager[None]:
    """Within the block, a method's outputs share their cached stages and nothing goes to disk."""
    results: dict[tuple[Callable[..., Any], bytes], Any] = {}

    def memo(function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        key = (function, hashlib.sha256(pickle.dumps((args, kwargs))).digest())
        if key not in results:
            results[key] = function(*args, **kwargs)
        return copy.deepcopy(results[key])

    return stages_through(memo)
