"""One entry from those of several training seeds on the same folds."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from benchmark.runner.scoring.method_run import Result
from benchmark.runner.scoring.scores import rounded


def over_seeds(results: Sequence[Result]) -> Result:
    """Scores are averaged within each subject. The page's samples are the first seed's.

    No one set of predictions gives these scores, so none is saved.
    """
    entries = [result.entry for result in results]
    unscored = [result for result in results if result.entry.status != "scored"]
    if unscored or len(results) == 1:
        return (unscored or results)[0]
    first = entries[0]
    changes = {
        "scores": {
            name: _by_subject(e.scores[name] for e in entries if name in e.scores)
            for name in first.scores
        },
        "swapped": _by_subject(entry.swapped for entry in entries),
        "seed_means": tuple(_mean(e.scores[first.task.metrics[0].name]) or 0.0 for e in entries),
        "reason": next((entry.reason for entry in entries if entry.reason), ""),
        "predictions_hash": "",
    }
    return Result(first.model_copy(update=changes), None, "".join(r.log for r in results))


def _by_subject(seeds: Iterable[Sequence[float | None]]) -> tuple[float | None, ...]:
    return tuple(map(_mean, zip(*seeds, strict=True)))


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return rounded(fmean(known)) if known else None
