"""Checks methods, each in a process of its own."""

from collections.abc import Sequence
from typing import Any

from benchmark.contributing.diagnostics import diagnose
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.catalogue import read_catalogue, select
from benchmark.runner.planning.plan import default_jobs
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.processes.supervisor import Supervisor
from benchmark.runner.run import in_parallel


def check(
    names: Sequence[str], jobs: int | None, timeout_s: float, ablations: bool = True
) -> dict[str, list[str]]:
    """Check the named methods, or all of them. Return each method's problems as sentences."""
    catalogue = read_catalogue(names, timeout_s)
    chosen = select(catalogue, names) if names else catalogue
    methods = {n: m for n, m in chosen.methods.items() if ablations or m.kind != "ablation"}
    supervisor = Supervisor(timeout_s)

    def problems_of(method: MethodSpec) -> list[str]:
        messages: list[tuple[str, Any]] = [("step", "start")]
        ending = supervisor.run(
            diagnose, method, lambda *message: messages.append(message), method.libraries
        )
        problems = [content for topic, content in messages if topic == "problem"]
        if ending.fault:
            step = [content for topic, content in messages if topic == "step"][-1]
            problems.append(f"Its process {ending.fault} during {step}.\n{ending.log[-1000:]}")
        return list(dict.fromkeys([*_card_problems(method), *problems]))

    with Display() as display, display.counter("Checking", len(methods)) as advance:
        found = in_parallel(
            problems_of, methods.values(), jobs or default_jobs(), advance, supervisor.stop
        )
    broken = {failure.method: [f"It {failure.reason}"] for failure in chosen.broken}
    return broken | dict(zip(methods, found, strict=True))


def _card_problems(method: MethodSpec) -> list[str]:
    if method.kind == "paper" and not method.card.citation:
        return [
            "Its kind is 'paper', but it has no citation: "
            "set citation = Citation(authors, year, title, doi)."
        ]
    return []
