"""A method's parameters: its annotated class attributes, and their text in `mine[gap_s=0.6]`."""

import ast
import inspect
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from benchmark.errors import InputError

_SCALARS = (bool, int, float, str, NoneType)
_WORDS = {"true": True, "false": False, "none": None}
_SETTING = re.compile(r"""\s*(\w+)\s*=\s*("[^"]*"|'[^']*'|\([^()]*\)|\[[^][]*]|[^,]*?)\s*(,|$)""")


@dataclass(frozen=True)
class Parameter:
    """A parameter's default and types, so that a value can be checked without an import."""

    default: Any
    types: tuple[str, ...]
    choices: tuple[Any, ...] = ()
    """The allowed values, if the parameter is annotated with a `Literal`."""

    def __str__(self) -> str:
        types = [name.replace("NoneType", "None") for name in self.types]
        return f"{' | '.join([*types, *map(repr, self.choices)])} = {self.default!r}"

    def checked(self, value: Any) -> Any:
        """Convert `value` to the declared type, or raise `TypeError`."""
        value = _plain(value)
        if type(value).__name__ in self.types or value in self.choices:
            return value
        if type(value) is int and "float" in self.types:
            return float(value)
        if type(value) is tuple and "list" in self.types:
            return list(value)
        raise TypeError(value)


class Text(str):
    """A value typed on the command line. The parameter's declared type decides how it is read."""

    def parsed(self) -> Any:
        try:
            return _WORDS[self.lower()] if self.lower() in _WORDS else ast.literal_eval(self)
        except (ValueError, SyntaxError):
            return str(self)


def parameters_of(cls: type) -> dict[str, Parameter]:
    """Annotated attributes with a default that is a number, text, None or a tuple of these."""
    found = {}
    for owner in reversed(cls.__mro__):
        for name, annotation in inspect.get_annotations(owner).items():
            if not name.startswith("_") and name not in ("profile", "seed") and hasattr(cls, name):
                found[name] = _parameter(_resolved(annotation, owner), getattr(cls, name))
    fixed = {"name", "kind", "citation", "departures", "outside_data", "rig", "ours"}
    return {name: found_ for name, found_ in found.items() if found_ and name not in fixed}


def checked_values(
    method: str, declared: Mapping[str, Parameter], given: Mapping[str, Any]
) -> dict[str, Any]:
    """Convert `given` to the declared types, or raise an error that lists the parameters."""
    listed = "; ".join(f"{name}: {parameter}" for name, parameter in declared.items())
    remedy = (
        f"Its parameters are {listed}"
        if declared
        else "It has none. To declare one, annotate a class attribute, as in `gap_s: float = 0.5`"
    )
    values = {}
    for name, value in sorted(given.items()):
        if name not in declared:
            raise InputError(f"{method} has no parameter '{name}'.\n  {remedy}.")
        for reading in (value.parsed(), str(value)) if isinstance(value, Text) else (value,):
            try:
                values[name] = declared[name].checked(reading)
                break
            except TypeError:
                continue
        else:
            raise InputError(f"{method}: {name} cannot be {value!r}.\n  {remedy}.")
    return values


def split_name(text: str) -> tuple[str, dict[str, Text]]:
    """Split `mine[gap_s=0.6]` into the method's name or file, and its settings."""
    if not (match := re.fullmatch(r"(.+?\.py|[^[]+?)\s*\[(.*)]\s*", text, re.DOTALL)):
        return text, {}
    rest, settings = match[2].strip(), {}
    while rest:
        if not (setting := _SETTING.match(rest)) or setting[1] in settings:
            raise InputError(
                f"{text} cannot be read at '{rest}'.\n  Write NAME[key=value,...], each key once."
            )
        settings[setting[1]], rest = Text(setting[2]), rest[setting.end() :]
    return match[1], settings


def as_text(values: Mapping[str, Any]) -> dict[str, str]:
    """Write each value in the form that `split_name` reads."""

    def text(value: Any) -> str:
        if isinstance(value, tuple | list):
            return repr(tuple(value)).replace(", ", ",")
        bare = isinstance(value, str) and re.fullmatch(r"[\w./-]+", value)
        return value if bare and Text(value).parsed() == value else repr(value)

    return {name: text(value) for name, value in sorted(values.items())}


def full_name(name: str, values: Mapping[str, Any]) -> str:
    settings = ",".join(f"{key}={text}" for key, text in as_text(values).items())
    return f"{name}[{settings}]" if settings else name


def _plain(value: Any) -> Any:
    """Convert numpy numbers to Python numbers, and sequences to tuples."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, tuple | list):
        items = tuple(map(_plain, value))
        return items if all(type(item) in _SCALARS for item in items) else object()
    return value


def _resolved(annotation: Any, owner: type) -> Any:
    """Evaluate an annotation that `from __future__ import annotations` left as text."""
    if not isinstance(annotation, str):
        return annotation
    try:
        module = getattr(sys.modules.get(owner.__module__), "__dict__", {})
        return eval(annotation, {"Literal": Literal, **module})
    except Exception:
        return object


def _parameter(annotation: Any, default: Any) -> Parameter | None:
    options = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    types: list[str] = []
    choices: list[Any] = []
    for option in options:
        kind = get_origin(option) or option
        if kind is Literal:
            choices += get_args(option)
        # An empty sequence is where `fit` will keep something.
        elif kind in _SCALARS or (kind in (tuple, list) and default not in ((), [])):
            types.append(kind.__name__)
        else:
            return None
    default = _plain(default)
    plain = type(default) in (*_SCALARS, tuple)
    return Parameter(default, tuple(types), tuple(choices)) if plain else None
