"""The commands that the published site prints."""

import html
import re
import shlex
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from itertools import pairwise
from pathlib import Path

import pytest
from typer.main import get_command

from benchmark.cli import build_app
from benchmark.downloads import catalogue as downloads
from benchmark.plugins.discovery import find_datasets
from benchmark.publishing.context import site_context
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.store import PUBLISHED, read_entries
from leaderboard.entries.tracks import find_tracks
from leaderboard.site import render

OWN_FILE = "my_idea.py"


def printed(files, start=""):
    """The arguments of each `precordia` command on the pages whose path starts so, in order."""
    pages = (page.decode() for path, page in files.items() if path.startswith(start))
    codes = (code for page in pages for code in re.findall(r"(?s)<code[^>]*>(.*?)</code>", page))
    texts = dict.fromkeys(html.unescape(re.sub(r"<[^>]*>", "", code)) for code in codes)
    assert not any("python -m" in text for text in texts)
    return [shlex.split(text)[1:] for text in texts if text.startswith("precordia ")]


def published_site(pattern):
    entries = read_entries(sorted(PUBLISHED.glob(f"standard/*/{pattern}.json")))
    return render(entries, **site_context(read_catalogue()))


@pytest.fixture(scope="module")
def site():
    return published_site("rate/spectral-peak")


def check(arguments, command, methods):
    """Parse it as the command line does, and look up each name that it holds."""
    while hasattr(command, "commands"):
        name, *arguments = arguments
        command = command.commands[name]
    given = command.make_context(name, arguments).params
    known = {
        "--method": {*methods, OWN_FILE},
        "--dataset": find_datasets(),
        "--train-dataset": find_datasets(),
        "--track": find_tracks(),
    }
    for flag, value in pairwise(arguments):
        assert flag not in known or value.partition("[")[0] in known[flag], (flag, value)
    if name == "fetch":
        assert not downloads.SOURCES[given["name"]].how_to_apply
    if name == "verify":
        assert all((PROJECT_ROOT / path).is_file() for path in given["entries"])


@pytest.mark.parametrize("whole", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_every_command_parses_and_names_only_what_exists(site, whole):
    commands = printed(published_site("*/*") if whole else site)
    assert {words[0] for words in commands} == {
        "new-method",
        "check",
        "run",
        "submit",
        "verify",
        "data",
    }
    root, methods = get_command(build_app()), read_catalogue().methods
    for arguments in commands:
        check(arguments, root, methods)


def test_a_datasets_fetch_command_downloads_it(site, cli, tmp_path, monkeypatch):
    fetch, _ = printed(site, "datasets/replay-vhd.html")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("CP-01-Vectors.mat", b"signals")
    monkeypatch.setenv("PRECORDIA_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        remote = downloads.RemoteFile("all.zip", f"http://127.0.0.1:{server.server_port}/all.zip")
        monkeypatch.setattr(downloads, "SOURCES", {"vhd": replace(downloads.VHD, files=(remote,))})
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        status, _, errors = cli(*fetch)
        server.shutdown()
    assert status == 0, errors
    assert (tmp_path / "data/vhd/CP-01-Vectors.mat").read_bytes() == b"signals"


@pytest.mark.slow
def test_the_contributors_steps_work_in_order_and_the_entry_verifies(site, cli):
    smaller = {
        "run": ["--task", "rate", "--jobs", "1"],
        "submit": ["--results", "results"],
    }
    for words in printed(site, "contribute.html"):
        quick = ["quick" if word == "standard" else word for word in words]
        status, _, errors = cli(*quick, *smaller.get(words[0], []))
        assert status == 0, (words, errors)
    assert Path("results/quick/sim/rate/my-idea.json").is_file()

    pages = {path.name: path.read_bytes() for path in Path("runs/latest").glob("*/boards/*.html")}
    (verify,) = (words for words in printed(pages) if OWN_FILE in words)
    status, output, errors = cli(*(word.replace("RUN", "runs/latest") for word in verify))
    assert (status, output.split(":")[0]) == (0, "verified"), errors
