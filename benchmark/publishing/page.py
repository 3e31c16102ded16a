"""The published page."""

from pathlib import Path

from benchmark.errors import InputError
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.output_folder import OutputFolder
from leaderboard.entries.store import PUBLISHED, entry_files, read_entries, read_stress
from leaderboard.site import render


def write_page(results: Path | None, out: Path) -> int:
    """Build it from a folder of entries, and return their number."""
    folder = results or PUBLISHED
    entries = read_entries(entry_files(folder))
    if results and not entries:
        raise InputError(f"{results} holds no entries.\n  Name a results folder, or a run's --out.")
    hashes = read_catalogue().source_hashes
    page = render(entries, current_hashes=hashes, stress=read_stress(folder))
    OutputFolder(out, "leaderboard").write(page)
    return len(entries)
