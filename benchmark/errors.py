"""The errors that are reported without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad usage or input. The message names the file, the cause and the remedy."""


class Unsupported(Exception):
    """Raised by a method that cannot work on this kind of data; the message fills its cell.

    It excuses a whole dataset only. Raised on some recordings, it earns the worst score on them.
    """


class InvalidOutput(ValueError):
    """A method returned something that its task cannot score."""


def unknown_name(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a mistyped name: the nearest one, then all of them."""
    names = sorted(known)
    nearest = get_close_matches(name.lower(), names, n=1, cutoff=0.3)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return InputError(f"there is no {what} '{name}'.{hint}\n  Choose from: {', '.join(names)}")
