"""Where public datasets and the cache are kept."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PROJECT_ROOT = Path(__file__).resolve().parents[2]
"""The checkout or site-packages folder that holds `benchmark`, `methods` and `tasks`."""


def data_folder() -> Path:
    """`PRECORDIA_DATA`: the folder that holds `vhd/`, `ludb/` and the other public datasets."""
    return _folder("PRECORDIA_DATA", "data")


def cache_folder() -> Path:
    """`PRECORDIA_CACHE`: recordings, fitted methods, predictions and scores, by content."""
    return _folder("PRECORDIA_CACHE", "cache")


def _folder(variable: str, default: str) -> Path:
    chosen = os.environ.get(variable)
    return (
        Path(chosen).expanduser().absolute() if chosen else user_cache_path("precordia") / default
    )
