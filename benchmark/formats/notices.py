"""How readers speak up about a file: a warning if they can go on, an `InputError` if not."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from benchmark.errors import InputError


class InputWarning(UserWarning):
    """Something in a user's file was lost, doubtful or decided for them."""


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(path: Path, message: str) -> None:
    text, messages = f"{path}: {message}", _collected.get()
    if messages is None:
        warnings.warn(text, InputWarning, stacklevel=2)
    elif text not in messages:
        messages.append(text)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Gathers this thread's warnings about input, for a caller that stores them."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def refusal(path: Path, cause: str, remedy: str) -> InputError:
    return InputError(f"{path}: {cause}.\n  {remedy}.")


def listing(names: Iterable[str], most: int = 12) -> str:
    """Names from a user's file, quoted and cut to a length that fits a message."""
    quoted = [repr(name[:60]) for name in names]
    return ", ".join(quoted[:most]) + (", ..." if len(quoted) > most else "") or "none"


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an error that names the file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"cannot be read as {kind} ({type(error).__name__}: {str(error)[:200]})"
        raise refusal(path, cause, "It may be damaged or cut short: export it again") from error
