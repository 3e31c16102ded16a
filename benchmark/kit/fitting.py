"""From recordings to a trained `Model`, through the one training loop."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TypeAlias

import numpy as np
from rich.console import Console
from rich.progress import Progress
from torch import Tensor, nn

from benchmark import progress
from benchmark.budget import Budget
from benchmark.errors import InputError
from benchmark.kit.augmentation import Augmentation
from benchmark.kit.method import BUDGET
from benchmark.kit.model import Build, Model
from benchmark.kit.signals import Signals
from benchmark.kit.windows import Windows
from benchmark.recording import Recording
from benchmark.training import Batch, hold_out, train

LossFunction: TypeAlias = Callable[[Tensor, Tensor], Tensor]

VALIDATION_BATCHES = 8
"""Largest number of validation batches. They are spread evenly over the held-out windows."""


def masked_loss(outputs: Tensor, targets: Tensor, target: str = "beats") -> Tensor:
    """The mean loss over the samples whose target is known.

    Parameters
    ----------
    outputs, targets : tensors of shape (batch, output, window)
        A target is NaN where the truth is not known.
    target : {"beats", "ecg", "scg"}
        For beats, the outputs are logits and the loss is the binary cross-entropy. For a
        waveform it is the Huber loss.

    Returns
    -------
    torch.Tensor
        A scalar.

    Examples
    --------
    >>> import torch
    >>> from precordia.training import masked_loss
    >>> float(masked_loss(torch.zeros(2), torch.tensor([1.0, torch.nan]), "ecg"))
    0.5
    """
    is_beats, functions = target == "beats", nn.functional
    function = functions.binary_cross_entropy_with_logits if is_beats else functions.huber_loss
    known = targets.isfinite()
    each = function(outputs, targets.nan_to_num(), reduction="none")
    return (each * known).sum() / known.sum().clamp(min=1)


def train_network(
    network: Build,
    recordings: Sequence[Recording],
    signals: Signals | None = None,
    *,
    budget: Budget = BUDGET,
    augmentation: Augmentation | None = Augmentation(),  # noqa: B008
    validation_share: float = 0.15,
    loss: LossFunction | None = None,
    start: Model | None = None,
    seed: int = 0,
) -> Model:
    """Train a network on windows of the recordings, with early stopping and a progress bar.

    Parameters
    ----------
    network : callable
        `network(inputs, outputs)` makes a torch module that maps a tensor of shape
        (batch, inputs, window) to one of shape (batch, outputs, window).
    recordings : sequence of Recording
    signals : Signals, optional
        The inputs and the target. The default is that of `start`, or else `Signals()`.
    budget : Budget
        The steps, batch size and learning rate, and the patience of early stopping.
    augmentation : Augmentation or None
    validation_share : float
        The share of the subjects who are held out, and at least one. The weights that do best on
        them are returned. No one is held out if it is 0, or if there are under three subjects.
    loss : callable, optional
        `loss(outputs, targets)`. Targets can be NaN. The default is `masked_loss`.
    start : Model, optional
        A model to fine-tune.
    seed : int
        Decides the first weights, the validation subjects and the batches.

    Returns
    -------
    Model

    Examples
    --------
    >>> from torch import nn
    >>> from precordia.simulation import simulate
    >>> from precordia.training import Budget, train_network
    >>> def network(inputs, outputs):
    ...     return nn.Conv1d(inputs, outputs, 9, padding="same")
    >>> model = train_network(network, [simulate(900, duration_s=10.0)], budget=Budget(5, 4, 0.01))
    >>> model.losses[-1].training < model.losses[0].training
    True
    """
    if not 0 <= validation_share <= 0.5:
        raise InputError(f"validation_share is {validation_share}.\n  Give a value from 0 to 0.5.")
    if budget.batch_size < 1 or budget.steps < 0:
        raise InputError(f"{budget} is not valid.\n  Give positive steps and batch_size.")
    recordings = list(recordings)
    windows = Windows(recordings, signals or (start.signals if start else None))
    subjects = {example.subject for example in windows.examples}
    split = hold_out([r for r in recordings if r.subject in subjects], seed, validation_share)
    held = {recording.subject for recording in split.validation if validation_share}
    training = windows.of_subjects(subjects - held, augmentation)

    def draw(rng: np.random.Generator) -> Batch:
        return training.batch(rng.integers(len(training), size=budget.batch_size), rng)

    with _progress_bar(), progress.recorded_losses() as losses:
        weights = train(
            partial(network, windows.inputs, windows.outputs),
            partial(batch_loss, loss or partial(masked_loss, target=windows.signals.target)),
            draw,
            _spread_batches(windows.of_subjects(held, None), budget.batch_size),
            budget,
            seed,
            start.weights if start else None,
        )
    size = float(np.median([example.size for example in training.examples]))
    return Model(weights, windows.signals, size, tuple(losses), tuple(sorted(held)))


def batch_loss(loss: LossFunction, network: nn.Module, inputs: Tensor, targets: Tensor) -> Tensor:
    outputs = network(inputs)
    if outputs.shape != targets.shape:
        raise InputError(
            f"the network turned inputs of shape {tuple(inputs.shape)} into "
            f"{tuple(outputs.shape)}, but the targets have shape {tuple(targets.shape)}.\n"
            "  It must give (batch, outputs, window), with one output for each input sample."
        )
    return loss(outputs, targets)


def _spread_batches(windows: Windows, size: int) -> list[Batch]:
    count = min(len(windows), VALIDATION_BATCHES * size)
    indices, rng = np.linspace(0, len(windows) - 1, count).astype(int), np.random.default_rng(0)
    parts = np.array_split(indices, -(-count // size)) if count else []
    return [windows.batch(part, rng) for part in parts]


@contextmanager
def _progress_bar() -> Iterator[None]:
    """Show a progress bar in a terminal or notebook, unless a run already shows its own."""
    in_notebook = "ipykernel" in sys.modules
    console = Console(stderr=True, force_jupyter=False, force_terminal=in_notebook or None)
    if progress.listeners or not console.is_terminal:
        yield
        return
    with Progress(console=console, refresh_per_second=2, redirect_stdout=False) as bar:
        task = bar.add_task("training", total=None)

        def show_step(_: str, done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)

        def show_loss(loss: progress.Loss) -> None:
            held = "" if np.isnan(loss.validation) else f", validation {loss.validation:.3f}"
            bar.update(task, description=f"training loss {loss.training:.3f}{held}")

        progress.listeners.append(show_step)
        progress.loss_listeners.append(show_loss)
        try:
            yield
        finally:
            progress.listeners.remove(show_step)
            progress.loss_listeners.remove(show_loss)
