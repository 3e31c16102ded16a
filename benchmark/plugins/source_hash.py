"""A hash of a module's code together with the project code that it imports.

Comments, docstrings, layout and descriptive class attributes are left out, as they cannot change
a result. Installed libraries are left out too: their versions are recorded instead.
"""

import ast
import hashlib
import inspect
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from benchmark.system.locations import PROJECT_ROOT
from benchmark.system.threads import PARSER_LOCK
from leaderboard.compat.moved_names import MOVED_MODULES

PROJECT_PACKAGES = {"benchmark", "leaderboard", "methods", "tasks"}
DESCRIPTIVE_ATTRIBUTES = {"citation", "departures", "claims", "credit", "caveats"}
CODE_SUFFIXES = (".py", ".pyi")
DATA_SUFFIXES = (".npz", ".npy", ".pt", ".pth", ".safetensors", ".onnx", ".json", ".toml", ".yaml")


def source_hash(code: Any) -> str:
    """For a class or function: SHA-256 of every file in `source_files`, wherever they lie."""
    parts = sorted(_content_hash(path) for path in source_files(code))
    return hashlib.sha256("".join(parts).encode()).hexdigest()


def own_hash(code: Any) -> str:
    """For a class or function: SHA-256 of its own file alone."""
    return _content_hash(Path(inspect.getfile(code)).resolve())


def project_hash() -> str:
    """SHA-256 of every byte of the project's code and weights, comments included."""
    hasher = hashlib.sha256()
    for package in sorted(PROJECT_PACKAGES):
        for path in sorted((PROJECT_ROOT / package).rglob("*")):
            is_data = package == "methods" and path.suffix != ".pyc"
            if is_data or path.suffix in CODE_SUFFIXES:
                with suppress(OSError):
                    hasher.update(bytes(path) + path.read_bytes())
    return hasher.hexdigest()


def forget() -> None:
    """Read every file anew, for a process that lives through edits."""
    for function in (_reachable_from, _used_by, _content_hash, _code):
        function.cache_clear()


def source_files(code: Any) -> set[Path]:
    """Its file, all that this imports from the project or beside it, and the data they name."""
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
        for node in _statements(_code(path)):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    yield from _module_file(self._location(alias.name))
            elif isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    yield from self._definition(self._origin(node, path), alias.name)
                    if (module := f"{node.module}.{alias.name}") in MOVED_MODULES:
                        yield from _module_file(self._location(module))

    def _definition(self, location: Path | None, name: str) -> Iterator[Path]:
        """The file behind `from location import name`, looking through a package's re-exports."""
        if location is None:
            return
        yield from (submodule := _module_file(location / name))
        for path in _module_file(location):
            exports = [
                (self._origin(node, path), alias.name)
                for node in _code(path).body
                if path.stem == "__init__" and isinstance(node, ast.ImportFrom)
                for alias in node.names
                if (alias.asname or alias.name) == name
            ]
            if exports and exports[0][0] != location:
                yield from self._definition(*exports[0])
            elif not submodule:
                yield path

    def _origin(self, node: ast.ImportFrom, importer: Path) -> Path | None:
        if node.level:
            return importer.parents[node.level - 1].joinpath(*(node.module or "").split("."))
        return self._location(node.module or "")

    def _location(self, module: str) -> Path | None:
        module = re.sub(r"^precordia\b", "benchmark", module)
        parts = MOVED_MODULES.get(module, module).split(".")
        if parts[0] in PROJECT_PACKAGES:
            return PROJECT_ROOT.joinpath(*parts)
        if parts[0] in sys.stdlib_module_names or self.only_package not in (None, parts[0]):
            return None
        return self.home.joinpath(*parts)


def _module_file(location: Path | None) -> list[Path]:
    if location is None:
        return []
    files = [location / "__init__.pyi", location / "__init__.py", Path(f"{location}.py")]
    return [path for path in files if path.is_file()][:1]


def _data_named_in(path: Path) -> list[Path]:
    texts = [node.value for node in ast.walk(_code(path)) if isinstance(node, ast.Constant)]
    names = [text for text in texts if isinstance(text, str) and text.endswith(DATA_SUFFIXES)]
    return [
        path.parent / name for name in names if len(name) < 200 and (path.parent / name).is_file()
    ]


@cache
def _content_hash(path: Path) -> str:
    is_code = path.suffix in CODE_SUFFIXES
    return hashlib.sha256(
        ast.unparse(_code(path)).encode() if is_code else path.read_bytes()
    ).hexdigest()


@cache
def _code(path: Path) -> ast.Module:
    with PARSER_LOCK:
        tree = ast.parse(path.read_bytes())
    for node in _statements(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [line for line in node.body if not _only_describes(line, node)]
    return tree


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, without the expressions, which are nine nodes in ten."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, ()):
            yield from _statements(statement)


def _only_describes(line: ast.stmt, parent: ast.AST) -> bool:
    if isinstance(line, ast.Expr):
        return isinstance(line.value, ast.Constant)
    if isinstance(line, ast.Assign | ast.AnnAssign) and isinstance(parent, ast.ClassDef):
        target = line.targets[0] if isinstance(line, ast.Assign) else line.target
        return isinstance(target, ast.Name) and target.id in DESCRIPTIVE_ATTRIBUTES
    return False
