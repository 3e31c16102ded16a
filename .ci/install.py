"""Installs this checkout into the running Python's environment, at the versions in the lock.

PyPI's torch for Linux brings gigabytes of CUDA packages, so the CPU build is installed first: from
wherever pip already looks if it is there, else from PyTorch's own index.
"""

import argparse
import os
import re
import subprocess
import sys
import sysconfig
import tomllib
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOCK = ROOT / "requirements.lock"
CPU_INDEX = os.environ.get("TORCH_CPU_INDEX") or "https://download.pytorch.org/whl/cpu"
PIP_INSTALL = (sys.executable, "-m", "pip", "install", "--no-compile", "--constraint", str(LOCK))


def install(*arguments: str) -> None:
    if status := subprocess.run([*PIP_INSTALL, *arguments]).returncode:
        sys.exit(status)


def locked_torch() -> str:
    return re.findall(r"^torch==(\S+)", LOCK.read_text(), re.MULTILINE)[0]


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
    tried = subprocess.run([*PIP_INSTALL, *wanted], stderr=subprocess.PIPE, text=True)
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
    if "+" not in installed_torch() or installed_torch().endswith("+cpu"):
        # Unlike ==, === is not met by a CPU build.
        install(f"torch==={locked_torch()}")


def dependencies_but_torch() -> list[str]:
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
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
    parser.add_argument("--gpu", action="store_true", help="take PyPI's CUDA build of PyTorch")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--dev", action="store_true", help="add what the tests and the linters need")
    only.add_argument("--without-torch", action="store_true", help="enough to build the page")
    options = parser.parse_args()
    if options.without_torch:
        install(*dependencies_but_torch())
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
