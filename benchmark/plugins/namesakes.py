"""Lets a user's code import its own `tasks.py`, although Precordia has a package of that name.

If the user's code asks our package for an attribute that it does not have, the attribute is taken
from the user's module of the same name.
"""

import sys
import sysconfig
from collections.abc import Iterable
from functools import partial
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmark.system.locations import PROJECT_ROOT

SHARED_NAMES = ("benchmark", "leaderboard", "methods", "tasks")


def share_names(names: Iterable[str] = SHARED_NAMES) -> None:
    """Forward missing attributes of our packages to the user's modules of the same names."""
    folders = users_folders()
    for name in names:
        places = [folder / name for folder in folders if _has_namesake(folder, name)]
        if places and _is_ours(name):
            _lend(import_module(name), places[0])


def users_folders() -> list[Path]:
    """The import path, without installed packages and without any copy of Precordia.

    A method's process must not list our folders: its cached results would depend on that listing.
    """
    folders = [Path(entry).resolve() for entry in sys.path if not str(entry).endswith("-packages")]
    return [folder for folder in folders if not (folder / "benchmark/radar.py").is_file()]


def _has_namesake(folder: Path, name: str) -> bool:
    return (folder / f"{name}.py").is_file() or any((folder / name).glob("*.py"))


def _is_ours(name: str) -> bool:
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
    return bool(spec and spec.origin and Path(spec.origin).resolve().parent == PROJECT_ROOT / name)


def _lend(ours: ModuleType, place: Path) -> None:
    if "__lent__" in vars(ours):
        return
    if place.is_dir():
        ours.__path__.append(str(place))
    files = [file for file in (place / "__init__.py", place.with_suffix(".py")) if file.is_file()]
    vars(ours)["__lent__"] = place
    if files:
        own_lookup = vars(ours).get("__getattr__")
        vars(ours)["__getattr__"] = partial(_attribute, ours.__name__, own_lookup, files[0])


def _attribute(package: str, own_lookup: Any, file: Path, name: str) -> Any:
    try:
        if own_lookup:
            return own_lookup(name)
    except AttributeError:
        pass
    # Libraries probe modules for attributes, and the user's file may be a script that does work.
    asker = sys._getframe(1).f_code.co_filename
    by_library = asker.startswith(("<frozen", sysconfig.get_path("stdlib"))) or "-packages" in asker
    if by_library or name.startswith("__"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return getattr(_users_module(package, file), name)


def _users_module(package: str, file: Path) -> ModuleType:
    if (name := f"precordia_namesake_{package}") not in sys.modules:
        spec = spec_from_file_location(name, file)
        assert spec and spec.loader
        module = sys.modules[name] = module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
