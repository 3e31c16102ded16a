"""Lets long work inside a method move the run's progress bar."""

from collections.abc import Callable

listeners: list[Callable[[str, int, int], None]] = []


def announce(activity: str, done: int, total: int) -> None:
    for listener in listeners:
        listener(activity, done, total)
