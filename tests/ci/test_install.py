"""The installer, with real pip and tiny wheels in local folders. Nothing reaches a network."""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]

BACKEND = """
import pathlib, shutil
def build_editable(folder, config_settings=None, metadata_directory=None):
    return pathlib.Path(shutil.copy(next(pathlib.Path().glob("*.whl")), folder)).name
"""
PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "project"
version = "1"  # ρ
dependencies = ["torch>=2", "small"]
optional-dependencies.manual = ["generator"]
"""

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has two builds")


def write_wheel(folder, name, version, *requires):
    folder.mkdir(parents=True, exist_ok=True)
    path, info = folder / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    fields = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    with zipfile.ZipFile(path, "w") as wheel:
        needs = [f"Requires-Dist: {need}" for need in requires]
        wheel.writestr(f"{info}/METADATA", "\n".join([*fields, *needs, ""]))
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr(f"{info}/RECORD", "")
    return path


def publish(index, name, version, *requires):
    write_wheel(index / name, name, version, *requires)
    links = [f'<a href="{w.name}">{w.name}</a>' for w in (index / name).glob("*.whl")]
    (index / name / "index.html").write_text("<!DOCTYPE html>" + "".join(links))


@pytest.fixture
def install(tmp_path):
    """Runs the installer in an empty environment, and gives its output and what is there after."""
    project = tmp_path / "project"
    write_wheel(project, "project", "1", "torch>=2", "small")
    (project / "backend.py").write_text(BACKEND)
    (project / "pyproject.toml").write_text(PYPROJECT, "utf-8")
    (project / "requirements.lock").write_text("torch==2.1.0\n")
    (project / ".ci").mkdir()
    shutil.copy(ROOT / ".ci/install.py", project / ".ci")
    for version in ("2.1.0", "2.2.0"):
        publish(tmp_path / "pypi", "torch", version, "cuda", "small")
    for name in ("cuda", "generator", "small"):
        publish(tmp_path / "pypi", name, "1")
    venv.create(tmp_path / "env", symlinks=True)
    [packages] = (tmp_path / "env").glob("lib/*/site-packages")
    (packages / "pip").symlink_to(Path(find_spec("pip").origin).parent)
    environment = {
        "PATH": os.environ["PATH"],
        "PYTHONUTF8": "0",
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_INDEX_URL": (tmp_path / "pypi").as_uri(),
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "PIP_NO_CACHE_DIR": "1",
        "TORCH_CUDA_INDEX": (tmp_path / "cuda").as_uri(),
        "TORCH_CPU_INDEX": (tmp_path / "pytorch").as_uri(),
    }

    def run(*flags, first="pass"):
        """`first` is code to run before it, which can make the machine look like another."""
        script = str(project / ".ci/install.py")
        code = f"import runpy, sys; {first}; runpy.run_path({script!r}, run_name='__main__')"
        command = [tmp_path / "env/bin/python", "-c", code, *flags]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        return done, {path.stem for path in packages.glob("*.dist-info")}

    return run


@needs_linux
def test_the_cpu_build_comes_from_its_own_index_and_the_gpu_switch_replaces_it(install, tmp_path):
    publish(tmp_path / "pytorch", "torch", "2.1.0+cpu", "small")
    done, installed = install()
    assert installed == {"project-1", "small-1", "torch-2.1.0+cpu"}, done.stderr
    assert "Successfully installed torch" in done.stdout
    assert install("--gpu")[1] == {"project-1", "small-1", "torch-2.1.0", "cuda-1"}


@needs_linux
def test_a_cpu_build_that_pip_already_finds_is_taken_from_there(install, tmp_path):
    publish(tmp_path / "pypi", "torch", "2.1.0+cpu", "small")
    done, installed = install()
    assert installed == {"project-1", "small-1", "torch-2.1.0+cpu"}, done.stderr
    assert (tmp_path / "pytorch").as_uri() not in done.stdout + done.stderr


@needs_linux
def test_with_no_cpu_build_anywhere_it_stops_and_takes_no_cuda(install):
    done, installed = install()
    assert done.returncode and not installed
    assert "TORCH_CPU_INDEX" in done.stderr


@needs_linux
def test_the_page_is_installed_without_torch(install):
    ascii_locale = "import locale; locale.setlocale(locale.LC_ALL, 'C')"
    _, installed = install("--without-torch", first=ascii_locale)
    assert installed == {"project-1", "small-1", "generator-1"}


@needs_linux
def test_on_windows_the_gpu_build_comes_from_pytorchs_index(install, tmp_path):
    publish(tmp_path / "cuda", "torch", "2.1.0+cu130", "small")
    imports = "import shutil, subprocess, sysconfig, importlib.metadata; sysconfig.get_paths()"
    done, installed = install("--gpu", first=f"{imports}; sys.platform = 'win32'")
    assert installed == {"project-1", "small-1", "torch-2.1.0+cu130"}, done.stderr


@needs_linux
@pytest.mark.parametrize("flags", [(), ("--venv",)])
def test_an_old_python_is_named_and_leaves_no_environment(install, tmp_path, flags):
    old = "import sysconfig; sysconfig.get_python_version = lambda: '3.9'"
    done, _ = install(*flags, first=f"{old}; sys.modules['tomllib'] = None")
    assert "needs Python 3.11" in done.stderr and "PYTHON=" in done.stderr
    assert not (tmp_path / "project/.venv").exists()


@needs_linux
def test_an_unusable_environment_that_holds_packages_is_left_alone(install, tmp_path):
    (mine := tmp_path / "project/.venv/lib/python3.9/site-packages/mine-1.dist-info").mkdir(
        parents=True
    )
    assert "Move or remove" in install("--venv")[0].stderr
    assert mine.exists()


def test_the_lock_pins_every_dependency_within_its_declared_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = [line.split("==") for line in lines if not line.startswith("#")]
    locked = {canonicalize_name(name): version for name, version in pins}
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, project["dependencies"] + extras):
        if wanted.name != "precordia":
            assert locked[canonicalize_name(wanted.name)] in wanted.specifier, wanted
