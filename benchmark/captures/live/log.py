"""What the user is told about a live input while it runs."""

import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

ALWAYS_SHOWN = 5
QUIET_S = 10.0
"""After its first few messages, a recurring fault is reported at most once in this time."""


class Log:
    """Passes messages on at once, and counts the faults for a summary."""

    def __init__(self, path: Path, show: Callable[[str], None]) -> None:
        self.path, self.show = path, show
        self.totals = Counter[str]()
        self._events = Counter[str]()
        self._shown_at: dict[str, float] = {}

    def warn(self, message: str) -> None:
        self.show(f"warning: {self.path}: {message}")

    def fault(self, kind: str, amount: int, message: str) -> None:
        """Count and report a fault that may recur. `kind` names what is counted in the summary."""
        self.totals[kind] += amount
        self._events[kind] += 1
        if self._events[kind] > ALWAYS_SHOWN:
            if time.monotonic() < self._shown_at[kind] + QUIET_S:
                return
            message += f" ({kind} so far: {self.totals[kind]:,})"
        self._shown_at[kind] = time.monotonic()
        self.warn(message)
