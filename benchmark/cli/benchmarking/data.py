from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from benchmark.downloads.catalogue import Source

app = typer.Typer(help="See and fetch the public datasets (PRECORDIA_DATA).", no_args_is_help=True)


@app.command()
def status() -> None:
    """Show which public datasets are present. It uses no network."""
    from tabulate import tabulate

    from benchmark.downloads.catalogue import SOURCES
    from benchmark.formats.manifests.manifest import find_manifest
    from benchmark.system.locations import data_folder

    rows = [
        (
            source.name,
            source.dataset,
            f"{source.recordings_present()} of {source.recordings}",
            _download(source),
            source.licence.split(":")[0],
            source.loader,
        )
        for source in SOURCES.values()
    ]
    table = tabulate(rows, ["name", "run --dataset", "recordings", "download", "licence", "loader"])
    print(f"{data_folder()}\n\n{table}\n\n`data fetch NAME` gets one, or says how to apply for it.")
    for source in SOURCES.values():
        prepared = data_folder() / source.name
        if prepared != source.folder and find_manifest(prepared):
            print(f"{prepared} is a prepared copy, read only if there are none of the originals.")


def _download(source: "Source") -> str:
    if source.how_to_apply:
        return "by hand" if source.download_gb else "by agreement"
    return source.download_size


@app.command()
def fetch(name: Annotated[str, typer.Argument(help="A name from `data status`.")]) -> None:
    """Download and unpack a public dataset. Run it again to resume."""
    from rich import progress as bars
    from rich.console import Console

    from benchmark.downloads import fetch as fetching
    from benchmark.downloads.catalogue import SOURCES
    from benchmark.errors import unknown_name

    names = {source.dataset: source for source in SOURCES.values()} | SOURCES
    if name not in names:
        raise unknown_name("public dataset", name, SOURCES)
    source = names[name]
    print(f"Licence: {source.licence}\nCite:    {source.citation}\nLoader:  {source.loader}\n")

    columns = (
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.DownloadColumn(),
        bars.TransferSpeedColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        bar = display.add_task("connecting", total=None)

        def show(activity: str, done: int, total: int | None) -> None:
            if activity != display.tasks[0].description:
                display.reset(bar, description=activity, completed=done)
            display.update(bar, completed=done, total=total)

        receipts = fetching.fetch(source, show)

    for file, receipt in receipts.items():
        if not receipt.checked:
            print(f"{file} has no known checksum; its SHA-256 is {receipt.sha256}")
    print(f"{source.recordings_present()} of {source.recordings} recordings in {source.folder}")
    print(f"Score on them with `run --dataset {source.dataset}`.")
