"""Finds tasks, datasets and methods. The harness names none of them."""

import importlib
import importlib.util
import inspect
import pkgutil
import sys
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from benchmark.datasets.base import Dataset
from benchmark.errors import InputError, unknown_name
from benchmark.method import Method
from benchmark.parameters import checked_values, parameters_of, split_name
from benchmark.plugins.in_memory import with_values
from benchmark.system.locations import PROJECT_ROOT
from benchmark.task import Task

ENTRY_POINT_GROUP = "precordia.methods"

Found = TypeVar("Found")


@dataclass(frozen=True)
class Source:
    """Where methods are defined: `module`, `module:Class`, or the path of a `.py` file."""

    location: str

    @property
    def is_file(self) -> bool:
        return self.location.endswith(".py")

    @property
    def is_built_in(self) -> bool:
        return self.location.startswith("methods.") and not self.is_file

    @property
    def label(self) -> str:
        return Path(self.location).name if self.is_file else self.location

    def methods(self) -> list[type[Method]]:
        """Import it, which runs its code."""
        if self.is_file:
            module = _import_file(Path(self.location))
        elif ":" in self.location:
            return [pkgutil.resolve_name(self.location)]
        else:
            module = importlib.import_module(self.location)
        return _named_subclasses(module, Method)


def find_tasks() -> dict[str, Task[Any]]:
    classes = _classes_in("tasks", Task)  # type: ignore[type-abstract]
    return {cls.name: cls() for cls in classes}


def find_datasets() -> dict[str, type[Dataset]]:
    packages = ("benchmark.datasets", "benchmark.datasets.real")
    found = (_classes_in(name, Dataset) for name in packages)  # type: ignore[type-abstract]
    return {cls.name: cls for classes in found for cls in classes}


def choose(what: str, name: str, known: dict[str, Found]) -> Found:
    """`known[name]`, or an error that offers the nearest name."""
    if name not in known:
        raise unknown_name(what, name, known)
    return known[name]


def method_sources() -> list[Source]:
    """The modules under `methods/`, then what installed packages register."""
    registered = [point.value for point in entry_points(group=ENTRY_POINT_GROUP)]
    return [Source(location) for location in [*_modules_in("methods"), *sorted(set(registered))]]


def likely_locations(name: str) -> list[str]:
    """Where a method of this name would be defined, to be told without importing anything."""
    words = name.split("-")
    modules = ["methods." + "_".join(words[: count + 1]) for count in range(len(words))]
    return modules + [point.value for point in entry_points(group=ENTRY_POINT_GROUP, name=name)]


def file_source(name: str) -> Source | None:
    """The source for a `--method` that is a file; None for one that is a name."""
    if not name.endswith(".py"):
        return None
    path = Path(name).expanduser().resolve()
    if not path.is_file():
        raise InputError(f"{name} does not exist.\n  `new-method NAME` writes a method file.")
    module = path.parent if path.name == "__init__.py" else path
    if module.parent == PROJECT_ROOT / "methods":
        return Source(f"methods.{module.stem}")
    return Source(str(path))


def find_method(name: str) -> type[Method]:
    """Import a method, given by name or file and with any parameters, into this process."""
    name, given = split_name(name)
    source = file_source(name)
    known: dict[str, type[Method]] = {}
    for candidate in [source] if source else method_sources():
        try:
            known |= {cls.name: cls for cls in candidate.methods()}
        except Exception as error:
            if source:
                raise InputError(f"{name} cannot be imported: {error!r}") from error
        if name in known:
            break
    if source and len(known) != 1:
        raise InputError(f"{name} must define one Method with a name; it defines {len(known)}.")
    cls = next(iter(known.values())) if source else choose("method", name, known)
    return with_values(cls, checked_values(cls.name, parameters_of(cls), given))


def _modules_in(package: str) -> list[str]:
    folder = PROJECT_ROOT.joinpath(*package.split("."))
    names = [module.name for module in pkgutil.iter_modules([str(folder)])]
    return [f"{package}.{name}" for name in names if not name.startswith("_")]


def _classes_in(package: str, base: type[Found]) -> list[type[Found]]:
    modules = [importlib.import_module(name) for name in _modules_in(package)]
    return [cls for module in modules for cls in _named_subclasses(module, base)]


def _named_subclasses(module: ModuleType, base: type[Found]) -> list[type[Found]]:
    """The classes with a name of their own that a module, or a package's files, define."""
    classes = (value for value in vars(module).values() if inspect.isclass(value))
    return [
        cls
        for cls in dict.fromkeys(classes)
        if issubclass(cls, base)
        and "name" in vars(cls)
        and f"{cls.__module__}.".startswith(f"{module.__name__}.")
    ]


def _import_file(path: Path) -> ModuleType:
    # Its own module name and the last place on the path: it may well be called methods.py.
    name = f"precordia_plugin_{path.stem.replace('.', '_')}"
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
