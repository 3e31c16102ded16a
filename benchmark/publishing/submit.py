"""Adds a run's entries to the published ones."""

from collections.abc import Collection
from pathlib import Path

from benchmark.errors import InputError
from benchmark.formats.manifests.references import WAVEFORMS
from benchmark.plugins.discovery import find_tasks
from benchmark.publishing import admission
from benchmark.publishing.origins import origin_here, record, strongest
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.runner.scoring import predictions
from benchmark.system.files import write_atomically
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.entry import Entry, Origin
from leaderboard.entries.ladders import Ladders
from leaderboard.entries.origins import FILE_NAME as ORIGINS_FILE
from leaderboard.entries.store import (
    LADDERS_FILE,
    PUBLISHED,
    STRESS_FILE,
    entry_bytes,
    entry_files,
    entry_path,
    read_entries,
    read_ladders,
    read_stress,
)
from leaderboard.entries.stress import Stress
from leaderboard.standings.overview import PROFILES_BY_WEIGHT

_UNCHECKED = ", but in no headline until `verify` has run its code"


def submit(
    run_folder: Path,
    results: Path | None = None,
    *,
    replace: bool = False,
    allow_failures: bool = False,
    vouch: bool = False,
) -> list[tuple[str, Path]]:
    """What became of each entry, and where it is. Nothing is copied unless all are acceptable.

    The options are a maintainer's. `replace` accepts other data, and lets an entry take the place
    of a better checked one. `allow_failures` accepts a run in which something failed. `vouch`
    states that `run` made the entries, where this machine has no receipt of that.
    """
    files, stress = entry_files(run_folder), read_stress(run_folder)
    ladders = read_ladders(run_folder)
    if not (files or stress or ladders):
        raise InputError(
            f"{run_folder} holds no entries.\n  Give the --out of `run`, `stress` or `ladders`."
        )
    results, methods = results or results_folder(), read_catalogue().methods
    built_in = {name for name, spec in methods.items() if spec.source.is_built_in}
    entries = [
        _without_unlicensed_signals(entry).with_origin(_origin(entry, built_in, vouch))
        for entry in read_entries(files)
    ]
    if not allow_failures:
        admission.require_no_failure(run_folder, entries)
    accepted = [entry for entry in entries if entry.status != "failed"]
    published = admission.published_beside(accepted, results)
    if not replace:
        admission.require_same_data(run_folder, accepted, published)
        admission.require_no_loss(run_folder, accepted, published)

    outcomes = [_submit_curves(stress, results)] if stress else []
    outcomes += _submit_ladders(ladders, results) if ladders else []
    found = []
    for path, entry in zip(files, entries, strict=True):
        target, old = results / entry_path(entry), published.get(entry_path(entry))
        if entry.status == "failed":
            outcomes.append(("left out, as its method failed", path))
            continue
        if old and admission.is_same_result(old, entry):
            outcome, entry = "unchanged", old.with_origin(strongest(old.origin, entry.origin))
        else:
            outcome = "replaced" if old else "added"
            if not _is_among(entry, built_in):
                outcomes += _submit_predictions(entry, path, target)
            write_atomically(target, entry_bytes(entry))
        outcomes.append((outcome + _UNCHECKED * (not entry.origin.ran_code), target))
        found.append((entry, entry.origin))
    record(results / ORIGINS_FILE, found)
    return outcomes


def _is_among(entry: Entry, methods: Collection[str]) -> bool:
    return entry.method.name.partition("[")[0] in methods


def _origin(entry: Entry, built_in: Collection[str], vouch: bool) -> Origin:
    """A plain run counts only if its code is in the project, where anyone can read and rerun it."""
    origin = origin_here(entry)
    if origin.check == "run" and not _is_among(entry, built_in):
        origin = Origin()
    is_vouched_for = vouch and entry.scored_from == "method"
    return strongest(origin, Origin("vouched")) if is_vouched_for else origin


def _submit_predictions(entry: Entry, path: Path, target: Path) -> list[tuple[str, Path]]:
    """Copy an entry's predictions, from which it can be verified if its code is not here."""
    if (saved := predictions.beside(path)).exists():
        if _predicts_unlicensed_waveforms(entry):
            return [("left out, as waveforms of a dataset with no licence", saved)]
        write_atomically(predictions.beside(target), saved.read_bytes())
    return []


def _without_unlicensed_signals(entry: Entry) -> Entry:
    if not entry.dataset.has_no_licence:
        return entry
    return entry.model_copy(update={"samples": entry.samples.model_copy(update={"excerpts": ()})})


def _predicts_unlicensed_waveforms(entry: Entry) -> bool:
    """A predicted waveform can be a copy of the radar's, or of a reference that it learned from."""
    task = find_tasks().get(entry.task.name) if entry.dataset.has_no_licence else None
    return task is not None and task.output in WAVEFORMS


def _submit_curves(stress: Stress, results: Path) -> tuple[str, Path]:
    """One file holds every method's curves, and none of them may be lost to a smaller run."""
    published, target = read_stress(results), results / STRESS_FILE
    if published is None:
        outcome = "added"
    elif published.cells <= stress.cells and _is_as_full(stress, published):
        outcome = "replaced"
    elif published.is_comparable(stress):
        outcome, stress = "merged", published.updated(stress)
    else:
        setting = f"--profile {published.profile} --seed {published.seed} on all their axes"
        return f"left out, as the published curves need {setting}, at one version", target
    write_atomically(target, stress.model_dump_json().encode())
    return outcome, target


def _submit_ladders(new: Ladders, results: Path) -> list[tuple[str, Path]]:
    """One file holds every paper's ladder, and none is lost to a smaller or an unfinished run."""
    published, target = read_ladders(results), results / LADDERS_FILE
    old = {ladder.method: ladder for ladder in published.ladders} if published else {}
    whole = {ladder.method: ladder for ladder in new.ladders if not ladder.gaps}
    if published and (new.profile, new.seed) != (published.profile, published.seed):
        ours, theirs = (PROFILES_BY_WEIGHT.index(each.profile) for each in (new, published))
        if ours <= theirs or not old.keys() <= whole.keys():
            setting = f"--profile {published.profile} --seed {published.seed}"
            return [(f"left out, as the published ladders need {setting}", target)]
    outcomes = [
        (f"left out, as not all of {ladder.method}'s ladder was measured", target)
        for ladder in new.ladders
        if ladder.gaps
    ]
    if whole:
        merged = tuple(ladder for _, ladder in sorted((old | whole).items()))
        write_atomically(target, new.model_copy(update={"ladders": merged}).to_bytes())
        outcomes.append(("merged" if published else "added", target))
    return outcomes


def _is_as_full(stress: Stress, published: Stress) -> bool:
    new, old = (PROFILES_BY_WEIGHT.index(each.profile) for each in (stress, published))
    as_recent = stress.dataset_version >= published.dataset_version
    return as_recent and new >= old and len(stress.axes) >= len(published.axes)


def results_folder() -> Path:
    """The checkout's results folder, or else `leaderboard/results` in the current folder."""
    return PUBLISHED if (PROJECT_ROOT / "pyproject.toml").exists() else Path("leaderboard/results")
