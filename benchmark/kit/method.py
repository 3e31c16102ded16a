"""A base class for methods that only have to define their network."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

from benchmark.budget import Budget, with_steps_scaled
from benchmark.errors import Unsupported
from benchmark.kit.augmentation import Augmentation
from benchmark.kit.model import Model
from benchmark.kit.signals import Signals
from benchmark.method import Method
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform

if TYPE_CHECKING:
    from torch import Tensor, nn

BUDGET = Budget(steps=800, batch_size=16, learning_rate=4e-3, weight_decay=0.05, checks=12)
PROFILE_SCALES = {"quick": 0.2, "standard": 1.0, "paper": 10.0}


class NetworkMethod(Method):
    """A `Method` whose `fit` trains a network with `train_network`.

    A subclass defines `network`, and an output such as `beats` that calls `predict`. The class
    attributes `signals` and `augmentation` say what the network is trained on.

    Parameters
    ----------
    **parameters
        Values for the attributes from `steps` to `training_scale`, or for a subclass's own.

    Attributes
    ----------
    steps : int
        Training steps at the `standard` profile. `quick` takes a fifth, and `paper` ten times.
    batch_size : int
    learning_rate, weight_decay : float
        For AdamW. The learning rate is warmed up and then lowered along a cosine.
    validation_share : float
        The share of the training subjects who are held out for early stopping.
    training_scale : float
        Multiplies the steps. The `learning-curve` command varies it.
    model : Model or None
        The trained weights and the loss curve, once `fit` has run.

    Examples
    --------
    >>> from torch import nn
    >>> from precordia.simulation import simulate
    >>> from precordia.training import NetworkMethod, decode_rhythm
    >>> class Filter(NetworkMethod):
    ...     name = "filter"
    ...     def network(self, inputs, outputs):
    ...         return nn.Conv1d(inputs, outputs, 9, padding="same")
    ...     def beats(self, radar):
    ...         return decode_rhythm(self.predict(radar))
    >>> method = Filter(steps=5)
    >>> method.fit([simulate(900, duration_s=10.0)])
    >>> method.parameter_count()  # 3 channels of 9 taps, and a bias
    28
    """

    signals: ClassVar[Signals] = Signals()
    augmentation: ClassVar[Augmentation | None] = Augmentation()

    steps: int = BUDGET.steps
    batch_size: int = BUDGET.batch_size
    learning_rate: float = BUDGET.learning_rate
    weight_decay: float = BUDGET.weight_decay
    validation_share: float = 0.15
    training_scale: float = 1.0

    model: Model | None = None

    def __init_subclass__(cls) -> None:
        """Declare the target as a need, so that a board without it gives the reason."""
        super().__init_subclass__()
        own = cls.needs.training if "needs" in vars(cls) else ()
        if isinstance(cls.signals, Signals):
            wanted = tuple(dict.fromkeys([cls.signals.target, *own]))
            cls.needs = replace(cls.needs, training=wanted)

    def network(self, inputs: int, outputs: int) -> "nn.Module":
        """Make the untrained network. A subclass must define it.

        Parameters
        ----------
        inputs, outputs : int
            The module must map shape (batch, inputs, window) to (batch, outputs, window). For
            beats, its output is a logit.
        """
        raise NotImplementedError(f"{type(self).__name__} must define network(inputs, outputs)")

    def loss(self, outputs: "Tensor", targets: "Tensor") -> "Tensor":
        """The loss of one batch: `masked_loss`, unless a subclass overrides it.

        Parameters
        ----------
        outputs, targets : tensors of shape (batch, output, window)
            A target is NaN where the truth is not known.
        """
        from benchmark.kit.fitting import masked_loss

        return masked_loss(outputs, targets, self.signals.target)

    def fit(self, recordings: Sequence[Recording]) -> None:
        """Train the network, and keep the result in `model`.

        Parameters
        ----------
        recordings : sequence of Recording
        """
        self.model = self._trained(recordings, self.steps, self._start(recordings))

    def predict(self, radar: Radar) -> Waveform:
        """The trained network's output for a whole recording, as `Model.predict` gives it.

        Parameters
        ----------
        radar : Radar
        """
        if self.model is None:
            raise Unsupported(f"it must first be fitted on recordings with {self.signals.target}")
        return self.model.predict(self.network, radar)

    def parameter_count(self) -> int:
        """How many numbers the network holds."""
        return sum(array.size for array in self.model.weights.values()) if self.model else 0

    def _start(self, recordings: Sequence[Recording]) -> Model | None:
        """The model to fine-tune on `recordings`. `pretrained_on` replaces this function."""
        return None

    def _budget(self, steps: int) -> Budget:
        settings = (steps, self.batch_size, self.learning_rate, self.weight_decay)
        budget = Budget(*settings, checks=BUDGET.checks)
        return with_steps_scaled(budget, PROFILE_SCALES[self.profile] * self.training_scale)

    def _trained(self, recordings: Sequence[Recording], steps: int, start: Model | None) -> Model:
        from benchmark.kit.fitting import train_network

        return train_network(
            self.network,
            recordings,
            start.signals if start else self.signals,
            budget=self._budget(steps),
            augmentation=self.augmentation,
            validation_share=self.validation_share,
            loss=self.loss,
            start=start,
            seed=self.seed,
        )
