"""The libraries that are slow to import, which a method's process has before its clock starts."""

import importlib
from collections.abc import Iterable
from contextlib import suppress

NUMERICAL = ("scipy.signal", "pydantic.main", "filelock", "psutil")
"""Nearly every method's process needs these."""

TRAINING = (*NUMERICAL, "torch", "torch._dynamo")
"""torch imports the last with its first optimiser, which takes as long again."""


def preload(modules: Iterable[str]) -> None:
    """A module that is missing is left for the method that needs it to report."""
    for module in modules:
        with suppress(ImportError):
            importlib.import_module(module)
