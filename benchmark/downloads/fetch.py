"""A whole dataset into its folder. What has arrived before is not fetched again."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from benchmark.downloads.catalogue import RemoteFile, Source
from benchmark.downloads.repositories import fetch_pinned
from benchmark.downloads.transfer import BY_HAND, Progress, download
from benchmark.downloads.unpack import BadArchive, check_space, unpack
from benchmark.errors import InputError
from benchmark.formats.notices import listing, refusal

WORK_FOLDER = ".fetch"


class Receipt(BaseModel):
    """What one download was, and what it left in the dataset's folder."""

    format_version: Literal[1] = 1
    url: str
    sha256: str
    checked: bool
    """Whether there was a known checksum to compare with."""
    sizes: dict[str, int]


def fetch(source: Source, progress: Progress) -> dict[str, Receipt]:
    """The receipt of each of its files, by name. Pinned files need none: they are hashed anew."""
    if source.how_to_apply:
        remedy = f"{source.how_to_apply}: put them in {source.folder}"
        raise InputError(f"{source.name} cannot be downloaded by this command.\n  {remedy}.")
    (source.folder / WORK_FOLDER).mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(source.folder / WORK_FOLDER / "lock", timeout=0):
            if source.repository:
                fetch_pinned(source, source.repository, source.folder / WORK_FOLDER, progress)
                return {}
            files = _with_checksums(source, progress)
            return {remote.name: _obtain(remote, source.folder, progress) for remote in files}
    except Timeout as error:
        raise refusal(source.folder, "it is being fetched already", "Wait for that") from error


def _with_checksums(source: Source, progress: Progress) -> list[RemoteFile]:
    if source.checksum_list is None:
        return list(source.files)
    _obtain(source.checksum_list, source.folder, progress)
    path = source.folder / source.checksum_list.name
    lines = (line.split() for line in path.read_text("utf-8", "replace").splitlines())
    sums = {Path(words[1].lstrip("*")).name: words[0].lower() for words in lines if len(words) == 2}
    if missing := [remote.name for remote in source.files if remote.name not in sums]:
        raise refusal(path, f"it lists no checksum for {listing(missing)}", BY_HAND)
    return [replace(remote, sha256=sums[remote.name]) for remote in source.files]


def _obtain(remote: RemoteFile, folder: Path, progress: Progress) -> Receipt:
    part = folder / WORK_FOLDER / f"{remote.name}.part"
    receipt_path = part.with_suffix(".json")
    if receipt := _standing_receipt(receipt_path, folder):
        return receipt
    if remote.size:
        check_space(folder, remote.size - (part.stat().st_size if part.exists() else 0))
    sha256 = download(remote, part, progress)
    sizes = {name: (folder / name).stat().st_size for name in _install(part, folder, progress)}
    receipt = Receipt(
        url=remote.url, sha256=sha256, checked=bool(remote.sha256 or remote.md5), sizes=sizes
    )
    receipt_path.write_text(receipt.model_dump_json(indent=1), "utf-8")
    part.unlink(missing_ok=True)
    return receipt


def _install(part: Path, folder: Path, progress: Progress) -> list[str]:
    if not part.stem.endswith(".zip"):
        return [part.replace(folder / part.stem).name]
    try:
        return unpack(part, folder, progress)
    except BadArchive:
        part.unlink()
        raise


def _standing_receipt(path: Path, folder: Path) -> Receipt | None:
    """An earlier download's receipt, if all that it left is still there."""
    try:
        receipt = Receipt.model_validate_json(path.read_bytes())
        intact = all((folder / name).stat().st_size == size for name, size in receipt.sizes.items())
    except (FileNotFoundError, ValidationError):
        return None
    return receipt if intact else None
