"""The one training loop for every torch method.

Import it inside `fit` or an output, so that listing methods does not load torch. Weights are
plain arrays by name, so that storing and loading them never executes code.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from benchmark.budget import Budget, Weights
from benchmark.progress import Loss, announce, announce_loss
from benchmark.recording import Recording
from benchmark.system.devices import chosen_device

Batch: TypeAlias = tuple[NDArray[Any], ...]
Network = TypeVar("Network", bound=nn.Module)


@dataclass(frozen=True)
class Split:
    training: list[Recording]
    validation: list[Recording]


def device() -> torch.device:
    """The torch device that `--device` chose. The default is the CPU."""
    return torch.device(chosen_device())


def hold_out(recordings: Sequence[Recording], seed: int, share: float = 0.15) -> Split:
    """Set whole subjects aside for early stopping.

    Parameters
    ----------
    recordings : sequence of Recording
    seed : int
        Decides who is held out.
    share : float
        The share of the subjects to hold out, and at least one. No one is held out if there are
        fewer than three.

    Returns
    -------
    Split
        Two lists of recordings, `training` and `validation`, with no subject in common.

    Examples
    --------
    >>> from precordia.simulation import simulate
    >>> from precordia.training import hold_out
    >>> split = hold_out([simulate(seed, duration_s=2.0) for seed in range(3)], seed=0)
    >>> len(split.training), len(split.validation)
    (2, 1)
    """
    subjects = sorted({recording.subject for recording in recordings})
    count = max(1, round(share * len(subjects))) if len(subjects) >= 3 else 0
    held = {subjects[i] for i in np.random.default_rng(seed).permutation(len(subjects))[:count]}
    return Split(
        [recording for recording in recordings if recording.subject not in held],
        [recording for recording in recordings if recording.subject in held],
    )


@contextmanager
def _flushing_denormals() -> Iterator[None]:
    """Treat denormal numbers as 0. Vanishing gradients produce them, and they slow a CPU down."""
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(False)


@contextmanager
def _deterministic_kernels() -> Iterator[None]:
    """Use CUDA kernels that give repeatable results, and warn where there is none."""
    if chosen_device() != "cuda" or torch.are_deterministic_algorithms_enabled():
        yield
        return
    os.environ.setdefault("CUBLAS_WORKSPACE_CONFIG", ":4096:8")
    benchmarking, torch.backends.cudnn.benchmark = torch.backends.cudnn.benchmark, False
    torch.use_deterministic_algorithms(True, warn_only=True)
    try:
        yield
    finally:
        torch.use_deterministic_algorithms(False)
        torch.backends.cudnn.benchmark = benchmarking


@_flushing_denormals()
@_deterministic_kernels()
def train(
    build: Callable[[], Network],
    loss: Callable[..., Tensor],
    draw_batch: Callable[[np.random.Generator], Batch],
    validation: Sequence[Batch],
    budget: Budget,
    seed: int,
    start: Weights | None = None,
) -> Weights:
    """The training loop, for batches of any form. `train_network` calls it on `Windows`.

    Parameters
    ----------
    build : callable
        Makes the untrained torch module.
    loss : callable
        `loss(network, *batch)` gives the scalar to minimise. The batch arrives as tensors.
    draw_batch : callable
        `draw_batch(rng)` gives one training batch as a tuple of arrays.
    validation : sequence of tuples of arrays
        The batches that decide early stopping. It may be empty.
    budget : Budget
    seed : int
        Seeds torch and `rng`.
    start : dict of str to array, optional
        Weights to fine-tune. They are returned if no later weights do better on `validation`.

    Returns
    -------
    dict of str to array
        The weights that did best on `validation`, or the last ones if it is empty.

    Examples
    --------
    >>> from torch import nn
    >>> from precordia.training import Budget, train
    >>> x = np.linspace(-1, 1, 8)[:, None]
    >>> def loss(network, inputs, targets):
    ...     return nn.functional.mse_loss(network(inputs), targets)
    >>> budget = Budget(steps=150, batch_size=8, learning_rate=0.1)
    >>> weights = train(lambda: nn.Linear(1, 1), loss, lambda rng: (x, 2 * x), [], budget, seed=0)
    >>> round(weights["weight"].item(), 1)
    2.0
    """
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    network = build().to(device()) if start is None else restore(build(), start)
    optimiser = _optimiser(network, budget)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimiser, budget.rate_factor)

    best, stale = weights_of(network), 0
    lowest = _mean_loss(network, loss, validation) if start and validation else math.inf
    recent: list[float] = []
    for step in range(1, budget.steps + 1):
        network.train()
        optimiser.zero_grad()
        value = loss(network, *tensors(draw_batch(rng)))
        if not value.isfinite():
            raise FloatingPointError(f"the training loss is {value.item()} at step {step}")
        value.backward()
        nn.utils.clip_grad_norm_(network.parameters(), budget.max_gradient_norm)
        optimiser.step()
        schedule.step()
        announce("training", step, budget.steps)
        recent.append(value.item())
        if not budget.checks_at(step):
            continue
        current = _mean_loss(network, loss, validation) if validation else math.nan
        announce_loss(Loss(step, float(np.mean(recent)), current))
        recent.clear()
        if validation:
            stale += 1
            if current < lowest:
                best, lowest, stale = weights_of(network), current, 0
            if stale >= budget.patience:
                break
    return best if validation else weights_of(network)


def restore(network: Network, weights: Weights) -> Network:
    """Load weights into a network, move it to the run's device, and set it to evaluation mode.

    Parameters
    ----------
    network : torch.nn.Module
        It is changed in place, and returned.
    weights : dict of str to array
        As `train` returns them.

    Returns
    -------
    torch.nn.Module

    Examples
    --------
    >>> from torch import nn
    >>> from precordia.training import restore
    >>> restore(nn.Linear(1, 1, bias=False), {"weight": np.array([[2.0]])}).weight.item()
    2.0
    """
    network.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
    return network.to(device()).eval()


def infer(forward: Callable[..., Tensor], *inputs: NDArray[Any]) -> NDArray[Any]:
    """Call a network on arrays, without gradients, and return its output as an array.

    Parameters
    ----------
    forward : callable
        A restored network, or one of its functions.
    *inputs : array
        Its arguments. Floats are passed in single precision.

    Returns
    -------
    array

    Examples
    --------
    >>> from torch import nn
    >>> from precordia.training import infer
    >>> infer(nn.ReLU(), np.array([-1.0, 2.0])).tolist()
    [0.0, 2.0]
    """
    with torch.inference_mode(), _deterministic_kernels():
        return forward(*tensors(inputs)).cpu().numpy()


def tensors(arrays: Iterable[NDArray[Any]]) -> list[Tensor]:
    """Convert arrays to tensors on the run's device, with floats in single precision."""
    single = (
        array.astype(np.float32 if array.dtype.kind == "f" else array.dtype, order="C")
        for array in arrays
    )
    return [torch.from_numpy(array).to(device()) for array in single]


def weights_of(network: nn.Module) -> Weights:
    return {
        name: value.detach().cpu().numpy().copy() for name, value in network.state_dict().items()
    }


def save_weights(weights: Weights, path: Path | str) -> None:
    """Write weights as plain arrays, so that loading them runs no code.

    Parameters
    ----------
    weights : dict of str to array
    path : str or Path
        A file name that ends in `.npz`.

    Examples
    --------
    >>> from precordia.training import save_weights
    >>> save_weights({"bias": np.zeros(2)}, "weights.npz")
    """
    if objects := [name for name, array in weights.items() if array.dtype.hasobject]:
        raise ValueError(f"weights must be arrays of numbers, unlike {', '.join(objects)}")
    np.savez_compressed(path, **weights)  # type: ignore[arg-type]


def load_weights(path: Path | str) -> Weights:
    """Read the weights that `save_weights` wrote. A pickle is refused.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    dict of str to array

    Examples
    --------
    >>> from precordia.training import load_weights, save_weights
    >>> save_weights({"bias": np.zeros(2)}, "weights.npz")
    >>> load_weights("weights.npz")
    {'bias': array([0., 0.])}
    """
    with np.load(path, allow_pickle=False) as archive:
        # numpy before 2.2 stored the keyword `allow_pickle` as if it were an array.
        return {name: archive[name] for name in archive.files if name != "allow_pickle"}


def _optimiser(network: nn.Module, budget: Budget) -> torch.optim.Optimizer:
    parameters, rate, decay = network.parameters(), budget.learning_rate, budget.weight_decay
    if budget.optimiser == "sgd":
        return torch.optim.SGD(parameters, rate, momentum=0.9, weight_decay=decay)
    return torch.optim.AdamW(parameters, rate, weight_decay=decay, fused=True)


def _mean_loss(network: nn.Module, loss: Callable[..., Tensor], batches: Sequence[Batch]) -> float:
    network.eval()
    with torch.no_grad():
        return float(np.mean([loss(network, *tensors(batch)).item() for batch in batches]))
