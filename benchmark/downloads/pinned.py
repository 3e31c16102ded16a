"""Datasets in a git repository or on PhysioNet, each file pinned by its size and SHA-256."""

import csv
import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote

CHECKSUMS = Path(__file__).parent / "checksums"
"""One table a dataset. A recording's rows begin with its radar's file."""
CHANGED = "it has been changed: its SHA-256 is not the original's"


@dataclass(frozen=True)
class Pin:
    path: str
    """The file's path within the dataset's folder."""
    size: int
    sha256: str

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256

    def fault(self, folder: Path, read: bool = True) -> str:
        """What is wrong with the file, if anything. Without `read`, only its size counts."""
        path = folder / self.path
        if not path.is_file():
            return "it is missing"
        if (size := path.stat().st_size) != self.size:
            what = "is cut short" if size < self.size else "has been changed"
            return f"it {what}: it has {size:,} bytes, and the original {self.size:,}"
        return CHANGED if read and not self.matches(path.read_bytes()) else ""


@dataclass(frozen=True)
class Repository:
    """One commit of a repository on GitHub."""

    name: str
    commit: str
    by_content: bool = False
    """True if our paths are not the source's, so its files are found in its archive by hash."""
    file_host: str = "https://raw.githubusercontent.com"
    archive_host: str = "https://github.com"
    archive_bytes: int = 0
    """The space to allow for the archive. It is an estimate, as GitHub states no size."""

    def file_url(self, path: str) -> str:
        return f"{self.file_host}/{self.name}/{self.commit}/{quote(path)}"

    @property
    def archive_url(self) -> str:
        return f"{self.archive_host}/{self.name}/archive/{self.commit}.zip"

    @property
    def archive_name(self) -> str:
        """The file name under which a browser saves the archive."""
        return f"{self.name.split('/')[1]}-{self.commit}.zip"


@dataclass(frozen=True)
class PhysioNet(Repository):
    """Databases on PhysioNet. `commit` is their version, and a path starts with its database."""

    file_host: str = "https://physionet.org/files"

    def file_url(self, path: str) -> str:
        database, _, name = path.partition("/")
        return f"{self.file_host}/{database}/{self.commit}/{quote(name)}"


def pinned_recordings(dataset: str) -> dict[str, list[Pin]]:
    """The files of each recording, by the recording's name."""
    return _read_pins(CHECKSUMS / f"{dataset}.tsv")


@cache
def _read_pins(path: Path) -> dict[str, list[Pin]]:
    recordings: dict[str, list[Pin]] = {}
    for row in csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t"):
        pin = Pin(row["path"], int(row["bytes"]), row["sha256"])
        recordings.setdefault(row["recording"], []).append(pin)
    return recordings
