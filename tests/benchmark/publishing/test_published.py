"""The entries and generated docs that the project ships."""

import shutil
import zlib

import pytest

from benchmark.plugins.discovery import find_datasets
from benchmark.publishing.docs import generated_docs
from leaderboard.entries.store import PUBLISHED, entry_files, entry_path, read_entry, read_stress


@pytest.fixture(scope="module")
def published():
    return {path: read_entry(path) for path in entry_files(PUBLISHED)}


def test_every_entry_is_valid_and_in_its_place(published):
    assert published
    assert [PUBLISHED / entry_path(entry) for entry in published.values()] == list(published)
    assert read_stress(PUBLISHED).curves


def test_no_entry_holds_signals_of_a_dataset_without_a_licence(published):
    shown = {entry.dataset.base_name for entry in published.values() if entry.samples.excerpts}
    assert all(find_datasets()[name].traces for name in shown)


@pytest.mark.xfail(strict=True, reason="Every entry repeats its method's and its task's texts.")
def test_the_results_stay_under_10_mb():
    assert sum(path.stat().st_size for path in PUBLISHED.rglob("*.*")) < 10e6


def test_the_results_stay_under_5_mb_as_git_and_a_wheel_compress_them():
    assert sum(len(zlib.compress(path.read_bytes())) for path in PUBLISHED.rglob("*.*")) < 5e6


def test_a_cheap_entry_is_reproduced(published, tmp_path, cli):
    def expense(path):
        entry = published[path]
        return entry.dataset.tier != "sim", entry.method.kind != "control", entry.dataset.duration_s

    status, output, _ = cli("verify", shutil.copy(min(published, key=expense), tmp_path))
    assert status == 0, output
    assert "ran the method again" in output


def test_the_generated_docs_are_not_stale():
    stale = [p.name for p, text in generated_docs().items() if p.read_text("utf-8") != text]
    assert not stale, "run `make docs`"
