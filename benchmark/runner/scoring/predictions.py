"""The file of a method's answers, from which an entry can be scored again without the method."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from benchmark.errors import InputError
from benchmark.runner.caching import codec
from benchmark.runner.planning.job import Outcome

FORMAT_VERSION = 1
SUFFIX = ".predictions.npz"


def as_saved(outcomes: Mapping[str, Outcome]) -> dict[str, Any]:
    """The file's content: for each request's label the output, or why there is none."""
    faults = {label: o.failure or o.unsupported for label, o in outcomes.items()}
    return {
        "format_version": FORMAT_VERSION,
        "outputs": {
            label: outcome.output for label, outcome in outcomes.items() if not faults[label]
        },
        "faults": {label: fault for label, fault in faults.items() if fault},
    }


def beside(entry: Path) -> Path:
    return entry.with_suffix(SUFFIX)


def read_saved(path: Path) -> tuple[dict[str, Outcome], str]:
    """The outcomes by label, and the hash that their entry records."""
    try:
        saved = codec.load(path)
        if saved["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} was written by a later Precordia.\n  Upgrade to read it.")
        outcomes = {label: Outcome(output) for label, output in saved["outputs"].items()}
        outcomes |= {label: Outcome(failure=fault) for label, fault in saved["faults"].items()}
    except (codec.Damaged, KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(
            f"{path} is not a whole predictions file ({error}).\n  Copy it again from the run."
        ) from error
    return outcomes, codec.digest(saved)
