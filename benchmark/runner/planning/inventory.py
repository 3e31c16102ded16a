"""What is installed: tasks, datasets and methods, as plain data."""

from typing import Any

from benchmark.plugins.discovery import find_datasets, find_tasks
from benchmark.runner.planning.catalogue import Failure, read_catalogue
from benchmark.runner.planning.protocol import output_for
from benchmark.runner.planning.spec import summary_of


def inventory() -> tuple[dict[str, list[dict[str, Any]]], list[Failure]]:
    """The listing, and the method sources that failed at import."""
    tasks, catalogue = find_tasks(), read_catalogue()
    listed: dict[str, list[dict[str, Any]]] = {
        "tasks": [
            {"name": name, "ranked_by": task.metrics[0].name, "summary": summary_of(type(task))}
            for name, task in tasks.items()
        ],
        "datasets": [
            {"name": name, "tier": dataset.tier, "summary": dataset.summary}
            for name, dataset in sorted(find_datasets().items())
        ],
        "methods": [
            {
                "name": name,
                "kind": method.kind,
                "tasks": [task.name for task in tasks.values() if output_for(task, method)],
                "summary": method.card.summary,
                "parameters": {name: str(kind) for name, kind in method.parameters.items()},
            }
            for name, method in sorted(catalogue.methods.items())
        ],
    }
    return listed, catalogue.broken
