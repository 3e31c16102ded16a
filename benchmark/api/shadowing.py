"""Lets the user have a `tasks` or `methods` of their own, although the project has them too."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

from benchmark.plugins.namesakes import users_folders
from benchmark.system.locations import PROJECT_ROOT

SHARED_NAMES = ("tasks", "methods")

_set_aside: dict[str, dict[str, ModuleType]] = {}
"""Our own modules, by package, stored here while a user's module has the same name."""


def reveal_users_folders() -> None:
    """Python prefers any installed package to a folder with no `__init__.py`; undo that for ours.

    The folder's modules come first, and the project's can still be imported.
    """
    for name in SHARED_NAMES:
        folders = [folder / name for folder in users_folders()]
        theirs = [str(f) for f in folders if any(f.glob("*.py")) and not any(f.glob("__init__.py"))]
        if theirs and name not in sys.modules and _is_ours(name):
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [*theirs, str(PROJECT_ROOT / name)]
            sys.modules[name] = module_from_spec(spec)


@contextmanager
def project_package(name: str) -> Iterator[None]:
    """Within the block `import name` gives the project's package, and after it the user's again."""
    if _is_ours(name):
        yield
        return
    theirs = _loaded(name)
    for module in theirs:
        if _project_has(module):
            del sys.modules[module]
    sys.modules.update(_set_aside.get(name) or {name: _import_from_project(name)})
    try:
        yield
    finally:
        ours = {key: found for key, found in _loaded(name).items() if found is not theirs.get(key)}
        _set_aside[name] = ours
        for module in ours:
            del sys.modules[module]
        sys.modules.update(theirs)


def _is_ours(name: str) -> bool:
    """Whether `import name` would give the project's package."""
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(PathFinder.find_spec(name), "origin", None)
    return origin is not None and Path(origin).resolve().parent == PROJECT_ROOT / name


def _loaded(name: str) -> dict[str, ModuleType]:
    return {key: found for key, found in dict(sys.modules).items() if key.split(".")[0] == name}


def _project_has(module: str) -> bool:
    location = PROJECT_ROOT.joinpath(*module.split("."))
    return location.is_dir() or location.with_suffix(".py").is_file()


def _import_from_project(name: str) -> ModuleType:
    spec = PathFinder.find_spec(name, [str(PROJECT_ROOT)])
    assert spec and spec.loader
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
