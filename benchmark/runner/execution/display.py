"""Progress on standard error: bars on a terminal, and lines in a log or a notebook."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from benchmark.runner.execution.local import Listener

FIRST_LINE_S, LONGEST_SILENCE_S = 5.0, 60.0
"""The first and the longest wait between progress lines, when no bar can be shown."""


class Display:
    def __init__(self, bars: bool = True) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False)
        self._progress = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            console=self._console,
            transient=True,
            disable=not (bars and self._console.is_terminal),
            refresh_per_second=4,
        )

    def __enter__(self) -> Self:
        self._progress.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._progress.stop()

    @contextmanager
    def counter(self, title: str, total: int) -> Iterator[Callable[[], None]]:
        """A bar, and the function that moves it by one."""
        bar = self._progress.add_task(title, total=total)
        try:
            yield lambda: self._progress.advance(bar)
        finally:
            self._progress.remove_task(bar)

    @contextmanager
    def job(self, title: str) -> Iterator[Listener]:
        """A bar that follows a method's own announcements."""
        bar = self._progress.add_task(f"  {title}", total=None)
        gap_s, last_s = FIRST_LINE_S, time.monotonic()

        def listen(activity: str, done: int, total: int) -> None:
            nonlocal gap_s, last_s
            text = f"  {title}: {activity}"
            self._progress.update(bar, description=text, completed=done, total=total or None)
            if self._progress.disable and time.monotonic() - last_s >= gap_s:
                gap_s, last_s = min(2 * gap_s, LONGEST_SILENCE_S), time.monotonic()
                self._console.print(text + f" ({done} of {total})" * (total > 0), soft_wrap=True)

        try:
            yield listen
        finally:
            self._progress.remove_task(bar)
        if not self._console.is_terminal:
            self._console.print(f"ran {title}", soft_wrap=True)
