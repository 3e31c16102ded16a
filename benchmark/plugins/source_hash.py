"""A hash of a module's code together with the project code that it imports.

Comments, docstrings, layout and descriptive class attributes are left out, as they cannot change
a result. Installed libraries are left out too: their versions are recorded instead. The hash is the
same on every version of Python.
"""

import ast
import hashlib
import inspect
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from benchmark.plugins.syntax import DESCRIPTIVE_ATTRIBUTES as DESCRIPTIVE_ATTRIBUTES
from benchmark.plugins.syntax import canonical_text, names_used, parse, statements
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.compat.moved_names import MOVED_MODULES

PROJECT_PACKAGES = {"benchmark", "leaderboard", "methods", "precordia", "tasks"}
PUBLIC = PROJECT_ROOT / "precordia"
CODE_SUFFIXES = (".py", ".pyi")
DATA_SUFFIXES = (".npz", ".npy", ".pt", ".pth", ".safetensors", ".onnx", ".json", ".toml", ".yaml")


def source_hash(code: Any) -> str:
    """The SHA-256 of all `source_files` of a class or function, wherever they are."""
    return hash_of_files(source_files(code))


def hash_of_files(files: Iterable[Path]) -> str:
    return combined_hash(_content_hash(path) for path in files)


def combined_hash(parts: Iterable[str]) -> str:
    """One hash of several, in whatever order they come."""
    return hashlib.sha256("".join(sorted(parts)).encode()).hexdigest()


def own_hash(code: Any) -> str:
    """The SHA-256 of only the file that defines a class or function."""
    return _content_hash(Path(inspect.getfile(code)).resolve())


def project_hash() -> str:
    """SHA-256 of every byte of the project's code, weights and templates, comments included."""
    return combined_hash(
        folder_hash(PROJECT_ROOT / package, skipped=PROJECT_ROOT / "leaderboard/results")
        for package in PROJECT_PACKAGES
    )


def folder_hash(root: Path, skipped: Path | None = None) -> str:
    """SHA-256 of the path and the bytes of every file under `root`, but for compiled code."""
    hasher = hashlib.sha256()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        kept = (name for name in subfolders if Path(folder, name) != skipped)
        subfolders[:] = sorted(name for name in kept if name != "__pycache__")
        for path in (Path(folder, name) for name in sorted(names)):
            with suppress(OSError):
                hasher.update(bytes(path) + path.read_bytes())
    return hasher.hexdigest()


def is_project_file(path: Path) -> bool:
    return any(path.is_relative_to(PROJECT_ROOT / package) for package in PROJECT_PACKAGES)


def forget() -> None:
    """Read every file anew, for a process that lives through edits."""
    for function in (_reachable_from, _used_by, _public_imports, _content_hash, _text, _code):
        function.cache_clear()


def source_files(code: Any) -> set[Path]:
    """The file that defines `code`, the local files that it imports, and their data files."""
    return _reachable_from(inspect.getfile(code), code.__module__)


@cache
def _reachable_from(file: str, module: str) -> set[Path]:
    start = Path(file).resolve()
    home = start.parents[module.count(".") + (start.name == "__init__.py")]
    # In site-packages only the plugin's own package is its code; elsewhere every neighbour is.
    installed = home.name in ("site-packages", "dist-packages")
    finder = _Finder(home, module.partition(".")[0] if installed else None)
    found: set[Path] = set()
    pending = [start]
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            if path.suffix in CODE_SUFFIXES:
                pending += _used_by(path, finder)
    return found


@cache
def _used_by(path: Path, finder: "_Finder") -> list[Path]:
    return [*finder.imported_by(path), *_data_named_in(path)]


@dataclass(frozen=True)
class _Finder:
    """Resolves import statements to files without running them."""

    home: Path
    only_package: str | None

    def imported_by(self, path: Path) -> Iterator[Path]:
        for name, imported in _public_imports(path):
            for attributes in names_used(_code(path), name) or [()]:
                yield from self._public([*imported, *attributes])
        for node in statements(_code(path)):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    if alias.name.partition(".")[0] != PUBLIC.name:
                        yield from _module_file(self._location(alias.name))
                        yield from _module_file(self._namesake(alias.name, path))
            elif isinstance(node, ast.ImportFrom) and not _is_from_public(node):
                for alias in node.names:
                    yield from self._definition(self._origin(node, path), alias.name)
                    yield from self._definition(self._namesake(node.module, path), alias.name)
                    if (module := f"{node.module}.{alias.name}") in MOVED_MODULES:
                        yield from _module_file(self._location(module))

    def _public(self, names: list[str]) -> Iterator[Path]:
        """The file behind a name in `precordia`: the filters for `["dsp", "bandpass"]`."""
        location = PUBLIC
        while names and _module_file(location / names[0]):
            location, names = location / names[0], names[1:]
        if not names or names[0] == "*":
            yield from _module_file(location)
        else:
            home = PROJECT_ROOT / "benchmark" if location == PUBLIC else location
            yield from self._definition(home, names[0])

    def _definition(self, location: Path | None, name: str) -> Iterator[Path]:
        """The file behind `from location import name`, looking through re-exports."""
        if location is None:
            return
        yield from (submodule := _module_file(location / name))
        for path in _module_file(location):
            exports = [
                (self._origin(node, path), alias.name)
                for node in _re_exports(path)
                for alias in node.names
                if (alias.asname or alias.name) == name
            ]
            if exports and exports[0][0] == PUBLIC != location:
                yield from self._public([exports[0][1]])
            elif exports and exports[0][0] != location:
                yield from self._definition(*exports[0])
            elif not submodule:
                yield path
                # The importer may use more of `precordia` through this file than the file does.
                for bound, imported in _public_imports(path):
                    if name in (bound, "*"):
                        yield from self._public(imported)

    def _origin(self, node: ast.ImportFrom, importer: Path) -> Path | None:
        if node.level:
            return importer.parents[node.level - 1].joinpath(*(node.module or "").split("."))
        return self._location(node.module or "")

    def _namesake(self, module: str | None, importer: Path) -> Path | None:
        """Where a user's file would find a module of their own that is named like one of ours."""
        parts = (module or "").split(".")
        if parts[0] in PROJECT_PACKAGES and not is_project_file(importer):
            return self.home.joinpath(*parts)
        return None

    def _location(self, module: str) -> Path | None:
        parts = MOVED_MODULES.get(module, module).split(".")
        if parts[0] in PROJECT_PACKAGES:
            return PROJECT_ROOT.joinpath(*parts)
        if parts[0] in sys.stdlib_module_names or self.only_package not in (None, parts[0]):
            return None
        return self.home.joinpath(*parts)


@cache
def _public_imports(path: Path) -> list[tuple[str, list[str]]]:
    """Each name that a file binds to `precordia` or a part of it, with the way to that part."""
    found = []
    for node in statements(_code(path)):
        if isinstance(node, ast.Import):
            for alias in node.names:
                package, *inside = alias.name.split(".")
                if package == PUBLIC.name:
                    found.append((alias.asname, inside) if alias.asname else (package, []))
        elif isinstance(node, ast.ImportFrom) and _is_from_public(node):
            found += [(alias.asname or alias.name, [alias.name]) for alias in node.names]
    return found


def _is_from_public(node: ast.ImportFrom) -> bool:
    return node.module == PUBLIC.name and not node.level


def _re_exports(path: Path) -> list[ast.ImportFrom]:
    """The imports by which a package, or a module of `precordia`, offers another file's names."""
    lines: Iterable[ast.AST] = ()
    if path.is_relative_to(PUBLIC):
        lines = statements(_code(path))
    elif path.stem == "__init__":
        lines = _code(path).body
    return [line for line in lines if isinstance(line, ast.ImportFrom)]


def _module_file(location: Path | None) -> list[Path]:
    if location is None:
        return []
    files = [location / "__init__.pyi", location / "__init__.py", Path(f"{location}.py")]
    return [path for path in files if path.is_file()][:1]


def _data_named_in(path: Path) -> list[Path]:
    if not any(suffix in _text(path) for suffix in DATA_SUFFIXES):
        return []
    texts = [node.value for node in ast.walk(_code(path)) if isinstance(node, ast.Constant)]
    names = [text for text in texts if isinstance(text, str) and text.endswith(DATA_SUFFIXES)]
    return [
        path.parent / name for name in names if len(name) < 200 and (path.parent / name).is_file()
    ]


@cache
def _content_hash(path: Path) -> str:
    is_code = path.suffix in CODE_SUFFIXES
    return hashlib.sha256(_text(path).encode() if is_code else path.read_bytes()).hexdigest()


@cache
def _text(path: Path) -> str:
    return canonical_text(_code(path))


@cache
def _code(path: Path) -> ast.Module:
    return parse(path.read_bytes())
