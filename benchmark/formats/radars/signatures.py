"""What a file is, by its content. A raw capture has no header, so it is known by being no other."""

import re
from pathlib import Path

import numpy as np
from scipy.special import entr

from benchmark.formats.notices import refusal

HEAD_BYTES = 65_536
HDF5 = b"\x89HDF\r\n\x1a\n"
TI_PACKET = bytes([2, 1, 4, 3, 6, 5, 8, 7])
"""Begins each packet that a TI demo sends over its serial port."""
_UNPACK = "Unpack it, and name the capture inside"
_TABLE = "If it is a table, give it the extension .csv"
_OTHER = "Name the capture itself"
KINDS = {
    rb"\x93NUMPY": ("a NumPy array", "Give it the extension .npy"),
    rb"MATLAB \d\.\d MAT-file": ("a MAT file", "Give it the extension .mat"),
    rb"PK\x03\x04": ("a zip archive", "Unpack it, or give it back its extension .npz or .xlsx"),
    rb"\x1f\x8b\x08[\x00-\x1f]": ("a gzip archive", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07|\xfd7zXZ\x00|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar": (
        "an archive",
        _UNPACK,
    ),
    rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\n\r\r\n.{4}\x4d\x3c\x2b\x1a": (
        "a network trace (pcap)",
        "Extract the DCA1000's UDP payloads into a file, or record with TI's recorder",
    ),
    rb"\xdc\x0a\xda\x0c\xdc\x0a\xda\x0c|\xc9\x0c\xcc\x09\xc9\x0c\xcc\x09": (
        "an LVDS stream with HSI headers",
        "Record with lvdsStreamCfg -1 0 1 0",
    ),
    rb"MSTR.{0,252}MEND|\x7fELF": ("a program or firmware image", _OTHER),
    rb"\x89PNG\r\n|\xff\xd8\xff[\xe0\xe1]..(JFIF|Exif)|GIF8[79]a": ("a picture", _OTHER),
    rb"RIFF.{4}(WAVE|AVI )|.{4}ftyp": ("a sound or video file", _OTHER),
    rb"%PDF-": ("a PDF document", _OTHER),
    rb"0 {7}[ -~]{160}|\xffBIOSEMI": ("an EDF or BDF file", "Give it the extension .edf or .bdf"),
    rb"\x80[\x04\x05]\x95.{4}\x00{4}|\x80[\x02\x03].{0,200}numpy": (
        "a pickle, which can run code and is never read",
        "Save the arrays as .npz, .mat or .csv",
    ),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the file with git lfs pull"),
    rb"(\xff\xfe([\t-\r -~]\x00){64}|\xfe\xff(\x00[\t-\r -~]){64})": ("a text file", _TABLE),
}
"""The kind of file and the advice for it, by the pattern of its first bytes."""
RANDOM_BITS = 7.95
"""Entropy of the words' high bytes. An ADC that clips on a tenth of its samples stays below 7.8."""


def head(path: Path) -> bytes:
    """The first bytes of a file. They are empty if it cannot be read, and a reader reports why."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(HEAD_BYTES)
    except OSError:
        return b""


def check_raw(path: Path) -> None:
    """Refuse a file that cannot be an ADC's 16-bit words, as what it is."""
    if found := _kind(head(path)):
        raise refusal(path, f"this is not a raw capture but {found[0]}", found[1])


def _kind(start: bytes) -> tuple[str, str] | None:
    for pattern, kind in KINDS.items():
        if re.match(pattern, start, re.DOTALL):
            return kind
    if _is_text(start):
        return "a text file", _TABLE
    for bits in (32, 64):
        if _is_floats(start, bits):
            remedy = "Save them as .npz or .mat, as I/Q or range profiles"
            return f"{bits}-bit floating-point numbers", remedy
    if _is_random(start):
        return "random bytes, as in a compressed or encrypted file", _OTHER
    return None


def _is_text(start: bytes) -> bool:
    """Small samples have high bytes of 0 or 255, and large ones low bytes of every value."""
    codes = np.frombuffer(start, np.uint8)
    control = (codes < 9) | ((codes > 13) & (codes < 27))
    return len(codes) >= 64 and not control.any() and bool(np.mean(codes < 128) > 0.8)


def _is_floats(start: bytes, bits: int) -> bool:
    """16-bit samples, taken for floats, have exponents that no measurement has."""
    values = np.frombuffer(start, f"<f{bits // 8}", len(start) // (bits // 8))
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[values != 0])
        usual = (sizes > 1e-12) & (sizes < 1e12)
    return len(np.unique(sizes)) >= 100 and bool(usual.mean() > 0.99)


def _is_random(start: bytes) -> bool:
    high = np.frombuffer(start, np.uint8)[1::2]
    if len(high) < 2048:
        return False
    shares = np.bincount(high) / len(high)
    # With Miller and Madow's correction for a small sample.
    nats = entr(shares).sum() + (np.count_nonzero(shares) - 1) / (2 * len(high))
    return bool(nats / np.log(2) > RANDOM_BITS)
