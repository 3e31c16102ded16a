import typer

app = typer.Typer(help="List or clear the cache (PRECORDIA_CACHE).", no_args_is_help=True)


@app.command("list")
def list_items() -> None:
    """Show what the cache holds."""
    from tabulate import tabulate

    from benchmark.runner.caching.cache import SECTIONS, Cache
    from benchmark.system.locations import cache_folder

    cache = Cache(cache_folder())
    usage = {section: cache.usage(section) for section in SECTIONS}
    rows = [(section, count, size / 1e6) for section, (count, size) in usage.items()]
    print(f"{cache.folder}\n\n{tabulate(rows, ['', 'items', 'MB'], floatfmt='.1f')}")


@app.command()
def clear() -> None:
    """Remove every cached item. Downloaded datasets and runs' folders stay."""
    from benchmark.runner.caching.cache import Cache
    from benchmark.system.locations import cache_folder

    Cache(cache_folder()).clear()
    print(f"Cleared {cache_folder()}")
