"""The class that a contributor writes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeAlias

import numpy as np

from benchmark.parameters import checked_values, parameters_of
from benchmark.profiles import Profile
from benchmark.recording import Recording, ReferenceName

Kind: TypeAlias = Literal["paper", "baseline", "control", "oracle", "ablation"]
"""Papers and baselines are ranked; a control ignores the radar; an oracle is given the truth."""


@dataclass(frozen=True)
class Citation:
    """The paper that a method implements.

    Parameters
    ----------
    authors : str
        As they are cited, such as "Ha et al.".
    year : int
        The year of publication.
    title : str
        The paper's title.
    doi : str, optional
        Without the address of a resolver: "10.1145/3372224.3419982".

    Examples
    --------
    >>> import precordia
    >>> precordia.Citation("Pan and Tompkins", 1985, "A real-time QRS detection algorithm").year
    1985
    """

    authors: str
    year: int
    title: str
    doi: str = ""


@dataclass(frozen=True)
class Claim:
    """A figure that a paper reports. The leaderboard shows it beside the measured score.

    Parameters
    ----------
    task : str
        The task that the figure belongs to.
    metric : str
        The task's metric that is nearest to the paper's.
    value : str
        The figure in that metric's unit, as the paper gives it: "0.89-0.91".
    caveat : str, optional
        How the paper's data, protocol or size differ from the benchmark's.

    Examples
    --------
    >>> import precordia
    >>> precordia.Claim("ecg", "correlation", "0.90", caveat="People lay still.").value
    '0.90'
    """

    task: str
    metric: str
    value: str
    caveat: str = ""


@dataclass(frozen=True)
class Needs:
    """What a method needs of a dataset. If a need is not met, the board says so and gives no score.

    Parameters
    ----------
    rate_hz : float
        The lowest frame rate.
    antennas, range_bins : int
        The fewest antennas and range bins.
    duration_s : float
        The shortest recording.
    echo : bool
        True if it needs the complex echo, and cannot work on extracted motion.
    training : tuple of str
        The references that `fit` needs, such as "ecg". With none, it must also work unfitted.
    band : str
        What a lower frame rate would lose, such as "the 18-35 Hz band of the valves".
    on_chip_rate : bool
        True if its output is given the radar's own estimate, in bpm. For built-in baselines only.

    Examples
    --------
    >>> import precordia
    >>> class Valves(precordia.Method):
    ...     needs = precordia.Needs(rate_hz=80, training=("fiducials",))
    >>> Valves.needs.rate_hz
    80
    """

    rate_hz: float = 0.0
    antennas: int = 1
    range_bins: int = 1
    duration_s: float = 0.0
    echo: bool = False
    training: tuple[ReferenceName, ...] = ()
    band: str = ""
    on_chip_rate: bool = False


class Method:
    """The base class of every method. Each output that a subclass defines enters it in a task.

    The outputs are these functions. Times are in seconds from the radar's first frame::

        def beats(self, radar) -> Times            # any one point of each cycle
        def heart_rate(self, radar) -> float       # bpm; without it, `beats` gives the rate
        def scg(self, radar) -> Waveform           # m/s², or an array at the frame rate
        def fiducials(self, radar) -> Fiducials    # {"AO": times, ...}
        def ecg(self, radar) -> Waveform           # mV, or an array at the frame rate
        def offset(self, radar, ecg) -> float      # t_ecg = t_radar + offset

    A method with `beats` may also define `beat_confidence(self, radar)`, which gives for each beat
    the probability that it is right. Its entry then shows error against coverage. No score changes.
    It may define `stream(self, latency_s)` to find beats as the radar arrives, as the guide "Go
    live" shows. Without that, it runs live on a sliding window.

    The first paragraph of the subclass's docstring describes the method on the leaderboard. The
    outputs of an oracle take one more argument, `truth: References`.

    Parameters
    ----------
    **parameters
        Values for the subclass's annotated class attributes. `gap_s: float = 0.5` is set by
        `Mine(gap_s=0.6)`, or on the command line by `--method "mine[gap_s=0.6]"`.

    Attributes
    ----------
    name : str
        Its name on the leaderboard and on the command line.
    kind : {"baseline", "paper", "control", "oracle", "ablation"}
        Papers and baselines are ranked. A control ignores the radar. An oracle is given the truth.
    citation : Citation or str
        The paper that it implements.
    departures : sequence of str
        Each difference from the paper, with its reason. If the method uses another method's work,
        write "It relies on `name` for ...", and the leaderboard says so beside its scores.
    claims : sequence of Claim
        The figures that the paper reports.
    needs : Needs
        What it needs of a dataset.
    output_needs : dict of Needs
        Further needs of single outputs, by the output's name.
    outside_data : str
        Any data, besides the fold's training subjects, that shaped its weights.
    rig : str
        The preset dataset that imitates its paper's radar.
    ours : bool
        True for this project's own model, which is marked as such wherever it appears.
    slow : bool
        True to leave it out of a `quick` run of all methods. It still runs when it is named.
    profile : {"quick", "standard", "paper"}
        The size of the run. A network chooses its size and its training budget by it.
    seed : int
        The seed for all of its randomness. It does not affect the data.

    Examples
    --------
    >>> import numpy as np
    >>> import precordia
    >>> class Mine(precordia.Method):
    ...     name = "mine"
    ...     gap_s: float = 0.5
    ...
    ...     def beats(self, radar):
    ...         vibration = precordia.bandpass(radar.displacement(), radar.rate_hz, 8, 30)
    ...         return precordia.peak_times(vibration**2, radar.rate_hz, self.gap_s)
    >>> radar = precordia.simulation.simulate(seed=1, duration_s=5).radar
    >>> bool(np.diff(Mine(gap_s=0.7).beats(radar)).min() > 0.69)
    True
    """

    name: ClassVar[str]
    kind: ClassVar[Kind] = "baseline"
    citation: ClassVar[Citation | str | None] = None
    departures: ClassVar[Sequence[str]] = ()
    claims: ClassVar[Sequence[Claim]] = ()
    needs: ClassVar[Needs] = Needs()
    output_needs: ClassVar[Mapping[str, Needs]] = {}
    outside_data: ClassVar[str] = ""
    rig: ClassVar[str] = ""
    ours: ClassVar[bool] = False
    slow: ClassVar[bool] = False

    profile: Profile = "standard"
    seed: int = 0

    def __init__(self, **parameters: Any) -> None:
        if parameters:
            name = getattr(self, "name", type(self).__name__)
            vars(self).update(checked_values(name, parameters_of(type(self)), parameters))
        super().__init__()

    @classmethod
    def create(cls, profile: Profile = "standard", seed: int = 0) -> Self:
        """Make an instance as the runner does.

        Parameters
        ----------
        profile : {"quick", "standard", "paper"}
            The size of the run.
        seed : int
            The seed for the method's randomness.

        Returns
        -------
        Method
            An instance that is not yet fitted.

        Examples
        --------
        >>> import precordia
        >>> precordia.Method.create("quick", seed=3).seed
        3
        """
        method = cls()
        method.profile, method.seed = profile, seed
        return method

    def fit(self, recordings: Sequence[Recording]) -> None:
        """Learn from the training subjects. It is optional, and runs once a fold for all tasks.

        The fitted method is cached if its attributes are plain data: numbers, text, arrays, and
        lists, dicts and dataclasses of these.

        Parameters
        ----------
        recordings : sequence of Recording
            The recordings of the training subjects, with their references.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> class MeanRate(precordia.Method):
        ...     def fit(self, recordings):
        ...         self.bpm = float(np.mean([each.heart_rate_bpm for each in recordings]))
        >>> radar = precordia.Radar.from_iq(np.ones(300), 100, 24e9)
        >>> method = MeanRate()
        >>> method.fit([precordia.Recording("p01", radar, heart_rate_bpm=66.0)])
        >>> method.bpm
        66.0
        """

    def calibrate(self, recording: Recording) -> None:
        """Adapt to one person. It is optional, and only the calibrated track calls it.

        It runs on a fresh copy of the fitted method for each test subject.

        Parameters
        ----------
        recording : Recording
            The first 30 s of that person, with references.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> class OwnRate(precordia.Method):
        ...     def calibrate(self, recording):
        ...         self.bpm = precordia.dsp.mean_rate_bpm(recording.beats)
        >>> radar = precordia.Radar.from_iq(np.ones(3000), 100, 24e9)
        >>> method = OwnRate()
        >>> method.calibrate(precordia.Recording("p01", radar, beats=np.arange(0, 30, 0.75)))
        >>> method.bpm
        80.0
        """

    def report(self, name: str, value: float | str) -> None:
        """Put a finding beside the scores in the method's entry.

        Parameters
        ----------
        name : str
            What the finding is called.
        value : float or str
            Numbers are averaged over the calls. A sentence is shown once.

        Examples
        --------
        >>> import precordia
        >>> class Careful(precordia.Method):
        ...     def heart_rate(self, radar):
        ...         self.report("lost frames, %", 100 * radar.lost().mean())
        ...         return 70.0
        >>> Careful().heart_rate(precordia.Radar.from_iq([1, 0, 1], 100, 24e9))
        70.0
        """
        vars(self).setdefault("_reports", []).append((name, value))

    def parameter_count(self) -> int:
        """Count the numbers that the method has learned, for the cost in its entry.

        Returns
        -------
        int
            By default, the number of floats in its attributes.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> method = precordia.Method()
        >>> method.weights = np.zeros((3, 4))
        >>> method.parameter_count()
        12
        """
        return _count_floats([value for key, value in vars(self).items() if key != "_reports"])


def _count_floats(value: Any) -> int:
    if isinstance(value, np.ndarray | np.generic | float):
        return np.size(value) if np.issubdtype(np.asarray(value).dtype, np.inexact) else 0
    if isinstance(value, Mapping):
        return _count_floats(list(value.values()))
    if isinstance(value, list | tuple):
        return sum(map(_count_floats, value))
    if callable(getattr(value, "parameters", None)):
        return sum(tensor.numel() for tensor in value.parameters())
    return _count_floats(vars(value)) if hasattr(value, "__dataclass_fields__") else 0
