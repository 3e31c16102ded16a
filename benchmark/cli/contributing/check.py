from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    methods: Annotated[
        list[str] | None, typer.Argument(metavar="[M]...", help="Names or .py files. Default: all.")
    ] = None,
    jobs: options.Jobs = None,
    timeout: Annotated[
        float,
        typer.Option(min=0.001, help="Time limit in seconds for each import, fit or prediction."),
    ] = 600,
    ablations: Annotated[bool, typer.Option(help="Check ablations too.")] = True,
) -> None:
    """Try a method on a little simulated data, and say what is wrong with it."""
    from benchmark.contributing.check import check

    findings = check(methods or [], jobs, timeout, ablations)
    for name, problems in findings.items():
        print(f"{name}: {'has problems' if problems else 'ok'}")
        for problem in problems:
            print(f"  - {problem}")
    if any(findings.values()):
        raise typer.Exit(options.SOME_METHOD_FAILED)
