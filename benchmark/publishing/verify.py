"""Reproduces an entry. The entry itself never decides what code runs: the user's names do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from benchmark.datasets.base import Dataset
from benchmark.datasets.folder import Folder
from benchmark.datasets.simulated import Simulated
from benchmark.errors import InputError
from benchmark.parameters import split_name
from benchmark.plugins.discovery import choose, find_datasets, find_tasks
from benchmark.publishing import comparison, fresh_subjects, origins
from benchmark.publishing.reruns import TOLERANCE, means_in_words, reproduce, rerun
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.runner.planning.job import Outcome
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import prepare_evaluations
from benchmark.runner.scoring import predictions
from benchmark.runner.scoring.method_run import dataset_card, task_card
from benchmark.runner.scoring.scores import score_saved
from benchmark.system.files import scratch_folder, write_atomically
from leaderboard.entries.entry import Entry, Origin
from leaderboard.entries.origins import records_file
from leaderboard.entries.store import entry_bytes, read_entry
from leaderboard.entries.tracks import SETS_JOINED_BY

_MOST_DIFFERENCES = 8
_IMPORTED = ("predictions", "baseline")


@dataclass(frozen=True)
class Verdict:
    how: Literal["rerun", "retrained", "rescored"]
    differences: list[str]
    notes: list[str]
    """First each check that passed, in words."""
    on_fresh_subjects: bool = False
    cards: dict[str, Any] = field(default_factory=dict)
    """The descriptions that the code gives, which replace those that the entry's author wrote."""


def verify(
    path: Path, method: str | None, data: Path | None, tolerance: float, jobs: int | None
) -> Verdict:
    """Compare the entry with a new result; if they agree, record how that was shown."""
    with verifier(method, data, tolerance, jobs) as session:
        return session.verify(path)


@contextmanager
def verifier(
    method: str | None = None,
    data: Path | None = None,
    tolerance: float = TOLERANCE,
    jobs: int | None = None,
    train_data: Path | Sequence[Path] | None = None,
    device: str = "cpu",
) -> Iterator["Verifier"]:
    """A `Verifier` with one cache for several entries, so that a method is trained only once."""
    # An empty cache, or the comparison would be with the very run that made the entry.
    with scratch_folder() as cache:
        yield Verifier(cache, method, data, tolerance, jobs, train_data, device)


@dataclass(frozen=True)
class Verifier:
    cache: Path
    method: str | None
    data: Path | None
    tolerance: float
    """Relative tolerance of each score. Below `TOLERANCE`, processor differences also fail."""
    jobs: int | None
    train_data: Path | Sequence[Path] | None
    device: str
    _secret: int = field(default_factory=fresh_subjects.secret_index, repr=False)

    def verify(self, path: Path) -> Verdict:
        entry = read_entry(path)
        plan = self._plan(entry, path)
        verdict = self._from_predictions(entry, path, plan)
        if plan.methods and not (verdict and verdict.differences):
            again = self._from_method(entry, plan)
            verdict = replace(again, notes=(verdict.notes if verdict else []) + again.notes)
        if verdict is None:
            cause = f"the method '{entry.method.name}' is not installed"
            remedy = "Give its file with --method"
            if entry.scored_from == "predictions":
                cause, remedy = "it was scored from predictions", "Copy that file from its run"
            raise InputError(
                f"{path}: {cause}, and there is no {predictions.beside(path).name}.\n  {remedy}."
            )
        notes = verdict.notes + list(_limits(entry, verdict, plan))
        if not verdict.differences:
            notes += self._record(entry, path, verdict)
        return replace(verdict, differences=verdict.differences[:_MOST_DIFFERENCES], notes=notes)

    def _record(self, entry: Entry, path: Path, verdict: Verdict) -> Iterator[str]:
        marks = {"verified": verdict.how, "verified_fresh": verdict.on_fresh_subjects}
        if entry != (marked := entry.model_copy(update=marks | verdict.cards)):
            write_atomically(path, entry_bytes(marked))
        if changed := [
            name for name, card in verdict.cards.items() if card != getattr(entry, name)
        ]:
            yield f"The entry's description of its {' and '.join(changed)} now follows the code."
        if self.tolerance > TOLERANCE:
            yield "Not recorded for the page, because --tolerance is wider than the default."
            return
        origin = Origin(verdict.how, verdict.on_fresh_subjects)
        origins.keep_receipt(marked, origin)
        origins.record(records_file(path, marked), [(marked, origin)])

    def _plan(self, entry: Entry, path: Path) -> Plan:
        card, is_imported = entry.dataset, entry.scored_from == "predictions"
        if entry.task.version > choose("task", entry.task.name, find_tasks()).version:
            raise InputError(f"{path} is of a later version of its task.\n  Upgrade Precordia.")
        return Plan(
            [_dataset(card.base_name, self.data, "--data", entry, path)],
            [entry.task.name],
            [] if is_imported else self._runnable(entry.method.name),
            entry.profile,
            entry.seed,
            self.jobs,
            cache=self.cache,
            with_controls=False,
            swap_radars=bool(entry.swapped) or not is_imported,
            track=card.track_with_options,
            train_on=self._training_sets(entry, path),
            repeats=len(entry.seed_means) or 1,
            device=self.device,
        )

    def _training_sets(self, entry: Entry, path: Path) -> list[Dataset]:
        """The user's folders, and the installed datasets for the names that these leave open."""
        if not entry.dataset.track_description.trains_elsewhere:
            return []
        given = [self.train_data] if isinstance(self.train_data, Path) else self.train_data or []
        found: list[Dataset] = [Folder(folder, entry.profile) for folder in given]
        names = entry.dataset.trained_on.split(SETS_JOINED_BY)
        if len(found) == len(names):
            return found
        taken = {part for each in found for part in each.name.split(SETS_JOINED_BY)}
        return found + [
            _dataset(name, None, "--train-data", entry, path) for name in names if name not in taken
        ]

    def _runnable(self, name: str) -> list[str]:
        """The user's file or an installed method, with the parameters that the name carries."""
        plain, bracket, settings = name.partition("[")
        if self.method is None:
            return [name] if plain in read_catalogue().methods else []
        return [self.method if split_name(self.method)[1] else self.method + bracket + settings]

    def _from_predictions(self, entry: Entry, path: Path, plan: Plan) -> Verdict | None:
        """Scoring rounds alike everywhere, so this check allows for no other processor."""
        if not predictions.beside(path).exists():
            return None
        saved, saved_hash = predictions.read_saved(predictions.beside(path))
        if saved_hash != entry.predictions_hash:
            stale = "the saved predictions are not those that the entry was scored on"
            if plan.methods:
                return Verdict("rescored", [], [f"Left aside: {stale}."])
            return Verdict("rescored", [stale], [])
        found = _rescore(entry, saved, plan)
        differences = _false_labels(entry) or comparison.unlike_facts(entry, found)
        differences = differences or comparison.unlike_scores(entry, found, self.tolerance)
        passed = ["Exact: every score follows from the saved predictions."]
        return Verdict("rescored", differences, [] if differences else passed)

    def _from_method(self, entry: Entry, plan: Plan) -> Verdict:
        again, original = reproduce(entry, plan, self.tolerance), plan.datasets[0]
        verdict = Verdict(again.how, again.differences, [again.note] * bool(again.note))
        if (
            not verdict.differences
            and isinstance(original, Simulated)
            and _could_look_up(entry)
            and fresh_subjects.can_tell(entry)
        ):
            others = fresh_subjects.FreshSubjects(original, self._secret, not plan.train_on)
            fresh, _ = rerun(entry, replace(again.plan, datasets=[others], swap_radars=False))
            # Against the same fitted models, so that only the subjects differ.
            collapses = fresh_subjects.collapses(again.found, fresh)
            held = [f"It holds on fresh subjects: {means_in_words(entry, fresh)}."]
            notes = verdict.notes + ([] if collapses else held)
            verdict = Verdict(verdict.how, collapses, notes, not collapses)
        notes = verdict.notes + list(_changes(entry, again.found, verdict, plan))
        return replace(verdict, notes=notes, cards=_cards(entry, again.found))


def _dataset(name: str, folder: Path | None, flag: str, entry: Entry, path: Path) -> Dataset:
    if folder:
        return Folder(folder, entry.profile)
    if name not in (known := find_datasets()):
        raise InputError(f"{path} was made on the folder '{name}'.\n  Say where it is with {flag}.")
    return known[name](entry.profile)


def _rescore(entry: Entry, saved: dict[str, Outcome], plan: Plan) -> Entry:
    task = find_tasks()[entry.task.name]
    with Display() as display:
        [evaluation] = prepare_evaluations(plan.datasets[0], [task], plan, display)
    outcomes = defaultdict(lambda: Outcome(failure="no prediction was saved"), saved)
    requests = evaluation.requests(entry.method.kind, plan.swap_radars)
    header = {"task": task_card(evaluation), "dataset": dataset_card(evaluation)}
    kept = entry.model_dump(include={"method", "profile", "seed", "libraries"})
    return Entry.model_validate(kept | header | score_saved(evaluation, requests, outcomes))


def _false_labels(entry: Entry) -> list[str]:
    """`run` always gives an entry a source hash, and `import` never does."""
    if entry.method.source_hash or (entry.scored_from, entry.method.kind) == _IMPORTED:
        return []
    return [
        f"it has no source hash, so `import` made it, but it is labelled as a {entry.method.kind} "
        f"that was scored from its {entry.scored_from}"
    ]


def _cards(entry: Entry, found: Entry) -> dict[str, Any]:
    method = found.method.model_copy(update={"source_hash": entry.method.source_hash})
    task = found.task if found.task.version == entry.task.version else entry.task
    return {"method": method, "dataset": found.dataset, "task": task}


def _could_look_up(entry: Entry) -> bool:
    return entry.status == "scored" and entry.method.kind not in ("control", "oracle")


def _changes(entry: Entry, found: Entry, verdict: Verdict, plan: Plan) -> Iterator[str]:
    name, stamp = split_name(entry.method.name)[0], entry.method.source_hash
    if found.method.source_hash != stamp and (
        stamp not in read_catalogue(plan.methods).accepted_hashes.get(name, ())
    ):
        yield "The method's code has changed since the entry was made."
    if verdict.differences and found.libraries != entry.libraries:
        yield f"The entry was made with other libraries: {entry.libraries}"
    if found.device != entry.device:
        yield f"The entry was made with --device {entry.device}, and this run on {found.device}."


def _limits(entry: Entry, verdict: Verdict, plan: Plan) -> Iterator[str]:
    """What a reader should not take the verdict to show."""
    if entry.task.version != (version := find_tasks()[entry.task.name].version):
        yield f"The entry is of version {entry.task.version} of its task, which is now {version}."
    if verdict.differences or verdict.on_fresh_subjects or not _could_look_up(entry):
        return
    if not plan.methods:
        yield "Not checked: that a method made these predictions from the radar alone."
        yield "This check alone cannot put the entry in a headline: that needs a run of its code."
    else:
        yield "Not checked on fresh subjects: only its code shows that it looks up no reference."
