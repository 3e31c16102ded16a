"""Which methods a plan means: those given by name, file, class or instance, and their controls."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.parameters import split_name
from benchmark.plugins import in_memory, source_hash
from benchmark.plugins.discovery import file_source, find_tasks, tasks_by_output
from benchmark.runner.planning.catalogue import Catalogue, read_catalogue, select
from benchmark.runner.planning.plan import Plan
from benchmark.runner.planning.protocol import output_for
from benchmark.runner.planning.spec import MethodSpec, describe, describe_in_memory
from benchmark.task import Task


@dataclass
class Selection:
    catalogue: Catalogue
    """Every method that was found."""
    named: Catalogue
    """The methods that the plan names."""
    loaded: dict[str, type[Method]] = field(default_factory=dict)
    """The methods that were given as classes or instances, by name."""

    def to_run(self, plan: Plan, tasks: Sequence[Task[Any]]) -> Catalogue:
        everything = self.catalogue.methods.items()
        if not plan.methods:
            quick = plan.profile == "quick"
            methods = {name: spec for name, spec in everything if not (quick and spec.slow)}
            return Catalogue(methods, self.catalogue.broken)
        named = self.named.methods
        entered = [t for t in tasks if any(output_for(t, spec) for spec in named.values())]
        controls = controls_of(entered, self.catalogue)
        controls = {n: c for n, c in controls.items() if plan.with_controls and n not in named}
        return Catalogue(named | controls, self.named.broken)


def controls_of(tasks: Sequence[Task[Any]], catalogue: Catalogue) -> dict[str, MethodSpec]:
    """The controls of these tasks by name, each with only the outputs that they ask of it."""
    controls = {}
    for name, spec in catalogue.methods.items():
        outputs = {task.output for task in tasks if task.card_of(spec.card).kind == "control"}
        if shared := outputs & spec.needs.keys():
            controls[name] = spec.limited_to(shared)
    return controls


def selection(plan: Plan) -> Selection:
    given = [str(m) if isinstance(m, str | PurePath) else _name_or_itself(m) for m in plan.methods]
    names = [method for method in given if isinstance(method, str)]
    outputs = list(tasks_by_output())
    catalogue = _read_here(names, outputs) if plan.debug else read_catalogue(names, plan.timeout_s)
    chosen = Selection(catalogue, select(catalogue, names))
    for method in given:
        if not isinstance(method, str):
            spec = describe_in_memory(method, outputs, pack=not plan.debug)
            _require_free(spec, chosen)
            chosen.named.methods[spec.name] = spec
            chosen.loaded[spec.name] = in_memory.as_class(method)
    catalogue.methods |= chosen.named.methods
    _warn_of_other_controls(chosen.named if plan.methods else catalogue)
    return chosen


def _warn_of_other_controls(catalogue: Catalogue) -> None:
    controls = controls_of(list(find_tasks().values()), catalogue)
    for name, spec in catalogue.methods.items():
        if spec.kind == "control" and name not in controls:
            message = f"{name} is ranked as a baseline, because no task names it as its control."
            warnings.warn(message, stacklevel=1)


def _name_or_itself(method: Any) -> Any:
    return in_memory.built_in_name(method) or method


def _read_here(names: Sequence[str], outputs: Sequence[str]) -> Catalogue:
    """Read the catalogue by importing the files here, so that an import error can be debugged."""
    source_hash.forget()
    catalogue = read_catalogue()
    for source in dict.fromkeys(file_source(split_name(name)[0]) for name in names):
        for cls in source.methods() if source else ():
            assert source is not None
            catalogue.add(describe(cls, source, outputs))
    return catalogue


def _require_free(spec: MethodSpec, chosen: Selection) -> None:
    other = chosen.named.methods.get(spec.name)
    other = other or chosen.catalogue.methods.get(spec.name.partition("[")[0])
    if other and other != spec:
        raise InputError(
            f"the name '{spec.name}' is taken by {other.source.label}.\n"
            "  Give each method a name of its own, or tell them apart by a parameter."
        )
