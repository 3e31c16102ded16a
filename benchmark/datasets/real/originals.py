"""The pinned files of a dataset on disk. Whatever else lies in its folder is ignored."""

from collections.abc import Callable
from pathlib import Path

from benchmark.datasets.base import Item
from benchmark.datasets.real.common import fetch_command, no_recordings
from benchmark.downloads.catalogue import Source
from benchmark.downloads.pinned import CHANGED, Pin, pinned_recordings
from benchmark.errors import InputError
from benchmark.formats.notices import refusal


def any_present(source: Source) -> bool:
    recordings = pinned_recordings(source.name).values()
    return any((source.folder / pin.path).exists() for pins in recordings for pin in pins)


def files(source: Source, wanted: Callable[[str], bool] = bool) -> dict[str, tuple[Path, ...]]:
    """The files of each wanted recording, by its name. All are there, and of the right size."""
    if not any_present(source):
        raise no_recordings(source.folder, source.name)
    recordings = {
        name: pins for name, pins in pinned_recordings(source.name).items() if wanted(name)
    }
    for pins in recordings.values():
        for pin in pins:
            _check_size(source, pin)
    return {
        name: tuple(source.folder / pin.path for pin in pins) for name, pins in recordings.items()
    }


def verified(source: Source, item: Item) -> list[bytes]:
    """The content of each of the item's files, once its SHA-256 has been found to match."""
    contents = []
    for pin in pinned_recordings(source.name)[item.name]:
        _check_size(source, pin)
        contents.append((source.folder / pin.path).read_bytes())
        if not pin.matches(contents[-1]):
            raise _not_original(source, pin, CHANGED)
    return contents


def _check_size(source: Source, pin: Pin) -> None:
    if fault := pin.fault(source.folder, read=False):
        raise _not_original(source, pin, fault)


def _not_original(source: Source, pin: Pin, fault: str) -> InputError:
    return refusal(
        source.folder / pin.path, fault, f"{fetch_command(source.name)} gets the original"
    )
