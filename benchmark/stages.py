"""Lets a method do a costly step once, however many folds, outputs and ablations need it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Memo: TypeAlias = Callable[[Callable[..., Any], tuple[Any, ...], dict[str, Any]], Any]

_memo: ContextVar[Memo | None] = ContextVar("memo", default=None)


def cached_stage(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Cache a pure function of data by its source and arguments, when the runner calls it.

    The time that the cache saves is still charged to the method's reported speed.
    """

    @wraps(function)
    def stage(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        memo = _memo.get()
        return memo(function, args, kwargs) if memo else function(*args, **kwargs)

    return stage


@contextmanager
def stages_through(memo: Memo | None) -> Iterator[None]:
    """Route every cached stage through `memo` for the length of the block."""
    token = _memo.set(memo)
    try:
        yield
    finally:
        _memo.reset(token)
