"""Precordia's harness and public API.

The names are listed in `__init__.pyi` and load on first use, so that `--help` answers at once.
"""

import lazy_loader

import leaderboard  # noqa: F401 - importing it serves the moved names of every package

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
