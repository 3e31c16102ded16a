import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

# Test processes run side by side, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture(scope="session", autouse=True)
def session_cache(tmp_path_factory):
    """Keeps the tests out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRECORDIA_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def real_data():
    """`real_data("ludb")` is that folder of PRECORDIA_DATA, or skips the test."""
    root = os.environ.get("PRECORDIA_DATA")

    def folder(name):
        if not root or not (Path(root) / name).exists():
            pytest.skip(f"needs real recordings: set PRECORDIA_DATA to a folder that holds {name}/")
        return Path(root).resolve() / name

    return folder


@pytest.fixture
def only_controls(monkeypatch):
    """Spares a test of the harness the import of every built-in method."""
    from benchmark.plugins.discovery import Source

    sources = [Source("methods.metronome"), Source("methods.zero_offset")]
    monkeypatch.setattr("benchmark.runner.planning.catalogue.method_sources", lambda: sources)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """`cli("list", "--json")` runs a command in an empty folder: (status, output, errors)."""
    from benchmark.cli import main

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return ending.value.code, *capsys.readouterr()

    return call
