"""The published site: the leaderboard, and the manual beside it."""

from pathlib import Path

from benchmark.errors import InputError
from benchmark.publishing.context import read_results, site_context
from benchmark.publishing.manual import broken_links, build_manual
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.output_folder import OutputFolder
from leaderboard.entries.store import PUBLISHED, read_ladders, read_stress
from leaderboard.site import render


def write_page(results: Path | None, out: Path, manual: bool = False) -> int:
    """Build the site from a folder of entries, and return their number."""
    folder, catalogue = results or PUBLISHED, read_catalogue()
    entries = read_results(folder, catalogue)
    if results and not entries:
        raise InputError(f"{results} holds no entries.\n  Name a results folder, or a run's --out.")
    site = build_manual() if manual else {}
    site |= render(
        entries,
        stress=read_stress(folder),
        ladders=read_ladders(folder),
        manual=manual,
        **site_context(catalogue),
    )
    if manual and (broken := list(broken_links(site))):
        raise InputError("\n  ".join(["The manual has broken links:", *broken]))
    OutputFolder(out, "leaderboard").write(site)
    return len(entries)
