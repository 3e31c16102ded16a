"""One file over HTTP, resumed where it broke off, and checked."""

import hashlib
import re
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path
from typing import TypeAlias

import requests

from benchmark.downloads.catalogue import RemoteFile
from benchmark.errors import InputError

Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Is told what is being done, the bytes done, and the bytes in all if known."""

CHUNK_BYTES = 1 << 16
TIMEOUT_S = 60
RESUME = "Run the command again to resume"
BY_HAND = "If it persists, get the file from the dataset's DOI and unpack it into its folder"


def download(remote: RemoteFile, part: Path, progress: Progress) -> str:
    """Complete `part`, and return its SHA-256. Content that is wrong is removed."""
    part.touch()
    try:
        if part.stat().st_size != remote.size:
            _complete(remote, part, progress)
    except requests.RequestException as error:
        kept = f"{part.stat().st_size:,} bytes are kept"
        cause = f"the transfer failed ({type(error).__name__}); {kept}"
        raise _failure(remote, cause, f"Check the connection. {RESUME}") from error
    if remote.size not in (None, size := part.stat().st_size):
        part.unlink()
        raise _failure(remote, f"it has {size:,} bytes instead of {remote.size:,}", BY_HAND)
    with part.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    if remote.sha256 not in (None, sha256):
        part.unlink()
        raise _failure(remote, f"its SHA-256 is {sha256} instead of {remote.sha256}", BY_HAND)
    return sha256


def _complete(remote: RemoteFile, part: Path, progress: Progress) -> None:
    have = part.stat().st_size
    # Ranges count the bytes as sent, so they must not be compressed on the way.
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={have}-"} if have else {})
    with requests.get(remote.url, headers=headers, stream=True, timeout=TIMEOUT_S) as response:
        stated = response.headers.get("Content-Range", "")
        if stated == f"bytes */{have}":
            return
        if response.status_code == HTTPStatus.OK:
            _receive(remote, response, part, 0, progress)
        elif have and re.match(rf"bytes {have}-\d+/", stated) and response.ok:
            _receive(remote, response, part, have, progress)
        elif have and stated:
            # What was kept does not fit the server's file.
            part.write_bytes(b"")
            _complete(remote, part, progress)
        else:
            raise _failure(remote, f"the server answered {response.status_code}", BY_HAND)


def _receive(
    remote: RemoteFile, response: requests.Response, part: Path, done: int, progress: Progress
) -> None:
    if "text/html" in response.headers.get("Content-Type", ""):
        raise _failure(remote, "the server sent a web page instead of the file", BY_HAND)
    length = response.headers.get("Content-Length", "")
    total = done + int(length) if length.isdecimal() else remote.size
    too_large = _failure(remote, f"it is larger than {remote.most_bytes:,} bytes", BY_HAND)
    if total and total > remote.most_bytes:
        raise too_large
    with part.open("ab" if done else "wb") as file:
        for chunk in response.iter_content(CHUNK_BYTES):
            done += len(chunk)
            if done > remote.most_bytes:
                file.truncate(0)
                raise too_large
            file.write(chunk)
            progress(remote.name, done, total)
    if total and done < total:
        raise _failure(remote, f"the transfer ended after {done:,} of {total:,} bytes", RESUME)


def _failure(remote: RemoteFile, cause: str, remedy: str) -> InputError:
    return InputError(f"{remote.name} from {remote.url}: {cause}.\n  {remedy}.")
