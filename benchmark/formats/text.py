"""The one place where bytes become text."""

import codecs
from pathlib import Path

from benchmark.formats.limits import check_file
from benchmark.formats.notices import refusal

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
UNDECODED = "\N{REPLACEMENT CHARACTER}"
"""Stands for a byte of some legacy code page. It is an error only in text that is used."""


def read_text(path: Path, most_bytes: int) -> str:
    """A file in UTF-8, UTF-16 or UTF-32, with every kind of line end turned into a newline."""
    check_file(path, most_bytes)
    with path.open("rb") as file:
        head = file.read(4096)
    text = path.read_text(_encoding(head), errors="replace")
    sample = text[:4096]
    if sum(character < "\t" for character in sample) > 2 + len(sample) / 50:
        raise refusal(path, "this is not a text file", "Check that its ending fits its format")
    return text.replace("\0", "")


def _encoding(head: bytes) -> str:
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
            return encoding
    return "utf-8-sig"
