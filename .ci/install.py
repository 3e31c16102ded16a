"""Installs this checkout into the running Python's environment, at the versions in the lock.

PyPI's torch for Linux brings gigabytes of CUDA packages, so the CPU build is installed first: from
wherever pip already looks if it is there, else from PyTorch's own index.

An old Python must be able to run this file as far as the message that says it is too old.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOCK = ROOT / "requirements.lock"
VENV = ROOT / ".venv"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
"""Those for which the lock resolves to wheels."""
WINDOWS_CUDA = "cu130"
CUDA_INDEX = (
    os.environ.get("TORCH_CUDA_INDEX") or f"https://download.pytorch.org/whl/{WINDOWS_CUDA}"
)
CPU_INDEX = os.environ.get("TORCH_CPU_INDEX") or "https://download.pytorch.org/whl/cpu"
PIP_INSTALL = (sys.executable, "-m", "pip", "install", "--no-compile", "--constraint", str(LOCK))


def require_supported_python() -> None:
    if (version := sysconfig.get_python_version()) in PYTHONS:
        return
    found = next((f"python{v}" for v in PYTHONS if shutil.which(f"python{v}")), None)
    advice = f"This machine has {found}" if found else "Install one from python.org or conda-forge"
    sys.exit(
        f"error: Precordia needs Python {PYTHONS[0]} to {PYTHONS[-1]}, and {sys.executable} is "
        f"{version}.\n  {advice}. Name it, as in `make run PYTHON={found or 'python3.11'}`."
    )


def project_environment() -> Path:
    """The Python of `.venv`, which is made if it is missing, or is both unusable and empty."""
    python = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    probe = f"import pip, sysconfig; assert sysconfig.get_python_version() in {PYTHONS}"
    if (
        python.exists()
        and not subprocess.run([python, "-c", probe], capture_output=True).returncode
    ):
        return python
    require_supported_python()
    packages = {path.name.partition("-")[0] for path in VENV.glob("**/site-packages/*.dist-info")}
    if packages - {"pip", "setuptools", "wheel"}:
        sys.exit(
            f"error: {VENV} holds packages, but has no supported Python with pip.\n"
            "  Move or remove that folder, and try again."
        )
    if status := subprocess.run([sys.executable, "-m", "venv", "--clear", VENV]).returncode:
        sys.exit(status)
    return python


def install(*arguments: str) -> None:
    if status := subprocess.run([*PIP_INSTALL, *arguments]).returncode:
        sys.exit(status)


def locked_torch() -> str:
    return re.findall(r"^torch==(\S+)", LOCK.read_text("utf-8"), re.MULTILINE)[0]


def installed_torch() -> str:
    try:
        return metadata.version("torch")
    except metadata.PackageNotFoundError:
        return ""


def install_cpu_torch() -> None:
    """Without its dependencies, which the project's install takes from the usual index."""
    version = locked_torch()
    # Elsewhere PyPI's build holds no CUDA. A GPU build that was once asked for stays.
    if sys.platform != "linux" or installed_torch().partition("+")[0] == version:
        return
    wanted = ("--no-deps", f"torch=={version}+cpu")
    print(f"Installing the CPU build of PyTorch {version}.", flush=True)
    tried = subprocess.run([*PIP_INSTALL, *wanted], stderr=subprocess.PIPE, errors="replace")
    if not tried.returncode:
        return
    # With the lock as a constraint, pip words an absent version as a conflict.
    if not re.search("No matching distribution|ResolutionImpossible", tried.stderr):
        sys.exit(tried.stderr)
    print(f"pip's own indexes do not have it; taking it from {CPU_INDEX}", flush=True)
    if subprocess.run([*PIP_INSTALL, "--index-url", CPU_INDEX, *wanted]).returncode:
        sys.exit(
            f"error: torch {version}+cpu could not be installed from {CPU_INDEX}.\n"
            "  Set TORCH_CPU_INDEX to a mirror, or take PyPI's larger build with GPU=1 (--gpu).\n"
            "  docs/install.md lists the Pythons and platforms that have this release."
        )


def install_gpu_torch() -> None:
    if "+" in installed_torch() and not installed_torch().endswith("+cpu"):
        return
    if sys.platform == "win32":
        # PyPI's build for Windows holds no CUDA.
        install("--index-url", CUDA_INDEX, "--no-deps", f"torch=={locked_torch()}+{WINDOWS_CUDA}")
    else:
        # Unlike ==, === is not met by a CPU build.
        install(f"torch==={locked_torch()}")


def page_dependencies() -> list[str]:
    """Those of the project and of its manual, without torch."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["manual"]
    return [line for line in declared if not re.match(r"torch(?![\w.-])", line)]


def compile_packages() -> None:
    """pip would do it on one core, and for the libraries' own tests too."""
    print("Compiling the installed packages.", flush=True)
    options = ("-qq", "-j", "0", "-x", r"\w-packages.*[/\\]tests[/\\]")
    # As in pip, a file that is meant for another Python may fail.
    compileall = (sys.executable, "-W", "ignore", "-m", "compileall")
    subprocess.run([*compileall, *options, sysconfig.get_path("purelib")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gpu", action="store_true", help="take a CUDA build of PyTorch")
    parser.add_argument("--venv", action="store_true", help="install into .venv, making it first")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--dev", action="store_true", help="add what the tests and the linters need")
    only.add_argument("--without-torch", action="store_true", help="only what builds the site")
    options = parser.parse_args()
    if options.venv:
        flags = [f"--{name}" for name, on in vars(options).items() if on and name != "venv"]
        command = [project_environment(), __file__, *(flag.replace("_", "-") for flag in flags)]
        sys.exit(subprocess.run(command).returncode)
    require_supported_python()
    if options.without_torch:
        install(*page_dependencies())
        install("--no-deps", "--editable", str(ROOT))
        return
    if options.gpu:
        install_gpu_torch()
    else:
        install_cpu_torch()
    install("--editable", f"{ROOT}[dev]" if options.dev else str(ROOT))
    compile_packages()


if __name__ == "__main__":
    main()
