"""Precordia, the benchmark for contactless cardiac sensing, from Python.

`load_dataset`, `read_radar`, `predict`, `evaluate` and the classes for writing a method are here.
The modules `metrics`, `dsp`, `io`, `simulation` and `training` hold the rest. Each loads when it is
first used.
"""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

__version__ = "0.2.0"

_MODULES = ("dsp", "io", "metrics", "simulation", "training")


def _import_from_project(name: str) -> None:
    """Import our package of this name, even if a user's file with that name is found first."""
    spec = PathFinder.find_spec(name, [str(Path(__file__).resolve().parents[1])])
    assert spec and spec.origin and spec.loader, f"Precordia's package {name} is missing"
    present = getattr(sys.modules.get(name), "__file__", None)
    if present and Path(present).resolve() == Path(spec.origin):
        return
    for other in [other for other in sys.modules if other.partition(".")[0] == name]:
        del sys.modules[other]
    module = sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(module)


_import_from_project("leaderboard")
_import_from_project("benchmark")

import benchmark as _benchmark  # noqa: E402
from benchmark.api.shadowing import reveal_users_folders as _reveal_users_folders  # noqa: E402
from benchmark.plugins.namesakes import share_names as _share_names  # noqa: E402

_reveal_users_folders()
_share_names(["benchmark", "leaderboard"])

__all__ = list(_benchmark.__all__)  # type: ignore[attr-defined]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'precordia' has no attribute {name!r}")
    return getattr(_benchmark, name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
