"""One file over HTTP, resumed where it broke off, and checked."""

import hashlib
import re
import time
from collections.abc import Callable, Iterator
from http import HTTPStatus
from pathlib import Path
from typing import Any, Self, TypeAlias

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader

from benchmark.downloads.catalogue import RemoteFile
from benchmark.errors import InputError

Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Is told what is being done, the bytes done, and the bytes in all if known."""

CHUNK_BYTES = 1 << 16
TIMEOUT_S = 60
USER_AGENT = "Precordia (a benchmark for cardiac radar; data fetch)"
"""Some hosts throttle or refuse the default of `requests`."""
RETRIES = 4
"""Number of retries for one request, and for a transfer that stops making progress."""
BACKOFF_S = 0.5
"""The wait before the first retry. It doubles with each further retry."""
LONGEST_WAIT_S = 900
RATE_LIMIT_WAITS_S = (60, 240, 600, 900)
"""Waits after an HTTP 429 that gives no delay. GitHub may block an address for 30 minutes."""
BUSY = (429, 500, 502, 503, 504)
RESUME = "Run the command again to resume"
UNTRUSTED = (
    "If your network inspects HTTPS, as many institutions' do, set REQUESTS_CA_BUNDLE to a PEM "
    "file that holds its root certificate"
)
BY_HAND = (
    "If it persists, get it from the source in a browser, and put or unpack it into its folder"
)


class _BrokenOff(Exception):
    """The file began to arrive, and then stopped."""


class _LongWait(Exception):
    """The server asks for more patience than a user at a terminal has."""


class _Patience(Retry):
    """Waits as the server asks, and says so."""

    # GitHub may answer 403 when it limits the rate.
    RETRY_AFTER_STATUS_CODES = Retry.RETRY_AFTER_STATUS_CODES | {403}
    progress: Progress

    def new(self, **changes: Any) -> Self:
        retry = super().new(**changes)
        retry.progress = self.progress
        return retry

    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        try:
            wait_s = super().get_retry_after(response)
        except InvalidHeader:
            wait_s = None
        if wait_s is None and response.status == HTTPStatus.TOO_MANY_REQUESTS:
            refusals = sum(earlier.status == response.status for earlier in self.history)
            wait_s = RATE_LIMIT_WAITS_S[min(refusals, len(RATE_LIMIT_WAITS_S)) - 1]
            self.progress(f"waiting {wait_s / 60:.0f} min, as the server limits requests", 0, None)
            return wait_s
        if wait_s and wait_s > LONGEST_WAIT_S:
            raise _LongWait(f"the server is busy, and asks to wait {wait_s / 60:.0f} minutes")
        if wait_s:
            self.progress(f"waiting {wait_s:.0f} s, as the server asks", 0, None)
        return wait_s


def download(remote: RemoteFile, part: Path, progress: Progress) -> str:
    """Complete `part`, and return its SHA-256. Content that is wrong is removed."""
    part.touch()
    try:
        if part.stat().st_size != remote.size:
            with _session(progress) as session:
                _resume_until_whole(session, remote, part, progress)
    except (_BrokenOff, _LongWait) as error:
        raise _failure(remote, str(error), _again(remote)) from error
    except requests.RequestException as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise _failure(remote, "the server's certificate is not trusted", UNTRUSTED) from error
        kept = f"; {part.stat().st_size:,} bytes are kept" * remote.resumable
        cause = f"the transfer failed ({type(error).__name__}){kept}"
        raise _failure(remote, cause, f"Check the connection. {_again(remote)}") from error
    except OSError as error:
        # With no number it is not the system's: `requests` cannot find the certificates' file.
        if error.errno is None:
            raise _failure(remote, str(error), "Correct REQUESTS_CA_BUNDLE") from error
        raise
    if remote.size not in (None, size := part.stat().st_size):
        part.unlink()
        raise _failure(remote, f"it has {size:,} bytes instead of {remote.size:,}", BY_HAND)
    if remote.md5 and (md5 := _digest(part, "md5")) != remote.md5:
        part.unlink()
        raise _failure(remote, f"its MD5 is {md5} instead of {remote.md5}", BY_HAND)
    sha256 = _digest(part, "sha256")
    if remote.sha256 not in (None, sha256):
        part.unlink()
        raise _failure(remote, f"its SHA-256 is {sha256} instead of {remote.sha256}", BY_HAND)
    return sha256


def _again(remote: RemoteFile) -> str:
    restart = "This host cannot continue a download, so the command will start it again"
    return RESUME if remote.resumable else f"{restart}. {BY_HAND}"


def _digest(path: Path, algorithm: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, algorithm).hexdigest()


def _session(progress: Progress) -> requests.Session:
    retry = _Patience(
        RETRIES, status_forcelist=BUSY, backoff_factor=BACKOFF_S, raise_on_status=False
    )
    retry.progress = progress
    session = requests.Session()
    session.headers["User-Agent"] = USER_AGENT
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def _resume_until_whole(
    session: requests.Session, remote: RemoteFile, part: Path, progress: Progress
) -> None:
    """`Retry` covers a request only until its answer begins."""
    furthest, stalls = part.stat().st_size, 0
    while True:
        try:
            return _complete(session, remote, part, progress)
        except _BrokenOff:
            size = part.stat().st_size
            furthest, stalls = (size, 0) if size > furthest else (furthest, stalls + 1)
            if stalls > RETRIES:
                raise
            time.sleep(BACKOFF_S * 2**stalls)


def _complete(
    session: requests.Session, remote: RemoteFile, part: Path, progress: Progress
) -> None:
    have = part.stat().st_size
    # Ranges count the bytes as sent, so they must not be compressed on the way.
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={have}-"} if have else {})
    with session.get(remote.url, headers=headers, stream=True, timeout=TIMEOUT_S) as response:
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
            _complete(session, remote, part, progress)
        elif response.status_code in BUSY:
            cause = f"the server keeps answering {response.status_code}"
            raise _failure(remote, cause, f"Wait a while. {_again(remote)}")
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
        for chunk in _chunks(response):
            done += len(chunk)
            if done > remote.most_bytes:
                file.truncate(0)
                raise too_large
            file.write(chunk)
            progress(remote.name, done, total)
    if total and done < total:
        raise _BrokenOff(f"the transfer ended after {done:,} of {total:,} bytes")


def _chunks(response: requests.Response) -> Iterator[bytes]:
    try:
        yield from response.iter_content(CHUNK_BYTES)
    except requests.RequestException as error:
        raise _BrokenOff(f"the transfer keeps breaking off ({type(error).__name__})") from error


def _failure(remote: RemoteFile, cause: str, remedy: str) -> InputError:
    return InputError(f"{remote.name} from {remote.url}: {cause}.\n  {remedy}.")
