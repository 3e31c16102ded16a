import json
from typing import Any

import typer

from benchmark.cli import _options as options


def command(as_json: options.AsJson = False) -> None:
    """List the tasks, datasets and methods."""
    from tabulate import tabulate

    from benchmark.runner.planning.inventory import inventory

    listed, broken = inventory()
    for failure in broken:
        typer.echo(f"warning: {failure}", err=True)
    if as_json:
        print(json.dumps(listed, indent=1))
        return
    for title, items in listed.items():
        rows = [_row(item) for item in items]
        table = tabulate(rows, "keys", maxcolwidths=[None] * (len(rows[0]) - 1) + [60])
        print(f"{title.capitalize()}\n\n{table}\n")


def _row(item: dict[str, Any]) -> dict[str, Any]:
    row = {key: ", ".join(v) if isinstance(v, list) else v for key, v in item.items()}
    row.pop("parameters", None)
    if parameters := item.get("parameters"):
        listed = "; ".join(f"{name}: {kind}" for name, kind in parameters.items())
        row["summary"] += f" Parameters: {listed}."
    return row
