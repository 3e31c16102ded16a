"""The published page."""

from pathlib import Path

from benchmark.errors import InputError
from benchmark.plugins.discovery import find_datasets
from benchmark.publishing.context import fetch_commands, read_results
from benchmark.publishing.manual import broken_links, build_manual
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.output_folder import OutputFolder
from leaderboard.entries.store import PUBLISHED, read_ladders, read_stress
from leaderboard.site import render
from leaderboard.site.content import KnownDataset


def write_page(results: Path | None, out: Path, manual: bool = False) -> int:
    """Build the site from a folder of entries, and return their number."""
    folder, catalogue = results or PUBLISHED, read_catalogue()
    entries = read_results(folder, catalogue)
    if results and not entries:
        raise InputError(f"{results} holds no entries.\n  Name a results folder, or a run's --out.")
    page = render(
        entries,
        current_hashes=catalogue.accepted_hashes,
        stress=read_stress(folder),
        ladders=read_ladders(folder),
        fetch_commands=fetch_commands(),
        known_datasets=[
            KnownDataset(d.name, d.tier, d.summary, d.hardware, d.licence, d.credit)
            for _, d in sorted(find_datasets().items())
        ],
    )
    if manual:
        page |= build_manual()
        if broken := list(broken_links(page)):
            raise InputError("\n  ".join(["The manual has broken links:", *broken]))
    OutputFolder(out, "leaderboard").write(page)
    return len(entries)
