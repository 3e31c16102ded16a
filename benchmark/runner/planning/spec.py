"""A method as plain data, which can pass between processes that have not imported it."""

import inspect
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from benchmark.errors import InputError
from benchmark.method import Citation, Method, Needs
from benchmark.parameters import Parameter, as_text, checked_values, full_name, parameters_of
from benchmark.plugins import in_memory
from benchmark.plugins.discovery import Source
from benchmark.plugins.needs import in_words, needs_of
from benchmark.plugins.released_hashes import released_hashes
from benchmark.plugins.source_hash import project_hash, source_files, source_hash
from benchmark.runner.caching.codec import digest
from benchmark.runner.processes.preload import NUMERICAL, TRAINING
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.cards import MethodCard

NAME_PATTERN = re.compile(r"[A-Za-z0-9][\w.-]{0,79}", re.ASCII)
LONGEST_NAME = 200


@dataclass(frozen=True)
class MethodSpec:
    """All that the runner knows of a method."""

    name: str
    source: Source
    description: dict[str, Any]
    needs: dict[str, Needs]
    """The needs of each output that the method defines."""
    trains: bool
    files: tuple[Path, ...]
    calibrates: bool = False
    parameters: dict[str, Parameter] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    """The values of the parameters that were set. They also appear in `name`."""
    packed: str = ""
    """The class or instance itself, for a method that no file or module stands for."""
    confidences: tuple[str, ...] = ()
    """The names of the method's optional outputs, such as `beat_confidence` and `unreadable`."""
    slow: bool = False
    """True if a `quick` run of all methods leaves it out."""
    released_hashes: tuple[str, ...] = ()
    """The source hashes that earlier releases gave the same code."""

    @property
    def card(self) -> MethodCard:
        return MethodCard.model_validate(self.description)

    @property
    def kind(self) -> str:
        return self.description["kind"]

    @property
    def uses_torch(self) -> bool:
        return PROJECT_ROOT / "benchmark/training.py" in self.files

    @property
    def libraries(self) -> tuple[str, ...]:
        """What its process should have imported already."""
        return TRAINING if self.uses_torch else NUMERICAL

    def limited_to(self, outputs: Collection[str]) -> Self:
        return replace(
            self, needs={name: self.needs[name] for name in self.needs if name in outputs}
        )

    def with_values(self, given: Mapping[str, Any]) -> Self:
        values = checked_values(self.name, self.parameters, given)
        if len(name := full_name(self.name, values)) > LONGEST_NAME:
            raise InputError(f"{name} is over {LONGEST_NAME} characters.\n  Set fewer parameters.")
        description = self.description | {"name": name, "parameters": as_text(values)}
        return replace(self, name=name, description=description, values=values) if values else self

    def load(self) -> type[Method]:
        """Import it, which runs its code."""
        if self.packed:
            return in_memory.as_class(in_memory.unpack(self.packed))
        name = self.name.partition("[")[0]
        cls = next(cls for cls in self.source.methods() if cls.name == name)
        return in_memory.with_values(cls, self.values)


def summary_of(described: type) -> str:
    """The first paragraph of a class's own docstring, on one line."""
    return " ".join(inspect.cleandoc(described.__doc__ or "").split("\n\n")[0].split())


def describe(cls: type[Method], source: Source, outputs: Sequence[str]) -> MethodSpec:
    spec = _spec(cls, source, outputs, source_hash(cls), source_files(cls))
    return replace(spec, released_hashes=released_hashes(spec.files))


def describe_in_memory(method: Any, outputs: Sequence[str], pack: bool = True) -> MethodSpec:
    """A class or an instance. Its hash covers all that is sent, and the project's own code."""
    cls, packed = in_memory.class_of(method), in_memory.pack(method) if pack else ""
    ours = [base for base in cls.__mro__ if in_memory.is_ours(base)]
    files = {path for base in ours for path in source_files(base)}
    content = digest(packed, project_hash())
    try:
        spec = _spec(cls, Source(f"the class {cls.__name__}"), outputs, content, files)
    except ValueError as error:
        raise InputError(f"{error}.") from error
    return replace(spec.with_values(in_memory.values_of(method)), packed=packed)


def _spec(
    cls: type[Method], source: Source, outputs: Sequence[str], content: str, files: set[Path]
) -> MethodSpec:
    if not NAME_PATTERN.fullmatch(cls.name):
        raise ValueError(f"the name {cls.name!r} may hold only letters, digits, '-', '_' and '.'")
    needs = {name: needs_of(cls, name) for name in outputs if callable(getattr(cls, name, None))}
    if not needs:
        raise ValueError(f"{cls.name} has no output; define any of {', '.join(outputs)}")
    return MethodSpec(
        cls.name,
        source,
        _card(cls, needs, content).model_dump(mode="json"),
        needs,
        trains=cls.fit is not Method.fit,
        files=tuple(sorted(files)),
        calibrates=callable(cls.calibrate) and cls.calibrate is not Method.calibrate,
        parameters=parameters_of(cls),
        confidences=tuple(
            name
            for name in dir(cls)
            if name.endswith(("_confidence", "unreadable")) and callable(getattr(cls, name))
        ),
        slow=cls.slow is True or cls.kind == "ablation",
    )


def _card(cls: type[Method], needs: dict[str, Needs], content: str) -> MethodCard:
    citation, doi = cls.citation or "", ""
    if isinstance(paper := cls.citation, Citation):
        citation, doi = f"{paper.authors} ({paper.year}). {paper.title}", paper.doi
    phrases = general = in_words(cls.needs)
    for output, own in needs.items():
        phrases = phrases + [f"{output}: {need}" for need in in_words(own) if need not in general]
    return MethodCard.model_validate(
        {
            "name": cls.name,
            "kind": cls.kind,
            "summary": summary_of(cls),
            "citation": citation,
            "doi": doi,
            "departures": cls.departures,
            "claims": [asdict(claim) for claim in cls.claims],
            "needs": phrases,
            "outside_data": cls.outside_data,
            "rig": cls.rig,
            "ours": cls.ours and in_memory.is_ours(cls),
            "source_hash": content,
        }
    )
