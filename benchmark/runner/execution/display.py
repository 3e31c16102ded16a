"""Progress on standard error: bars on a terminal, a line for each finished method elsewhere."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from benchmark.runner.execution.local import Listener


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
        try:
            yield lambda activity, done, total: self._progress.update(
                bar, description=f"  {title}: {activity}", completed=done, total=total
            )
        finally:
            self._progress.remove_task(bar)
        if not self._console.is_terminal:
            self._console.print(f"ran {title}", soft_wrap=True)
