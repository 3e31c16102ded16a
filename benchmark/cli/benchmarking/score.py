import json
import math
from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    task: Annotated[str, typer.Option(help="A task from `list`, such as beats or hrv.")],
    reference: Annotated[Path, typer.Option(help="The truth, as a plain table.")],
    prediction: Annotated[Path, typer.Option(help="The estimate, as a plain table.")],
    as_json: options.AsJson = False,
    unreadable: Annotated[
        Path | None,
        typer.Option(help="For hrv and rhythm: a table of start_s and end_s of unread stretches."),
    ] = None,
) -> None:
    """Score a prediction that any tool made. No delay is subtracted."""
    from tabulate import tabulate

    from benchmark.errors import InputError
    from benchmark.exchange.row_names import in_reference_order
    from benchmark.formats.reference_signals.plain_tables import read_stretches, require_one_clock
    from benchmark.plugins.discovery import choose, find_tasks
    from benchmark.task import Case

    chosen = choose("task", task, find_tasks())
    truth, estimate = chosen.read_reference(reference), chosen.read(prediction)
    require_one_clock(reference, prediction)
    if unreadable and not chosen.unreadable_output:
        raise InputError(f"{task} does not use unreadable stretches.\n  Leave out --unreadable.")
    if unreadable:
        estimate = chosen.with_unreadable(estimate, read_stretches(unreadable))
    if chosen.one_number:
        estimate = in_reference_order(reference, truth, prediction, estimate)
    scores = chosen.score([Case(estimate, truth)])
    values = {name: value if math.isfinite(value) else None for name, value in scores.items()}
    if as_json:
        print(json.dumps(values, indent=1))
        return
    rows = [(m.name, values[m.name], m.unit, m.better) for m in chosen.metrics if m.name in values]
    print(tabulate(rows, ["metric", "value", "unit", "better"], floatfmt=".4g", missingval="none"))
