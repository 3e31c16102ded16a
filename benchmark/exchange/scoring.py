"""Scores the predictions that another program wrote into an exported folder."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.exchange.layout import ORIGIN, PREDICTIONS, Origin, read_origin, recording_ids
from benchmark.exchange.outcomes import FileReader
from benchmark.exchange.prediction_files import PredictionFiles
from benchmark.formats.notices import refusal, warn
from benchmark.plugins.discovery import find_tasks
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import library_versions
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.catalogue import Catalogue, read_catalogue
from benchmark.runner.planning.plan import Plan, open_datasets
from benchmark.runner.planning.protocol import Evaluation
from benchmark.runner.planning.selection import controls_of
from benchmark.runner.planning.spec import NAME_PATTERN
from benchmark.runner.run import Run, prepare_evaluations, run
from benchmark.runner.scoring import predictions
from benchmark.runner.scoring.method_run import Result, dataset_card, task_card
from benchmark.runner.scoring.scores import score_outcomes
from benchmark.task import Task
from leaderboard.entries.cards import MethodCard
from leaderboard.entries.entry import Entry
from leaderboard.reports.wording import one_line


@dataclass(frozen=True)
class Imported:
    run: Run
    """The imported entries, together with the entries of the controls."""
    profile: str
    faults: list[str]
    """Each file that is missing or malformed."""
    notes: list[str]
    """Each file that is not needed, or that is missing but only served to fit the delay."""


def import_predictions(
    folder: Path, name: str, summary: str = "", outside_data: str = "", jobs: int | None = None
) -> Imported:
    if not (folder / PREDICTIONS).is_dir():
        remedy = f"Give the folder that `export` wrote, with {PREDICTIONS}/<recording>/beats.csv"
        raise refusal(folder / PREDICTIONS, "there is no such folder", remedy)
    catalogue = read_catalogue()
    card = _card(name, summary, outside_data, catalogue)
    plan, evaluations = _evaluations(folder, jobs)
    first = evaluations[0]
    ids = recording_ids([recording.name for recording in first.recordings])
    tasks = [evaluation.task for evaluation in evaluations]
    files = PredictionFiles(folder / PREDICTIONS, ids.values(), tasks, len(first.folds))
    reader = FileReader(files, ids)
    results = [
        _score(evaluation, source, reader, card, plan)
        for evaluation in evaluations
        if (source := _source(evaluation.task, tasks, files))
    ]
    if not results:
        example = files.expected(next(iter(ids.values())), tasks[0].name)
        remedy = "\n  ".join([*files.extra[:5], f"Write files such as {example}"])
        raise refusal(files.folder, "it holds no prediction that can be scored", remedy)
    controls = _controls(results, plan, catalogue)
    faults = [f"missing: {path}" for path in sorted(reader.missing)]
    faults += [f"malformed: {path}: {why}" for path, why in sorted(reader.malformed.items())]
    notes = [f"extra: {line}" for line in files.extra] + [
        f"missing: {path}, so the delay is estimated without this training recording"
        for path in sorted(reader.missing_for_delay - reader.missing)
    ]
    done = Run([*results, *controls], [], catalogue)
    return Imported(done, plan.profile, [*map(one_line, faults)], [*map(one_line, notes)])


def _card(name: str, summary: str, outside_data: str, catalogue: Catalogue) -> MethodCard:
    if not NAME_PATTERN.fullmatch(name):
        allowed = "Use up to 80 letters, digits, '-', '_' and '.', beginning with a letter or digit"
        raise InputError(f"{name!r} cannot name an entry.\n  {allowed}.")
    if name.casefold() in map(str.casefold, catalogue.methods):
        raise InputError(f"'{name}' is the name of an installed method.\n  Choose another --name.")
    return MethodCard(
        name=name,
        kind="baseline",
        summary=summary or "Predictions that another program wrote.",
        outside_data=outside_data,
        source_hash="",
    )


def _evaluations(folder: Path, jobs: int | None) -> tuple[Plan, list[Evaluation]]:
    """Use the original dataset if it is present and unchanged, so that entries share its board."""
    origin = read_origin(folder)
    profile, seed = (origin.profile, origin.seed) if origin else ("quick", 0)
    plan = Plan([Folder(folder, profile)], profile=profile, seed=seed, jobs=jobs)
    if origin:
        try:
            return _original(origin, plan)
        except InputError as error:
            cause = one_line(str(error).partition("\n")[0])
            fate = "The exported copy is scored instead, on a board of its own"
            warn(folder / ORIGIN, f"{origin.dataset} cannot be used: {cause} {fate}")
    return plan, _prepared(plan)


def _original(origin: Origin, plan: Plan) -> tuple[Plan, list[Evaluation]]:
    names, folders = ([], [Path(origin.folder)]) if origin.folder else ([origin.dataset], [])
    plan = replace(plan, datasets=open_datasets(names, folders, origin.profile))
    evaluations = _prepared(plan)
    if dataset_card(evaluations[0]).fingerprint != origin.fingerprint:
        raise InputError("its recordings have changed since the export.")
    return plan, evaluations


def _prepared(plan: Plan) -> list[Evaluation]:
    with Display() as display:
        return prepare_evaluations(plan.datasets[0], list(find_tasks().values()), plan, display)


def _source(task: Task, tasks: Sequence[Task], files: PredictionFiles) -> Task | None:
    """The task whose files answer `task`: itself, or else the task of its fallback output."""
    outputs = (task.output, task.fallback_output)
    candidates = [other for output in outputs for other in tasks if other.output == output]
    return next((candidate for candidate in candidates if files.has(candidate.name)), None)


def _score(
    evaluation: Evaluation, source: Task, reader: FileReader, card: MethodCard, plan: Plan
) -> Result:
    # An answer to further inputs holds for its own radar only, so it cannot be swapped.
    has_inputs = any(call.inputs for calls in evaluation.calls.values() for call in calls)
    requests = [
        replace(request, call=replace(request.call, output=source.output))
        for request in evaluation.requests(card.kind, not has_inputs)
    ]
    outcomes = reader.outcomes(evaluation, requests, source)
    saved = predictions.as_saved(outcomes)
    key, cache = codec.digest(saved), evaluation.store.cache
    cache.put("scores", key, saved)
    header = {
        "task": task_card(evaluation),
        "dataset": dataset_card(evaluation),
        "method": card,
        "profile": plan.profile,
        "seed": plan.seed,
        "libraries": library_versions(),
        "predictions_hash": key,
        "scored_from": "predictions",
    }
    entry = Entry.model_validate(header | score_outcomes(evaluation, requests, outcomes))
    return Result(entry, cache.path("scores", key) if entry.scores else None)


def _controls(results: Sequence[Result], plan: Plan, catalogue: Catalogue) -> list[Result]:
    names = [result.entry.task.name for result in results]
    controls = list(controls_of([find_tasks()[name] for name in names], catalogue))
    return run(replace(plan, tasks=names, methods=controls)).results if controls else []
