"""Gives a module's functions, classes, members and arguments their old names as well."""

import inspect
import pkgutil
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import wraps
from types import ModuleType
from typing import Any


def add_aliases(module: ModuleType, renamed: Mapping[str, str]) -> None:
    """`renamed` is one module's part of `moved_names.RENAMED`."""
    arguments: dict[str, dict[str, str]] = defaultdict(dict)
    for old, new in renamed.items():
        if old.endswith(")"):
            function, _, argument = old[:-1].partition("(")
            arguments[function][argument] = new

    def old_name(name: str) -> Any:
        if name not in renamed:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        new = renamed[name]
        found = pkgutil.resolve_name(new if ":" in new else f"{module.__name__}:{new}")
        if name in arguments and inspect.isfunction(found):
            return _with_old_arguments(found, arguments[name])
        return found

    # On first use, as a name may now lie in a module that imports this one.
    vars(module)["__getattr__"] = old_name
    for old, new in renamed.items():
        cls, dot, member = old.partition(".")
        if dot and not old.endswith(")"):
            setattr(getattr(module, cls), member, _Member(new))
    for path, names in arguments.items():
        cls, _, name = path.rpartition(".")
        owner = getattr(module, cls) if cls else module
        if ":" in renamed.get(path, ""):
            continue
        if inspect.isclass(getattr(owner, name)):
            owner, name = getattr(owner, name), "__init__"
        setattr(owner, name, _with_old_arguments(getattr(owner, name), names))


class _Member:
    """Stands for another attribute or method of the same object."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, cls: type) -> Any:
        return getattr(cls if instance is None else instance, self.name)

    def __set__(self, instance: Any, value: Any) -> None:
        setattr(instance, self.name, value)


def _with_old_arguments(function: Callable[..., Any], names: Mapping[str, str]) -> Any:
    """Wrap `function` to accept old and new argument names. Its signature shows the old ones."""

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        return function(*args, **{names.get(key, key): value for key, value in kwargs.items()})

    signature, old = inspect.signature(function), {new: name for name, new in names.items()}
    parameters = [p.replace(name=old.get(p.name, p.name)) for p in signature.parameters.values()]
    vars(call)["__signature__"] = signature.replace(parameters=parameters)
    return call
