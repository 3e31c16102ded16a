"""The manual, which Sphinx builds from docs/ for the site's folder `manual/`."""

import posixpath
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from html import unescape
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote, urlsplit

from benchmark.errors import InputError
from benchmark.system.locations import PROJECT_ROOT

SOURCES = PROJECT_ROOT / "docs"
FOLDER = "manual/"


def build_manual(sources: Path = SOURCES) -> dict[str, bytes]:
    """The manual's files, by their path in the site. Any warning of Sphinx is an error."""
    if not (sources / "conf.py").exists() or not find_spec("sphinx"):
        raise InputError(
            "Building the manual needs a clone of Precordia's repository, and Sphinx.\n"
            "  In the clone, run `make page`, or first `pip install -e '.[manual]'`."
        )
    with TemporaryDirectory() as scratch:
        out = Path(scratch, "html")
        command = [sys.executable, "-m", "sphinx", "-M", "html", str(sources), scratch, "-qW"]
        # In its own process, because Sphinx replaces torch with a mock while it reads docstrings.
        done = subprocess.run(command, capture_output=True, errors="replace", cwd=PROJECT_ROOT)
        if done.returncode:
            raise InputError(f"The manual could not be built:\n{done.stderr.strip()}")
        files = (path for path in out.rglob("*") if path.is_file())
        return {FOLDER + path.relative_to(out).as_posix(): path.read_bytes() for path in files}


def broken_links(site: Mapping[str, bytes]) -> Iterator[str]:
    """Each link in the manual, or to it, whose file or anchor is not in the site."""
    for page in (name for name in site if name.endswith(".html")):
        links = re.findall(r'<[^<>]+ (?:href|src)="([^"]+)"', site[page].decode())
        for link in sorted(set(map(unescape, links))):
            scheme, host, path, _, anchor = urlsplit(link)
            folder = posixpath.dirname(page)
            target = posixpath.normpath(posixpath.join(folder, unquote(path))) if path else page
            if scheme or host or not (page.startswith(FOLDER) or target.startswith(FOLDER)):
                continue
            if target not in site or (anchor and f'id="{anchor}"'.encode() not in site[target]):
                yield f"{page} links to {link}"
