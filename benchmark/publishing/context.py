"""What today's code knows and stored entries may not say."""

import shlex
from collections.abc import Iterable

from benchmark.downloads.catalogue import SOURCES
from benchmark.runner.planning.catalogue import Catalogue
from leaderboard.entries.entry import Entry


def fetch_commands() -> dict[str, str]:
    """By dataset."""
    command = ["python", "-m", "benchmark", "data", "fetch"]
    return {source.dataset: shlex.join([*command, source.name]) for source in SOURCES.values()}


def with_ours_marked(entries: Iterable[Entry], catalogue: Catalogue) -> list[Entry]:
    """An entry of version 1 does not say whether its method is this project's own."""
    ours = {name for name, spec in catalogue.methods.items() if spec.card.ours}
    return [
        entry.model_copy(update={"method": entry.method.model_copy(update={"ours": True})})
        if entry.format_version == 1 and entry.method.name in ours
        else entry
        for entry in entries
    ]
