import pytest

from benchmark.publishing import run_folder
from tests.toy import write_toy_folder

pytestmark = pytest.mark.usefixtures("only_controls")


def test_the_page_is_drawn_again_only_if_it_would_differ_or_is_damaged(tmp_path, cli, monkeypatch):
    drawn, render = [], run_folder.render
    monkeypatch.setattr(run_folder, "render", lambda *a, **k: drawn.append(1) or render(*a, **k))
    run = ["run", "--data", write_toy_folder(tmp_path / "lab"), "--task", "beats"]
    folder = tmp_path / "runs/latest/leaderboard"

    def after(*arguments):
        assert cli(*run, *arguments)[0] == 0
        return len(drawn), {path: path.read_bytes() for path in folder.rglob("*.*")}

    _, first = after()
    assert after() == (1, first)
    (folder / "page.css").unlink()
    assert after() == (2, first)
    count, other = after("--seed", "1")
    assert count == 3
    assert other != first
