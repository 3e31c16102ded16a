"""A method as plain data, which can pass between processes that have not imported it."""

import inspect
import re
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

from benchmark.method import Citation, Method, Needs
from benchmark.plugins.discovery import Source
from benchmark.plugins.needs import in_words, needs_of
from benchmark.plugins.source_hash import source_files, source_hash
from benchmark.runner.processes.preload import NUMERICAL, TRAINING
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.cards import MethodCard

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

    def load(self) -> type[Method]:
        """Import it, which runs its code."""
        return next(cls for cls in self.source.methods() if cls.name == self.name)


def summary_of(described: type) -> str:
    """The first paragraph of a class's own docstring, on one line."""
    return " ".join(inspect.cleandoc(described.__doc__ or "").split("\n\n")[0].split())


def describe(cls: type[Method], source: Source, outputs: Sequence[str]) -> MethodSpec:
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
