import nbformat
import pytest
from nbclient import NotebookClient

from benchmark.system.locations import PROJECT_ROOT


@pytest.fixture
def tutorial():
    return nbformat.read(PROJECT_ROOT / "docs/examples/tutorial.ipynb", as_version=4)


def test_the_tutorial_stores_no_output(tutorial):
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in tutorial.cells)


def test_the_tutorial_runs_and_shows_its_figures_and_tables(tutorial, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    # Or a kernel that the user has registered as python3 would be started in place of this Python.
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    check = """
        means = tuned.standings.set_index("method")["mean"]
        assert means["tuned-envelope"] < min(means["envelope"], means["metronome"])
        assert comparison.standings.set_index("method")["against_control"]["small"] == "better"
        assert method.model.losses[-1].validation < method.model.losses[0].validation
        assert not (result.failures or tuned.failures or comparison.failures)
    """
    tutorial.cells.append(nbformat.v4.new_code_cell(check))
    NotebookClient(tutorial, timeout=600).execute(cwd=tmp_path)
    shown = [
        output.get("data", {}) for cell in tutorial.cells for output in cell.get("outputs", [])
    ]
    assert sum("image/png" in data for data in shown) == 3
    assert any("<td>xia2020-rae</td>" in data.get("text/html", "") for data in shown)
