"""A trained network as plain data, and its output over a whole recording."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from scipy import special

from benchmark.arrays import Times
from benchmark.budget import Weights
from benchmark.dsp.rhythm_decoder import decode_beats, probability_evidence
from benchmark.kit.signals import Signals, inputs_of
from benchmark.learning.windows import through_windows
from benchmark.progress import Loss
from benchmark.radar import Radar
from benchmark.recording import Waveform

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from torch import nn

Build: TypeAlias = Callable[[int, int], "nn.Module"]
"""Makes an untrained network from its numbers of input and output channels."""


@dataclass(frozen=True, eq=False)
class Model:
    """What `train_network` returns. It is plain data, so the runner can cache and save it.

    Attributes
    ----------
    weights : dict of str to array
        The network's `state_dict`.
    signals : Signals
        What the network reads and gives.
    size : float
        The training references' median peak height, in mV for an ECG and m/s² for an SCG.
    losses : tuple of (step, training, validation)
        The loss curve.
    validation_subjects : tuple of str
        The subjects who were held out for early stopping.

    Examples
    --------
    >>> from torch import nn
    >>> from precordia.simulation import simulate
    >>> from precordia.training import Budget, train_network
    >>> recording = simulate(900, duration_s=10.0)
    >>> def network(inputs, outputs):
    ...     return nn.Conv1d(inputs, outputs, 9, padding="same")
    >>> model = train_network(network, [recording], budget=Budget(5, 4, 0.01))
    >>> model.predict(network, recording.radar).duration_s
    10.0
    """

    weights: Weights = field(repr=False)
    signals: Signals
    size: float = 1.0
    losses: tuple[Loss, ...] = field(default=(), repr=False)
    validation_subjects: tuple[str, ...] = ()

    def predict(self, network: Build, radar: Radar) -> Waveform:
        """The output for a whole recording, from half-overlapping windows that are cross-faded.

        Parameters
        ----------
        network : callable
            The function or class that was given to `train_network`.
        radar : Radar
            Of any length.

        Returns
        -------
        Waveform
            The probability of a beat at each sample, an ECG in mV, or an SCG in m/s².
        """
        from benchmark.training import infer, restore

        signals, leads = self.signals, self.signals.leads or ()
        inputs = inputs_of(radar, signals)
        trained = restore(network(inputs.shape[1], len(leads) or 1), self.weights)
        outputs = through_windows(partial(infer, trained), inputs, signals.window)
        values = special.expit(outputs) if signals.target == "beats" else self.size * outputs
        # Without any motion the network would answer only to the edges of its windows.
        values *= inputs.any()
        return Waveform(values if leads else values[:, 0], signals.rate_hz, 0.0, leads)

    def plot_losses(self) -> "Figure":
        """The training and validation loss against the step, as a matplotlib figure."""
        from benchmark.kit.curves import plot_losses

        return plot_losses(self.losses)


def decode_rhythm(probability: Waveform) -> Times:
    """Beats from a network's output, through the rhythm decoder that precordia-net uses.

    The decoder weighs each peak against the intervals around it, so it keeps a weak beat and
    drops a stray peak. It finds a rhythm even in noise, and does not judge if there is a heart.

    Parameters
    ----------
    probability : Waveform
        The probability of a beat at each sample, as `Model.predict` gives it.

    Returns
    -------
    array of shape (n_beats,)
        Beat times in seconds, placed between samples.

    Examples
    --------
    >>> from precordia import Waveform
    >>> from precordia.training import decode_rhythm
    >>> pulses = np.exp(-0.5 * ((np.arange(250) % 50 - 25) / 1.5) ** 2)
    >>> decode_rhythm(Waveform(pulses, rate_hz=50.0)).round(2).tolist()
    [0.5, 1.5, 2.5, 3.5, 4.5]
    """
    evidence = probability_evidence(probability.main_lead)
    return probability.start_s + decode_beats(evidence, probability.rate_hz, probability.main_lead)
