"""Describes methods without importing them into the run's own process."""

import inspect
import re
import traceback
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from benchmark.discovery import Source, choose, file_source, find_tasks, method_sources
from benchmark.errors import InputError
from benchmark.method import Citation, Method, Needs
from benchmark.needs import in_words, needs_of
from benchmark.runner.child import Send
from benchmark.runner.supervisor import Supervisor
from benchmark.source_hash import source_files, source_hash
from leaderboard.cards import MethodCard

NAME_PATTERN = re.compile(r"[A-Za-z0-9][\w.-]{0,79}", re.ASCII)


@dataclass(frozen=True)
class MethodSpec:
    """All that the runner knows of a method."""

    name: str
    source: Source
    description: dict[str, Any]
    needs: dict[str, Needs]
    """For each output that it defines."""
    trains: bool
    files: tuple[Path, ...]

    @property
    def card(self) -> MethodCard:
        return MethodCard.model_validate(self.description)

    @property
    def kind(self) -> str:
        return self.description["kind"]

    def limited_to(self, outputs: Collection[str]) -> Self:
        return replace(
            self, needs={name: self.needs[name] for name in self.needs if name in outputs}
        )

    def load(self) -> type[Method]:
        """Import it, which runs its code."""
        return next(cls for cls in self.source.methods() if cls.name == self.name)


@dataclass(frozen=True)
class Failure:
    method: str
    reason: str
    log: str


@dataclass
class Catalogue:
    methods: dict[str, MethodSpec] = field(default_factory=dict)
    broken: list[Failure] = field(default_factory=list)
    """Sources that failed at import."""

    @property
    def source_hashes(self) -> dict[str, str]:
        return {name: spec.card.source_hash for name, spec in self.methods.items()}

    def add(self, spec: MethodSpec) -> None:
        other = self.methods.setdefault(spec.name, spec)
        if other.source != spec.source:
            reason = f"the name '{spec.name}' is taken by {other.source.label}: choose another"
            self.broken.append(Failure(spec.source.label, reason, ""))


def read_catalogue(names: Sequence[str] = (), timeout_s: float | None = None) -> Catalogue:
    """Every built-in and installed method, and those in the files among `names`."""
    files = [source for name in names if (source := file_source(name))]
    pending = list(dict.fromkeys([*method_sources(), *files]))
    outputs = [task.output for task in find_tasks().values()]
    catalogue = Catalogue()

    def receive(topic: str, content: Any) -> None:
        if topic == "method":
            catalogue.add(content)
        elif topic == "broken":
            catalogue.broken.append(content)
        elif topic == "described":
            pending.pop(0)

    supervisor = Supervisor(timeout_s)
    while pending:
        ending = supervisor.run(describe_sources, (list(pending), outputs), receive)
        if ending.fault and pending:
            reason = f"failed at import: {ending.fault}"
            catalogue.broken.append(Failure(pending.pop(0).label, reason, ending.log))
    return catalogue


def select(catalogue: Catalogue, names: Sequence[str]) -> Catalogue:
    """The methods that `names` give by name or by file, and those files that are broken."""
    chosen = Catalogue()
    for name in names:
        source = file_source(name)
        if source is None:
            labels = (name, f"methods.{name.replace('-', '_')}")
            broken = [failure for failure in catalogue.broken if failure.method in labels]
            specs = [] if broken else [choose("method", name, catalogue.methods)]
        else:
            broken = [failure for failure in catalogue.broken if failure.method == source.label]
            specs = [spec for spec in catalogue.methods.values() if spec.source == source]
        if not specs and not broken:
            raise InputError(
                f"{name} defines no method.\n  It needs a subclass of benchmark.Method with a "
                "`name`; `new-method NAME` writes one."
            )
        chosen.methods |= {spec.name: spec for spec in specs}
        chosen.broken += broken
    return chosen


def describe_sources(request: tuple[list[Source], list[str]], send: Send) -> None:
    """Runs in a supervised process."""
    sources, outputs = request
    for source in sources:
        send("step", source.label)
        try:
            for cls in source.methods():
                send("method", _spec(cls, source, outputs))
        except Exception as error:
            reason = f"failed at import: {type(error).__name__}: {error}"
            send("broken", Failure(source.label, reason, traceback.format_exc()))
        send("described", None)


def summary_of(described: type) -> str:
    """The first paragraph of a class's own docstring, on one line."""
    return " ".join(inspect.cleandoc(described.__doc__ or "").split("\n\n")[0].split())


def _spec(cls: type[Method], source: Source, outputs: Sequence[str]) -> MethodSpec:
    if not NAME_PATTERN.fullmatch(cls.name):
        raise ValueError(f"the name {cls.name!r} may hold only letters, digits, '-', '_' and '.'")
    needs = {name: needs_of(cls, name) for name in outputs if callable(getattr(cls, name, None))}
    if not needs:
        raise ValueError(f"{cls.name} has no output; define any of {', '.join(outputs)}")
    card = _card(cls, needs).model_dump(mode="json")
    trains = cls.fit is not Method.fit
    return MethodSpec(cls.name, source, card, needs, trains, tuple(sorted(source_files(cls))))


def _card(cls: type[Method], needs: dict[str, Needs]) -> MethodCard:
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
            "source_hash": source_hash(cls),
        }
    )
