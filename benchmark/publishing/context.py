"""What today's code knows and stored entries may not say."""

import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from benchmark.datasets.base import Dataset
from benchmark.downloads.catalogue import SOURCES, UNTRIED, Source
from benchmark.plugins.discovery import find_datasets, find_tasks
from benchmark.publishing.origins import origin_here
from benchmark.runner.planning.catalogue import Catalogue
from benchmark.runner.planning.protocol import output_for
from leaderboard.entries.entry import Entry
from leaderboard.entries.origins import with_recorded_origins
from leaderboard.entries.store import RUN_ENTRIES, entry_files, read_entries
from leaderboard.site.known import Download, KnownDataset, KnownMethod


def site_context(catalogue: Catalogue) -> dict[str, Any]:
    """The arguments of `leaderboard.site.render` that come from the code and not from entries."""
    tasks = find_tasks().values()
    return {
        "current_hashes": catalogue.accepted_hashes,
        "fetch_commands": fetch_commands(),
        "known_datasets": [
            KnownDataset(d.name, d.tier, d.summary, d.hardware, d.licence, d.credit, _download(d))
            for _, d in sorted(find_datasets().items())
        ],
        "known_methods": [
            KnownMethod(
                spec.card,
                tasks=tuple(task.name for task in tasks if output_for(task, spec)),
                trains=spec.trains,
                rate_hz=min((needs.rate_hz for needs in spec.needs.values()), default=0),
            )
            for spec in catalogue.methods.values()
        ],
    }


def fetch_commands() -> dict[str, str]:
    """The command that downloads each public dataset, by the dataset's name."""
    return {
        name: shlex.join(["precordia", "data", "fetch", source.name])
        for name, dataset in find_datasets().items()
        if (source := _source(dataset))
    }


def _source(dataset: type[Dataset]) -> Source | None:
    """A dataset that extends another one reads the same files."""
    sources = {source.dataset: source for source in SOURCES.values()}
    names = (vars(cls).get("name") for cls in dataset.__mro__)
    return next((sources[name] for name in names if name in sources), None)


def _download(dataset: type[Dataset]) -> Download | None:
    if not (source := _source(dataset)):
        return None
    return Download(
        folder=source.folder_name,
        size=source.download_size,
        contents="; ".join(filter(None, [source.people, f"{source.recordings} recordings"])),
        loader=source.loader,
        is_untried=source.loader == UNTRIED,
        how_to_apply=source.how_to_apply,
    )


def read_results(folder: Path, catalogue: Catalogue) -> list[Entry]:
    """The entries of a results folder or of a run's folder, as a page may show them."""
    files = entry_files(folder)
    entries = with_recorded_origins(zip(files, read_entries(files), strict=True))
    if (folder / RUN_ENTRIES).is_dir():
        entries = [entry.with_origin(origin_here(entry)) for entry in entries]
    return with_ours_marked(with_named_controls(entries), catalogue)


def with_named_controls(entries: Iterable[Entry]) -> list[Entry]:
    """A stored entry may call itself the control, but only the one that its task names is."""
    tasks = find_tasks()
    return [
        entry.model_copy(update={"method": tasks[entry.task.name].card_of(entry.method)})
        if entry.task.name in tasks
        else entry
        for entry in entries
    ]


def with_ours_marked(entries: Iterable[Entry], catalogue: Catalogue) -> list[Entry]:
    """An entry of version 1 does not say whether its method is this project's own."""
    ours = {name for name, spec in catalogue.methods.items() if spec.card.ours}
    return [
        entry.model_copy(update={"method": entry.method.model_copy(update={"ours": True})})
        if entry.format_version == 1 and entry.method.name in ours
        else entry
        for entry in entries
    ]
