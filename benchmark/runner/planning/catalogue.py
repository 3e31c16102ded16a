"""Describes methods without importing them into the run's own process."""

import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from benchmark.errors import InputError, unknown_name
from benchmark.parameters import split_name
from benchmark.plugins.discovery import (
    Source,
    file_source,
    likely_locations,
    method_sources,
    tasks_by_output,
)
from benchmark.plugins.source_hash import project_hash
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, CacheUnwritable, Miss, library_versions
from benchmark.runner.planning.spec import MethodSpec, describe
from benchmark.runner.processes.child import Send
from benchmark.runner.processes.supervisor import Supervisor
from benchmark.system.locations import PROJECT_ROOT, cache_folder
from leaderboard.reports.wording import one_line


@dataclass(frozen=True)
class Failure:
    method: str
    reason: str
    log: str

    def __str__(self) -> str:
        return one_line(f"{self.method}: {self.reason}")


@dataclass
class Catalogue:
    methods: dict[str, MethodSpec] = field(default_factory=dict)
    broken: list[Failure] = field(default_factory=list)
    """Sources that failed at import."""

    @property
    def source_hashes(self) -> dict[str, str]:
        return {name: spec.card.source_hash for name, spec in self.methods.items()}

    @property
    def accepted_hashes(self) -> dict[str, tuple[str, ...]]:
        """For each method, the source hashes with which an entry is not stale."""
        return {n: (s.card.source_hash, *s.released_hashes) for n, s in self.methods.items()}

    def add(self, spec: MethodSpec) -> None:
        other = self.methods.setdefault(spec.name, spec)
        if other.source != spec.source:
            reason = f"the name '{spec.name}' is taken by {other.source.label}: choose another"
            self.broken.append(Failure(spec.source.label, reason, ""))


def read_catalogue(names: Sequence[str] = (), timeout_s: float | None = None) -> Catalogue:
    """Every built-in and installed method, and those in the files among `names`."""
    files = [source for name in names if (source := file_source(split_name(name)[0]))]
    sources = list(dict.fromkeys([*method_sources(), *files]))
    catalogue = _built_in([source for source in sources if source.is_built_in], timeout_s)
    _add(catalogue, [source for source in sources if not source.is_built_in], timeout_s)
    return catalogue


def _built_in(sources: list[Source], timeout_s: float | None) -> Catalogue:
    """The built-in methods. The list is cached, because importing them all takes seconds."""

    def key() -> str:
        return codec.digest(sources, _outputs(), PROJECT_ROOT, project_hash(), library_versions())

    cache, catalogue, before = Cache(cache_folder()), Catalogue(), key()
    with suppress(Miss):
        return cache.get("catalogues", before)
    _add(catalogue, sources, timeout_s)
    if not catalogue.broken and key() == before:
        with suppress(CacheUnwritable):
            cache.put("catalogues", before, catalogue)
    return catalogue


def _outputs() -> list[str]:
    return list(tasks_by_output())


def _add(catalogue: Catalogue, sources: Sequence[Source], timeout_s: float | None) -> None:
    pending = list(sources)

    def receive(topic: str, content: Any) -> None:
        if topic == "method":
            catalogue.add(content)
        elif topic == "broken":
            catalogue.broken.append(content)
        elif topic == "described":
            pending.pop(0)

    while pending:
        ending = Supervisor(timeout_s).run(describe_sources, (list(pending), _outputs()), receive)
        if ending.fault and pending:
            reason = f"failed at import: {ending.fault}"
            catalogue.broken.append(Failure(pending.pop(0).label, reason, ending.log))


def select(catalogue: Catalogue, names: Sequence[str]) -> Catalogue:
    """The methods that `names` give by name or by file, and those files that are broken."""
    chosen = Catalogue()
    for text in names:
        name, given = split_name(text)
        source = file_source(name)
        if source is None:
            specs = [catalogue.methods[name]] if name in catalogue.methods else []
            broken = [] if specs else _likely_homes(name, catalogue)
        else:
            broken = [failure for failure in catalogue.broken if failure.method == source.label]
            specs = [spec for spec in catalogue.methods.values() if spec.source == source]
        if not specs and not broken:
            raise InputError(
                f"{name} defines no method.\n  It needs a subclass of precordia.Method with a "
                "`name`; `new-method NAME` writes one."
            )
        # Of a file's several methods, parameters go to those that have them.
        specs = [spec for spec in specs if given.keys() <= spec.parameters.keys()] or specs
        specs = [spec.with_values(given) for spec in specs]
        chosen.methods |= {spec.name: spec for spec in specs}
        chosen.broken += broken
    return chosen


def _likely_homes(name: str, catalogue: Catalogue) -> list[Failure]:
    """The broken sources that would have defined `name`; without one, the name is mistyped."""
    if homes := [found for found in catalogue.broken if found.method in likely_locations(name)]:
        return homes
    suspects = "".join(f"\n  {failure}" for failure in catalogue.broken)
    raise InputError(f"{unknown_name('method', name, catalogue.methods)}{suspects}")


def describe_sources(request: tuple[list[Source], list[str]], send: Send) -> None:
    """Runs in a supervised process."""
    sources, outputs = request
    for source in sources:
        send("step", source.label)
        try:
            for cls in source.methods():
                send("method", describe(cls, source, outputs))
        except Exception as error:
            reason = f"failed at import: {type(error).__name__}: {error}"
            send("broken", Failure(source.label, reason, traceback.format_exc()))
        send("described", None)
