"""Precordia's harness and public API.

The names are listed in `__init__.pyi` and load on first use, so that `--help` answers at once.
"""

import sys
from pathlib import Path

import lazy_loader

# Importing `leaderboard` serves the moved names of every package. A user's file may share its name.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
try:
    import leaderboard  # noqa: F401
finally:
    del sys.path[0]

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
