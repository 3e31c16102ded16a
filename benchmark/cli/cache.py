import typer

app = typer.Typer(help="List or clear the cache (PRECORDIA_CACHE).", no_args_is_help=True)


@app.command("list")
def list_items() -> None:
    """Show what the cache holds."""
    from tabulate import tabulate

    from benchmark.locations import cache_folder
    from benchmark.runner.cache import SHELVES, Cache

    cache = Cache(cache_folder())
    usage = {shelf: cache.usage(shelf) for shelf in SHELVES}
    rows = [(shelf, count, size / 1e6) for shelf, (count, size) in usage.items()]
    print(f"{cache.folder}\n\n{tabulate(rows, ['', 'items', 'MB'], floatfmt='.1f')}")


@app.command()
def clear() -> None:
    """Remove every cached item. Downloaded datasets and runs' folders stay."""
    from benchmark.locations import cache_folder
    from benchmark.runner.cache import Cache

    Cache(cache_folder()).clear()
    print(f"Cleared {cache_folder()}")
