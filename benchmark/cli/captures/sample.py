from pathlib import Path
from typing import Annotated

import typer


def command(
    out: Annotated[Path, typer.Option(help="The folder to write.")] = Path("runs/sample"),
) -> None:
    """Write a small simulated --data folder, with a raw capture among its files."""
    from benchmark.captures.sample import write_sample

    print(f"Wrote {len(write_sample(out))} files of simulated recordings to {out}. Try:")
    print(f"  precordia inspect {out / 'capture.bin'}")
    print(f"  precordia predict {out / 'capture.bin'}")
    print(f"  precordia run --data {out} --task beats")
