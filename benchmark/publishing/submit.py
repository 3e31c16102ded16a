"""Adds a run's entries to the published ones."""

from pathlib import Path

from benchmark.errors import InputError
from benchmark.files import write_atomically
from benchmark.locations import PROJECT_ROOT
from benchmark.runner import predictions
from benchmark.runner.catalogue import read_catalogue
from leaderboard.entry import Entry
from leaderboard.store import (
    PUBLISHED,
    STRESS_FILE,
    entry_bytes,
    entry_files,
    entry_path,
    read_entries,
    read_entry,
    read_stress,
)

_VARIES_BY_RUN = {"cost", "libraries", "verified", "predictions_hash"}


def submit(run_folder: Path, results: Path | None = None) -> list[tuple[str, Path]]:
    """What became of each entry, and where it is. Nothing is copied unless all are valid."""
    files, stress = entry_files(run_folder), read_stress(run_folder)
    if not files and not stress:
        raise InputError(f"{run_folder} holds no entries.\n  Give the --out of `run` or `stress`.")
    entries, results = read_entries(files), results or results_folder()
    methods = read_catalogue().methods
    outcomes = []
    if stress:
        target = results / STRESS_FILE
        outcomes.append(("replaced" if target.exists() else "added", target))
        write_atomically(target, (run_folder / STRESS_FILE).read_bytes())
    for path, entry in zip(files, entries, strict=True):
        target = results / entry_path(entry)
        if entry.status == "failed":
            outcomes.append(("left out, as its method failed", path))
        elif target.exists() and _same_result(read_entry(target), entry):
            outcomes.append(("unchanged", target))
        else:
            outcomes.append(("replaced" if target.exists() else "added", target))
            # Without its code in the project, an entry can be verified only from its predictions.
            built_in = (
                entry.method.name in methods and methods[entry.method.name].source.is_built_in
            )
            if not built_in and predictions.beside(path).exists():
                write_atomically(predictions.beside(target), predictions.beside(path).read_bytes())
            write_atomically(target, entry_bytes(entry))
    return outcomes


def results_folder() -> Path:
    """That of the checkout that the program runs from, or else one in the current folder."""
    return PUBLISHED if (PROJECT_ROOT / "pyproject.toml").exists() else Path("leaderboard/results")


def _same_result(published: Entry, entry: Entry) -> bool:
    return published.model_dump(exclude=_VARIES_BY_RUN) == entry.model_dump(exclude=_VARIES_BY_RUN)
