"""Finds the files that a manifest names, however and wherever their paths were typed."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from unicodedata import normalize

from benchmark.formats.notices import warn
from benchmark.formats.tables.table import Table

CODE_PAGES = ("cp932", "gbk", "cp949", "cp950", "cp1250", "cp1251", "mac_roman")
"""What spreadsheets save as "CSV" outside western Europe, and on older Macs."""
UNASSIGNED = "\x81\x8d\x8f\x90\x9d"
"""The bytes for which Windows-1252 has no letter."""


def locate(table: Table, row: int, column: int) -> Path:
    """The file that a cell names, also if it was typed on Windows or on another machine."""
    text, folder = str(table.cells[row, column]).strip("\"'"), table.path.parent
    if os.path.exists(folder / text):  # noqa: PTH110 - Path.exists raises on an overlong name
        return folder / text
    for written in map(PureWindowsPath, _readings(text) if table.legacy_encoding else [text]):
        for start in range(1, len(written.parts)) if written.anchor else [0]:
            found: Path | None = folder
            for part in written.parts[start:]:
                found = found and (found / part if part == ".." else child_named(found, part))
            if found:
                if start:
                    warn(table.path, f"{text} is not on this machine; {found} is read instead")
                return found
    remedy = f"Paths are relative to {folder}; correct the path or remove the row"
    raise table.fault(row, column, "is not there", remedy)


def child_named(folder: Path, name: str) -> Path | None:
    """What Windows or macOS would open, which ignore case and the way accents are stored."""
    if os.path.exists(folder / name):  # noqa: PTH110
        return folder / name
    wanted = normalize("NFC", name).casefold()
    children = sorted(folder.glob("*")) if folder.is_dir() else []
    alike = [child for child in children if normalize("NFC", child.name).casefold() == wanted]
    return alike[0] if len(alike) == 1 else None


def _readings(text: str) -> Iterator[str]:
    """Text that was read as Windows-1252, and as it reads in other code pages."""
    yield text
    # Bytes that happened to be valid UTF-8 were read as that.
    saved = b"".join(
        c.encode("cp1252", "ignore") or c.encode("latin-1" if c in UNASSIGNED else "utf-8")
        for c in text
    )
    for page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            yield saved.decode(page)
