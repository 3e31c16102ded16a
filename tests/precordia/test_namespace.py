"""`precordia` is the whole public API."""

import json
import re
import subprocess
import sys
import tomllib

import pytest

import precordia
from benchmark.contributing import scaffold
from benchmark.system.locations import PROJECT_ROOT

INNER_IMPORT = re.compile(r"(?m)^\s*(?:from|import) (?:benchmark|leaderboard|methods|tasks)\b.*")


def examples(page):
    return re.findall(r"(?s)```python\n(.*?)```", page.read_text(encoding="utf-8"))


def test_the_version_is_that_of_the_package_and_of_its_citation():
    project = tomllib.loads((PROJECT_ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert precordia.__version__ == project["project"]["version"]
    citation = (PROJECT_ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {precordia.__version__}\n" in citation


def test_importing_its_modules_loads_no_torch():
    modules = ", ".join(f"precordia.{name}" for name in precordia._MODULES)
    code = f"import sys, {modules}; precordia.training.Budget; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_mistyped_name_is_an_attribute_error():
    assert "bandpass" in dir(precordia.dsp) and "dsp" in dir(precordia)
    with pytest.raises(AttributeError, match=r"'precordia\.dsp' has no attribute 'band_pass'"):
        _ = precordia.dsp.band_pass


def test_every_example_and_template_imports_only_precordia():
    """But for the architecture's, which are changes to the harness itself."""
    pages = [*PROJECT_ROOT.glob("*.md"), *PROJECT_ROOT.glob("docs/**/*.md")]
    codes = [code for page in pages if page.name != "architecture.md" for code in examples(page)]
    for notebook in PROJECT_ROOT.glob("docs/**/*.ipynb"):
        codes += ["".join(cell["source"]) for cell in json.loads(notebook.read_bytes())["cells"]]
    codes += [text for name, text in vars(scaffold).items() if name.endswith("TEMPLATE")]
    assert len(codes) > 10
    assert [line for code in codes for line in INNER_IMPORT.findall(code)] == []


def test_the_guides_example_of_the_modules_finds_the_beats():
    [code] = [code for code in examples(PROJECT_ROOT / "docs/python.md") if "decode_beats" in code]
    exec(code, names := {})
    assert names["error_ms"] < 30


def test_the_readmes_method_and_the_guides_first_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("benchmark.datasets.simulated.Simulated.sizes", {"quick": (2, 12.0)})
    monkeypatch.chdir(tmp_path)
    guide = examples(PROJECT_ROOT / "docs/python.md")[:2]
    for code in (*examples(PROJECT_ROOT / "README.md"), "".join(guide)):
        exec(code, {"__name__": "example"})
        assert "xia2020-rae" in capsys.readouterr().out
    assert "mine[gap_s=0.6]" in (tmp_path / "runs/mine/scores.csv").read_text()
