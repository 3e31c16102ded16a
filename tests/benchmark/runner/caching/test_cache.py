import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmark.plugins.discovery import find_tasks
from benchmark.plugins.source_hash import _content_hash, source_hash
from benchmark.runner.caching.cache import SECTIONS, Cache
from benchmark.runner.caching.memo import StageMemo
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.stages import cached_stage, stages_through
from tests.toy import Toy, by_name, notes, run_toy, write_plugin

pytestmark = pytest.mark.usefixtures("only_controls")

COUNTED = """
import shift_helper

class Counted(Method):
    name = "counted"
    def fit(self, recordings):
        note("fit")
        self.shift_s = shift_helper.SHIFT_S
    def beats(self, radar):
        note("beats")
        return true_beats(radar) + self.shift_s
    def offset(self, radar, ecg):
        return self.shift_s
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "shift_helper.py").write_text("SHIFT_S = 0.0")
    return [write_plugin(tmp_path, COUNTED)]


def scores(done):
    return [(entry.scores, entry.swapped) for entry in done.entries]


def test_each_change_recomputes_just_what_depends_on_it(tmp_path, plugin, monkeypatch):
    first = run_toy(tmp_path, plugin)
    assert notes(tmp_path) == ["fit"] + ["beats"] * 5, "one fit serves both tasks"

    assert run_toy(tmp_path, plugin).entries == first.entries
    assert notes(tmp_path) == []

    run_toy(tmp_path, plugin, Toy(seeds=(71001, 71002, 71003, 71004, 5)), tasks=["beats"])
    assert notes(tmp_path) == ["beats"], "a new test recording needs no new fit"

    with monkeypatch.context() as edit:
        beats = type(find_tasks()["beats"])
        edit.setattr(beats, "score", lambda self, cases: {"interval_error_ms": 7.0})
        edit.setattr(
            "benchmark.runner.scoring.method_run.source_hash",
            lambda code: "edited" if code is beats else source_hash(code),
        )
        assert by_name(run_toy(tmp_path, plugin))["counted"].scores["interval_error_ms"][0] == 7
        assert notes(tmp_path) == [], "a new metric needs no new prediction"

    (tmp_path / "shift_helper.py").write_text("SHIFT_S = 0.05")
    assert scores(run_toy(tmp_path, plugin)) != scores(first)
    assert notes(tmp_path) == ["fit"] + ["beats"] * 5


def test_damaged_items_are_recomputed(tmp_path, plugin):
    first = run_toy(tmp_path, plugin)
    for index, path in enumerate(sorted((tmp_path / "cache").rglob("*.npz"))):
        content = path.read_bytes()
        path.write_bytes(content[:70] if index % 2 else content[:45] + b"??" + content[47:])
    again = run_toy(tmp_path, plugin)
    assert not again.failures
    assert scores(again) == scores(first)


def test_two_runs_at_once_share_a_cache_and_agree_at_any_number_of_jobs(tmp_path, plugin):
    with ThreadPoolExecutor() as pool:
        one, two = pool.map(lambda n: run_toy(tmp_path, [*plugin, "metronome"], jobs=n), [1, 2])
    assert not one.failures + two.failures
    assert scores(one) == scores(two)


def test_built_in_methods_are_described_again_only_after_an_edit(tmp_path, monkeypatch):
    monkeypatch.setenv("PRECORDIA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("benchmark.plugins.source_hash.PROJECT_ROOT", tmp_path)
    (tmp_path / "methods").mkdir()
    (method := tmp_path / "methods/one.py").write_text("'Old summary.'")
    first = read_catalogue()

    def refuse(*_):
        raise ChildProcessError

    monkeypatch.setattr("benchmark.runner.processes.supervisor.start", refuse)
    assert read_catalogue() == first
    method.write_text("'New summary.'")
    with pytest.raises(ChildProcessError):
        read_catalogue()


def test_scores_do_not_depend_on_how_processes_are_run(tmp_path, plugin, monkeypatch):
    run_toy(tmp_path, plugin)
    scored = Cache(tmp_path / "cache").usage("scores")
    for edited, rescored in [("supervisor.py", False), ("scores.py", True)]:
        monkeypatch.setattr(
            "benchmark.plugins.source_hash._content_hash",
            lambda path, edited=edited: "edited" if path.name == edited else _content_hash(path),
        )
        run_toy(tmp_path, plugin)
        assert (Cache(tmp_path / "cache").usage("scores") != scored) == rescored


CALLS = []


@cached_stage
def costly(count):
    CALLS.append(count)
    started_s = time.process_time()
    while time.process_time() < started_s + 0.02:
        pass
    return sum(range(count))


def test_a_cached_stage_runs_once_but_is_charged_each_time(tmp_path):
    memo, spent = StageMemo(Cache(tmp_path)), []
    with stages_through(memo):
        for _ in range(2):
            before = memo.clock_s()
            assert costly(100) == 4950
            spent.append(memo.clock_s() - before)
    assert CALLS == [100]
    [item] = tmp_path.rglob("*.npz")
    (_, recorded_s), _ = Cache(tmp_path).get("stages", item.stem)
    assert min(spent) + 1e-9 >= recorded_s > 0.019


def test_clearing_removes_the_items_and_nothing_else(tmp_path, cli, monkeypatch):
    monkeypatch.setenv("PRECORDIA_CACHE", str(tmp_path))
    (tmp_path / "thesis.tex").write_text("keep")
    Cache(tmp_path).put_signal([1.0])
    assert cli("cache", "list")[1].split("signals")[1].split()[0] == "1"
    assert cli("cache", "clear")[0] == 0
    assert [Cache(tmp_path).usage(section) for section in SECTIONS] == [(0, 0)] * len(SECTIONS)
    assert (tmp_path / "thesis.tex").read_text() == "keep"
