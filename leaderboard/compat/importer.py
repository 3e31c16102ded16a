"""Serves the table of moved names to `import`.

An old module name gives the present module itself, so classes keep their identity.
"""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from leaderboard.compat.moved_names import MOVED_MODULES, RENAMED


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED_MODULES:
            return ModuleSpec(name, _MovedLoader())  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, path) if name in RENAMED else None
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _RenamingLoader(name, spec.origin)
        return spec


class _MovedLoader:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        name = placeholder.__name__
        sys.modules[name] = module = importlib.import_module(MOVED_MODULES[name])
        _add_old_names(name, module)


class _RenamingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module.__name__, module)


def _add_old_names(released: str, module: ModuleType) -> None:
    if released in RENAMED:
        from leaderboard.compat.aliases import add_aliases

        add_aliases(module, RENAMED[released])


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
