"""What `submit` refuses, unless a maintainer overrides it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

from benchmark.datasets.folder import Folder
from benchmark.formats.notices import listing, refusal
from benchmark.plugins.discovery import find_datasets
from benchmark.system.output_folder import OutputFolder
from leaderboard.entries.entry import Entry
from leaderboard.entries.origins import with_recorded_origins
from leaderboard.entries.store import entry_files, entry_path, read_entry

_VARIES_BY_RUN = {"cost", "libraries", "verified", "verified_fresh", "predictions_hash"}
_MOST_NAMED = 5


def is_same_result(published: Entry, entry: Entry) -> bool:
    return published.model_dump(exclude=_VARIES_BY_RUN) == entry.model_dump(exclude=_VARIES_BY_RUN)


def published_beside(entries: Sequence[Entry], results: Path) -> dict[str, Entry]:
    """The published entries with the same profiles, seeds and datasets as these, by path."""
    folders = sorted({results / _dataset_folder(entry) for entry in entries})
    files = [path for folder in folders for path in entry_files(folder)]
    found = with_recorded_origins((path, read_entry(path)) for path in files)
    return {entry_path(entry): entry for entry in found}


def require_no_failure(run_folder: Path, entries: Sequence[Entry]) -> None:
    """A failure may be the machine's, and would be published as the method's worst score."""
    outputs = [OutputFolder(run_folder, command).written() for command in ("run", "stress")]
    if None in outputs:
        cause = "the run was interrupted while it wrote its results, so nothing was submitted"
        raise refusal(run_folder, cause, "Run it again: finished work is kept")
    failed = [e.method.name for e in entries if e.status == "failed" or (e.scores and e.reason)]
    # A method that failed at import, or a dataset that could not be read, left only its log.
    logs = [name for written in outputs for name in written or () if name.endswith(".log")]
    if names := sorted(set(logs or failed)):
        raise refusal(
            run_folder,
            f"something failed in this run (see {listing(names, _MOST_NAMED)}), so nothing was "
            "submitted",
            "Fix the cause and run again. A maintainer can accept it with --allow-failures",
        )


def require_same_data(
    run_folder: Path, entries: Sequence[Entry], published: Mapping[str, Entry]
) -> None:
    """A dataset's name must keep standing for the same recordings."""
    fingerprints = defaultdict(set)
    for old in published.values():
        fingerprints[_dataset_folder(old)].add(old.dataset.fingerprint)

    def is_other_data(entry: Entry) -> bool:
        data, same_cell = entry.dataset, published.get(entry_path(entry))
        known = (
            {same_cell.dataset.fingerprint} if same_cell else fingerprints[_dataset_folder(entry)]
        )
        if known:
            return data.fingerprint not in known
        return data.summary == Folder.summary and data.base_name in find_datasets()

    if names := sorted({entry.dataset.name for entry in entries if is_other_data(entry)}):
        raise refusal(
            run_folder,
            f"its recordings of {listing(names, _MOST_NAMED)} are not those that the leaderboard "
            "knows by that name, so nothing was submitted",
            "If the data is your own, rename its folder and run again. If the dataset itself has "
            "changed, a maintainer can submit its controls and methods with --replace",
        )


def require_no_loss(
    run_folder: Path, entries: Sequence[Entry], published: Mapping[str, Entry]
) -> None:
    """Refuse to replace a published entry with an unchecked one, or one of an older task."""
    lost = [
        entry_path(entry)
        for entry in entries
        if (old := published.get(entry_path(entry)))
        and not is_same_result(old, entry)
        and (old.task.version > entry.task.version or old.origin.ran_code > entry.origin.ran_code)
    ]
    if lost:
        raise refusal(
            run_folder,
            f"it would replace {listing(lost, _MOST_NAMED)} with results that are unchecked or "
            "of an earlier version of the task, so nothing was submitted",
            "Run them again, or `verify` them, on this machine. A maintainer can use --replace",
        )


def _dataset_folder(entry: Entry) -> PurePosixPath:
    return PurePosixPath(entry_path(entry)).parents[1]
