"""An output folder that may also hold the user's own files."""

import hashlib
import io
import json
import shutil
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from benchmark.errors import InputError
from benchmark.system.files import PARTIAL_SUFFIX, atomic_writer, write_atomically
from benchmark.system.locations import cache_folder

LEDGER = ".precordia.json"
LEDGER_VERSION = 1


class OutputFolder:
    """Replaces or removes only files that it wrote, and that nobody has changed since.

    A ledger in the folder keeps the hashes of what each command wrote.
    """

    def __init__(self, path: Path, command: str = "run") -> None:
        self.path = path
        self.command = command
        self._found = self._read_ledger().get(command, {})
        self._reservation: FileLock | None = None

    def reserve(self, names: Iterable[str]) -> None:
        """Check before long work that these files can be written, and warn of a concurrent run."""
        self.require_free(names)
        # Outside the folder, so that a command which is then refused leaves nothing behind.
        name = _hash(ascii((str(self.path.resolve()), self.command)).encode())
        lock = FileLock(cache_folder() / "locks" / name, thread_local=False, is_singleton=True)
        with suppress(OSError):
            try:
                lock.acquire(timeout=0)
                self._reservation = lock
            except Timeout:
                self._warn_of_sharing("is running now. The one that ends last replaces the other's")

    def require_free(self, names: Iterable[str]) -> None:
        """Raise `InputError` if writing these would destroy somebody's file."""
        ledger = self._read_ledger()
        for name in names:
            target = self.path / name
            blocked = [folder for folder in target.parents if folder.is_file()]
            if blocked or (target.exists() and not self._is_ours(name, ledger)):
                raise InputError(
                    f"{blocked[0] if blocked else target} is in the way: Precordia did not write "
                    "it, or it has been edited since.\n  Move it, or choose another --out."
                )

    def write(self, files: Mapping[str, bytes | Path]) -> None:
        """Write `files` (contents, or files to copy) in place of this command's last output."""
        self.require_free(files)
        self.path.mkdir(parents=True, exist_ok=True)
        with FileLock(self.path / f"{LEDGER}.lock"):
            ledger = self._read_ledger()
            old = ledger.get(self.command, {})
            new = {name: [_hash(content)] for name, content in files.items()}
            if old not in (self._found, new):
                self._warn_of_sharing("ended while this one was running. This one replaces its")
            # Old and new contents are both ours until the last file is in place.
            both = {name: old.get(name, [""]) + new.get(name, [""]) for name in old | new}
            self._write_ledger(ledger | {self.command: both})
            for name, content in files.items():
                with _opened(content) as source, atomic_writer(self.path / name) as file:
                    shutil.copyfileobj(source, file)
            for name in old.keys() - new.keys():
                if self._is_ours(name, ledger):
                    (self.path / name).unlink()
            self._write_ledger(ledger | {self.command: new})
            self._found = new
            for folder in {(self.path / name).parent for name in new}:
                for leftover in folder.glob(f".*-*{PARTIAL_SUFFIX}"):
                    leftover.unlink(missing_ok=True)
        if self._reservation:
            self._reservation.release(force=True)

    def written(self) -> list[str] | None:
        """The names in this command's last output; None if writing it was interrupted."""
        written = self._read_ledger().get(self.command, {})
        return None if any(len(hashes) > 1 for hashes in written.values()) else list(written)

    def last_written(self, folder: str) -> dict[str, Path]:
        """This command's last output under `folder`; empty unless all of it is as written."""
        ledger = self._read_ledger()
        names = [name for name in self.written() or () if name.startswith(f"{folder}/")]
        is_whole = all(self._is_ours(name, ledger) for name in names)
        return {name: self.path / name for name in names} if is_whole else {}

    def _warn_of_sharing(self, what: str) -> None:
        warnings.warn(
            f"{self.path} is also the output folder of another `{self.command}`, which {what} "
            "results. Give each its own --out.",
            stacklevel=1,
        )

    def _is_ours(self, name: str, ledger: dict[str, dict[str, list[str]]]) -> bool:
        target = self.path / name
        inside = target.resolve().is_relative_to(self.path.resolve())
        known = [digest for written in ledger.values() for digest in written.get(name, [])]
        return inside and target.is_file() and _hash(target) in known

    def _read_ledger(self) -> dict[str, dict[str, list[str]]]:
        try:
            return dict(json.loads((self.path / LEDGER).read_bytes())["written"])
        except (OSError, ValueError, KeyError, TypeError):
            return {}

    def _write_ledger(self, written: dict[str, dict[str, list[str]]]) -> None:
        ledger = {"format_version": LEDGER_VERSION, "written": written}
        write_atomically(self.path / LEDGER, json.dumps(ledger).encode())


def _opened(content: bytes | Path) -> io.BufferedIOBase:
    return content.open("rb") if isinstance(content, Path) else io.BytesIO(content)


def _hash(content: bytes | Path) -> str:
    with _opened(content) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
