"""The files under `predictions/`: which recording, task and fold each is for."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats.notices import refusal
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.tables.reader import read_table
from benchmark.task import Task

TABLE = re.compile(r"(.+?)\.(?:xlsx|(?:csv|tsv|txt)(?:\.gz)?)")
FOLD_FOLDER = re.compile(r"fold[-_ ]?0*([1-9]\d*)")
SYSTEM_FILE = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini|__macosx")


class Place(NamedTuple):
    recording: str
    task: str
    fold: int | None = None
    """The fold's index from 0, if the file holds the output of one fold's model."""


class PredictionFiles:
    """`<recording>/<task>.csv`, and `<recording>/fold-<n>/<task>.csv`. Case does not matter."""

    def __init__(
        self, folder: Path, recordings: Collection[str], tasks: Sequence[Task[Any]], folds: int
    ) -> None:
        self.folder, self.folds = folder, folds
        self._recordings = {name.casefold(): name for name in recordings}
        sources = [source_of(task.output, tasks) for task in tasks]
        self._tasks = {word: task.name for task in sources for word in (task.output, task.name)}
        self._tasks |= {word: word for task in tasks if (word := task.unreadable_output)}
        self.paths: dict[Place, Path] = {}
        self.extra: list[str] = []
        """Each file that matches no recording or task, with the reason."""
        for path in _files_under(folder):
            place = self._place([part.casefold() for part in path.relative_to(folder).parts])
            if isinstance(place, str):
                self.extra.append(f"{path}: {place}")
            elif (other := self.paths.setdefault(place, path)) != path:
                raise refusal(path, f"{other} holds the same prediction", "Remove one of them")

    def has(self, task: str) -> bool:
        return any(place.task == task for place in self.paths)

    def find(self, recording: str, task: str, fold: int) -> Path | None:
        """The output of this fold's model if it was given, else the recording's only one."""
        own = self.paths.get(Place(recording, task, fold))
        return own or self.paths.get(Place(recording, task))

    def expected(self, recording: str, task: str) -> Path:
        return self.folder / recording / f"{task}.csv"

    def _place(self, parts: list[str]) -> Place | str:
        """The recording, task and fold that a file belongs to, or the reason that it has none."""
        if len(parts) == 1:
            return "it is in no recording's folder"
        recording, *between, name = parts
        if recording not in self._recordings:
            return f"there is no such recording{_nearest(recording, self._recordings)}"
        table = TABLE.fullmatch(name)
        if not table or table[1] not in self._tasks:
            names = sorted({f"{task}.csv" for task in self._tasks.values()})
            return f"this data is scored on {', '.join(names)}"
        fold = FOLD_FOLDER.fullmatch("/".join(between))
        if between and not (fold and int(fold[1]) <= self.folds):
            return f"a recording's folder may hold only fold-1 to fold-{self.folds}"
        index = int(fold[1]) - 1 if fold else None
        return Place(self._recordings[recording], self._tasks[table[1]], index)


def source_of(output: str, tasks: Sequence[Task[Any]]) -> Task[Any]:
    """The task whose files hold this output: the first that asks for it."""
    return next(task for task in tasks if task.output == output)


def read_trials(task: Task[Any], path: Path, trials: int) -> list[Any]:
    """One output for each trial. A task that asks for a single number has one row a trial."""
    content = task.read(path)
    if not isinstance(content, np.ndarray) or not _asks_for_a_number(task):
        return [content] * trials
    if len(content) != trials:
        cause = f"it has {len(content)} values, not {trials}"
        raise refusal(path, cause, "Give one for each trial of this recording alone")
    return list(content.tolist())


def read_confidence(path: Path) -> FloatArray | None:
    """Read the `confidence` column of a table of events, in the order of `read_times`."""
    table = read_table(path, (*plain_tables.EVENT_STEMS, "confidence"))
    if (column := table.find("confidence")) is None:
        return None
    times_s, confidence = plain_tables.table_times(table), table.numbers(column)
    if len(times_s) != len(confidence):
        raise refusal(path, "it has a confidence for rows that are no beats", "Give one row a beat")
    known = np.isfinite(times_s)
    return confidence[known][np.unique(times_s[known], return_index=True)[1]]


def _asks_for_a_number(task: Task[Any]) -> bool:
    try:
        return isinstance(task.accept(1.0, 1.0), float)
    except ValueError:
        return False


def _files_under(folder: Path) -> list[Path]:
    """List the prediction files, also inside a recording's folder that is a link."""
    found = [path for depth in ("*", "*/*", "*/*/*", "*/*/*/*") for path in folder.glob(depth)]
    return sorted(
        path
        for path in found
        if path.is_file()
        and not any(SYSTEM_FILE.fullmatch(p.casefold()) for p in path.relative_to(folder).parts)
    )


def _nearest(name: str, known: dict[str, str]) -> str:
    nearest = get_close_matches(name, known, n=1)
    return f". Did you mean {known[nearest[0]]}?" if nearest else ""
