"""The one place where bytes become text."""

import codecs
import gzip
import re
from io import IncrementalNewlineDecoder
from pathlib import Path
from typing import BinaryIO, NamedTuple

from benchmark.formats.limits import check_file, check_gzip
from benchmark.formats.notices import refusal

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE_BYTES = 4096
"""The encoding is judged by this much of a file."""
GZIP_MARK = b"\x1f\x8b"
STRAY_BYTE = re.compile("[\udc80-\udcff]")
"""What `surrogateescape` makes of a byte that is not UTF-8."""
MICRO = re.compile(rb"(\x83\xca|\xa6\xcc|\xa5\xec|\xe6)(?=[Vv]\b)")
"""The µ of µV in Shift JIS, GBK, EUC-KR and the DOS code pages."""


class Decoded(NamedTuple):
    text: str
    legacy: bool
    """Whether some bytes were of a code page, which no file names. They are read as 1252."""


def decode(path: Path, most_bytes: int) -> Decoded:
    """A text file, gzipped or not, with every kind of line end turned into a newline."""
    with _open(path, most_bytes) as file:
        start = file.read(SAMPLE_BYTES)
        if not is_text(start):
            remedy = "Unpack it, or correct its file extension"
            raise refusal(path, "this is not a text file", remedy)
        file.seek(0)
        return tidied(decoder_for(start).decode(file.read(), final=True))


def decoder_for(start: bytes) -> IncrementalNewlineDecoder:
    """A decoder for the text that begins with `start`. It takes the bytes in pieces of any size."""
    encoding = _encoding(start[:SAMPLE_BYTES])
    errors = "surrogateescape" if encoding == "utf-8-sig" else "replace"
    return IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), translate=True)


def is_text(start: bytes) -> bool:
    """Whether the start of a file has few enough control characters to be text."""
    sample = decoder_for(start).decode(start[:SAMPLE_BYTES])
    return sum(character < "\t" for character in sample) <= 2 + len(sample) / 50


def tidied(text: str) -> Decoded:
    """Decoded text without NUL characters, and with any bytes that were not UTF-8 made readable."""
    text, strays = (text, 0) if text.isascii() else STRAY_BYTE.subn(_as_windows_1252, text)
    return Decoded(text.replace("\0", ""), strays > 0)


def read_text(path: Path, most_bytes: int) -> str:
    return decode(path, most_bytes).text


def field_text(field: bytes) -> str:
    """A name or unit in a device's header: UTF-8, or else a code page."""
    text = field.decode(errors="surrogateescape")
    if STRAY_BYTE.search(text):
        text = MICRO.sub(b"u", field).decode(errors="surrogateescape")
    return STRAY_BYTE.sub(_as_windows_1252, text).strip()


def _open(path: Path, most_bytes: int) -> BinaryIO | gzip.GzipFile:
    check_file(path, most_bytes)
    with path.open("rb") as file:
        packed = file.read(len(GZIP_MARK)) == GZIP_MARK
    if not packed:
        return path.open("rb")
    check_gzip(path, most_bytes)
    return gzip.open(path)


def _encoding(head: bytes) -> str:
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
            return encoding
    return "utf-8-sig"


def _as_windows_1252(stray: re.Match[str]) -> str:
    """Decode a stray byte as Windows-1252, keeping the five unassigned bytes distinct."""
    byte = stray[0].encode(errors="surrogateescape")
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")
