"""What `run` leaves in `--out`."""

import hashlib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import leaderboard
from benchmark.publishing.context import site_context, with_named_controls, with_ours_marked
from benchmark.publishing.origins import keep_receipt
from benchmark.runner.fitted.folds import fit_files
from benchmark.runner.planning.catalogue import Failure
from benchmark.runner.run import Run
from benchmark.runner.scoring import predictions
from benchmark.system.output_folder import OutputFolder
from leaderboard.entries.entry import Entry
from leaderboard.entries.origins import with_recorded_origins
from leaderboard.entries.store import (
    PUBLISHED,
    RUN_ENTRIES,
    entry_bytes,
    entry_files,
    entry_path,
    read_entry,
    safe_name,
)
from leaderboard.errors import BadEntry
from leaderboard.reports.export import tables
from leaderboard.site import render
from leaderboard.standings.boards import boards

PAGE_FOLDER = "leaderboard"
PAGE = f"{PAGE_FOLDER}/index.html"
STAMP = f"{PAGE_FOLDER}/.made-from"


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.folder = OutputFolder(path, "run")
        # Before the work, so that nobody waits for a run that cannot be written.
        self.folder.reserve(["scores.csv", "standings.csv", PAGE])

    def log_path(self, failure: Failure) -> Path:
        return self.folder.path / _log_name(failure)

    def write(self, run: Run, published: list[Entry], save_models: bool = False) -> None:
        """Write the run's files. Its page also shows the comparable entries of `published`."""
        files: dict[str, bytes | Path] = {
            name: text.encode(errors="replace")
            for name, text in tables(boards(run.entries)).items()
        }
        for result in run.results:
            name = f"{RUN_ENTRIES}/{entry_path(result.entry)}"
            files[name] = entry_bytes(result.entry)
            if result.entry.origin.ran_code:
                keep_receipt(result.entry, result.entry.origin)
            if result.predictions:
                files[predictions.beside(Path(name)).as_posix()] = result.predictions
        for failure in run.failures:
            files[_log_name(failure)] = f"{failure.reason}\n\n{failure.log}".encode(
                errors="replace"
            )
        self.folder.write(
            {**files, **fit_files(run.fits, save_models), **self._page(run, published)}
        )

    def _page(self, run: Run, published: list[Entry]) -> Mapping[str, bytes | Path]:
        """The last one if it was made from the same, since drawing is much of a warm run."""
        methods = run.catalogue.methods.items()
        beside = with_ours_marked(published, run.catalogue)
        context: dict[str, Any] = {
            **site_context(run.catalogue),
            "method_files": {n: spec.source.label for n, spec in methods if spec.source.is_file},
            "unloaded": {failure.method: failure.reason for failure in run.broken},
        }
        stamp = _stamp(run.entries, beside, context)
        last = self.folder.last_written(PAGE_FOLDER)
        if STAMP in last and last[STAMP].read_bytes() == stamp:
            return last
        page = render(run.entries, published=beside, local=True, **context)
        return {f"{PAGE_FOLDER}/{name}": data for name, data in page.items()} | {STAMP: stamp}


def _stamp(own: list[Entry], published: list[Entry], context: Mapping[str, object]) -> bytes:
    """A hash of all that a page is made from, the code that draws it included."""
    package = Path(leaderboard.__file__).parent
    folders = [path for path in package.iterdir() if path.is_dir() and path.name != "results"]
    files = sorted(path for folder in folders for path in folder.rglob("*.*"))
    code = [path.read_bytes() for path in files if path.suffix != ".pyc"]
    entries = [*map(entry_bytes, own), b"published", *map(entry_bytes, published)]
    parts = [*code, *entries, ascii((context, [e.origin for e in published])).encode()]
    return hashlib.sha256(b"\0".join(parts)).hexdigest().encode()


def _log_name(failure: Failure) -> str:
    return f"logs/{safe_name(failure.method.removesuffix('.py'))}.log"


def published_like(entries: list[Entry]) -> list[Entry]:
    """The published entries of the same profile, dataset and task."""
    published = []
    for folder in sorted({Path(entry_path(entry)).parent for entry in entries}):
        for path in entry_files(PUBLISHED / folder):
            try:
                published.append((path, read_entry(path)))
            except BadEntry as error:
                warnings.warn(f"left off the page: {error}", stacklevel=1)
    return with_named_controls(with_recorded_origins(published))
