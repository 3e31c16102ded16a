"""Where networks run. Nothing here imports torch unless a GPU is asked for."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from benchmark.errors import InputError, unknown_name

DEVICES = ("cpu", "cuda", "mps", "auto")
GPUS = ("cuda", "mps")
"""The kinds of GPU, in the order in which `auto` tries them."""

_chosen = ["cpu"]


def chosen_device() -> str:
    """The device that `on_device` set, or "cpu". It is never "auto"."""
    return _chosen[-1]


@contextmanager
def on_device(name: str) -> Iterator[None]:
    """Run networks on this device within the block. "cuda" and "mps" are not checked here."""
    _chosen.append(name if name in GPUS else resolve_device(name))
    try:
        yield
    finally:
        _chosen.pop()


def resolve_device(name: str) -> str:
    """The device that `name` stands for on this machine. A GPU must have run a kernel."""
    if name not in DEVICES:
        raise unknown_name("device", name, DEVICES)
    if name == "cpu":
        return name
    if name == "auto":
        return next((gpu for gpu in GPUS if _why_unusable(gpu) is None), "cpu")
    if cause := _why_unusable(name):
        raise InputError(
            f"the device '{name}' cannot be used: {cause}\n"
            "  Use --device cpu, or install a build of PyTorch that supports this GPU."
        )
    return name


def _why_unusable(gpu: str) -> str | None:
    try:
        import torch
    except ImportError:
        return "PyTorch is not installed."

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an old card is announced at length, then fails below
        if not getattr(torch.backends, gpu).is_built():
            return f"PyTorch {torch.__version__} was built without it."
        if not (torch.cuda if gpu == "cuda" else torch.backends.mps).is_available():
            return "PyTorch finds no such GPU, or no driver for it."
        try:
            # A card too old for the build counts as available until its first kernel.
            ones = torch.ones(1, 1, 4, device=gpu)
            torch.nn.functional.conv1d(ones, ones).item()
        except RuntimeError as error:
            first_line = str(error).strip().partition("\n")[0]
            return f"it may be too old for PyTorch {torch.__version__} ({first_line})."
    return None
