"""Finds tasks, datasets and methods by their folders and entry points, with no registry to edit."""

import importlib
import importlib.util
import inspect
import pkgutil
import re
import sys
import warnings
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
from benchmark.plugins.namesakes import share_names
from benchmark.system.locations import PROJECT_ROOT
from benchmark.task import Task

ENTRY_POINT_GROUP = "precordia.methods"
TASK_GROUP, DATASET_GROUP = "precordia.tasks", "precordia.datasets"

_SUBCLASS = re.compile(rb"^\s*class\s+\S+\s*\(", re.MULTILINE)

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
        """Import the source, which runs its code, and return the methods that it defines."""
        if self.is_file:
            module = _import_file(Path(self.location))
        elif ":" in self.location:
            return [pkgutil.resolve_name(self.location)]
        else:
            module = importlib.import_module(self.location)
        return _named_subclasses(module, Method)


def find_tasks() -> dict[str, Task[Any]]:
    """The tasks under `tasks/`, then those that installed packages register."""
    found = _find(Task, ["tasks"], TASK_GROUP)  # type: ignore[type-abstract]
    return {name: cls() for name, cls in found.items()}


def tasks_by_output() -> dict[str, Task[Any]]:
    """For each output of a method, the first task that asks for it. That task defines its form."""
    tasks: dict[str, Task[Any]] = {}
    for task in find_tasks().values():
        tasks.setdefault(task.output, task)
    return tasks


def find_datasets() -> dict[str, type[Dataset]]:
    """The built-in datasets, then those that installed packages register."""
    packages = ["benchmark.datasets", "benchmark.datasets.real"]
    return _find(Dataset, packages, DATASET_GROUP)  # type: ignore[type-abstract]


def has_installed_plugins() -> bool:
    """Whether another package registers a method, a task or a dataset."""
    return not entry_points().groups.isdisjoint([ENTRY_POINT_GROUP, TASK_GROUP, DATASET_GROUP])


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
    """The modules that probably define a method of this name, guessed without importing any."""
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


def _find(base: type[Found], packages: list[str], group: str) -> dict[str, type[Found]]:
    """Find the subclasses of `base` by name. A broken plugin is skipped with a warning."""
    found = {vars(cls)["name"]: cls for name in packages for cls in _classes_in(name, base)}
    for location in sorted({point.value for point in entry_points(group=group)}):
        try:
            for cls in _registered(location, base):
                if found.setdefault(name := vars(cls)["name"], cls) is not cls:
                    raise ValueError(f"the name '{name}' is taken")
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            warnings.warn(f"{location}, registered in {group}, is left out: {cause}", stacklevel=1)
    return found


def _registered(location: str, base: type[Found]) -> list[type[Found]]:
    """The classes behind an entry point: `module`, or `module:Class`."""
    target = pkgutil.resolve_name(location)
    classes = _named_subclasses(target, base) if inspect.ismodule(target) else [target]
    if not classes or not all(_is_named_subclass(cls, base) for cls in classes):
        raise TypeError(f"it is no subclass of precordia.{base.__name__} with a name")
    for cls in classes:
        if missing := sorted(getattr(cls, "__abstractmethods__", ())):
            raise TypeError(f"{cls.__name__} does not define {', '.join(missing)}")
    return classes


def _classes_in(package: str, base: type[Found]) -> list[type[Found]]:
    modules = [importlib.import_module(name) for name in _modules_in(package) if _may_define(name)]
    return [cls for module in modules for cls in _named_subclasses(module, base)]


def _may_define(module: str) -> bool:
    """False for a file with no subclass in it, such as a script, which no run should wait for."""
    file = PROJECT_ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return not file.is_file() or bool(_SUBCLASS.search(file.read_bytes()))


def _is_named_subclass(value: Any, base: type) -> bool:
    return inspect.isclass(value) and issubclass(value, base) and "name" in vars(value)


def _named_subclasses(module: ModuleType, base: type[Found]) -> list[type[Found]]:
    """The classes with a name of their own that a module, or a package's files, define."""
    classes = dict.fromkeys(v for v in vars(module).values() if _is_named_subclass(v, base))
    return [cls for cls in classes if f"{cls.__module__}.".startswith(f"{module.__name__}.")]


def _import_file(path: Path) -> ModuleType:
    # Its own module name and the last place on the path: it may well be called methods.py.
    name = f"precordia_plugin_{path.stem.replace('.', '_')}"
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    share_names()
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
