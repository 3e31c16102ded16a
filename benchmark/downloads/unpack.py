"""Unpacking a zip file from the network: only plain files, only into their folder, only so much."""

import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from benchmark.downloads.transfer import BY_HAND, Progress
from benchmark.errors import InputError
from benchmark.formats.notices import listing, refusal

UNPACKED_BYTES = 20_000_000_000
MEMBERS = 20_000


class BadArchive(InputError):
    """The archive itself is at fault, so keeping it is of no use."""

    def __init__(self, archive: Path, cause: str) -> None:
        super().__init__(f"{archive}: {cause}.\n  Fetch it again. {BY_HAND}.")


def unpack(archive: Path, folder: Path, progress: Progress) -> list[str]:
    """The names of the files put into `folder`. Each appears whole or not at all."""
    scratch = archive.with_name("member.part")
    try:
        with zipfile.ZipFile(archive) as opened:
            members = _checked_members(archive, opened)
            done, total = 0, sum(member.file_size for member in members)
            check_space(folder, total)
            for member in members:
                # `zipfile` stops at a member's stated size, and then checks its CRC.
                with opened.open(member) as packed, scratch.open("wb") as file:
                    shutil.copyfileobj(packed, file)
                (folder / member.filename).parent.mkdir(parents=True, exist_ok=True)
                scratch.replace(folder / member.filename)
                done += member.file_size
                progress(f"unpacking {archive.stem}", done, total)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise BadArchive(archive, f"it cannot be unpacked ({str(error)[:200]})") from error
    finally:
        scratch.unlink(missing_ok=True)
    return [member.filename for member in members]


def check_space(folder: Path, needed_bytes: int) -> None:
    if (free := shutil.disk_usage(folder).free) < needed_bytes:
        cause = f"{needed_bytes / 1e6:,.0f} MB are needed here, and {free / 1e6:,.0f} MB are free"
        raise refusal(folder, cause, "Free some space, or set PRECORDIA_DATA to another disk")


def _checked_members(archive: Path, opened: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    members = [member for member in opened.infolist() if not member.is_dir()]
    size = sum(member.file_size for member in members)
    if len(members) > MEMBERS or size > UNPACKED_BYTES:
        held = f"it holds {len(members):,} files of {size / 1e6:,.0f} MB"
        limit = f"{MEMBERS:,} files and {UNPACKED_BYTES / 1e6:,.0f} MB"
        raise BadArchive(archive, f"{held}, and the limits are {limit}")
    if unsafe := [member.filename for member in members if not _is_safe(member)]:
        raise BadArchive(archive, f"it holds links, or paths out of its folder: {listing(unsafe)}")
    # Hidden files are litter from macOS, or would overwrite the record of what was fetched.
    return [m for m in members if not any(p.startswith(".") for p in Path(m.filename).parts)]


def _is_safe(member: zipfile.ZipInfo) -> bool:
    # A Windows path knows both kinds of slash, and drive letters.
    path = PureWindowsPath(member.filename)
    escapes = bool(path.anchor) or ".." in path.parts or ":" in member.filename
    return bool(path.parts) and not escapes and not stat.S_ISLNK(member.external_attr >> 16)
