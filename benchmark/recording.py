"""A radar recording, and the references that contact sensors measured at the same time."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias, get_args

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.radar import Radar

POINTS = ("MC", "IM", "AO", "AC", "MO")
"""Mitral closure, isovolumic moment, aortic opening, aortic closure, mitral opening."""

LEADS = ("lead_i", "lead_ii", "lead_iii")

Fiducials: TypeAlias = dict[str, Times]
"""The times of valve events, by their names in `POINTS`."""

BEAT_LABELS = (
    *("sinus", "premature", "ventricular", "bigeminy", "fibrillation", "block", "fast_run"),
    *("pause", "added_pause"),
)
"""What can be said of a beat. `pause` is on the beat that ends a true pause of 2 s or more.

`added_pause` is also on that beat if the pause was inserted, and is not the source's own.
"""

BeatLabels: TypeAlias = dict[str, Times]
"""For any of `BEAT_LABELS`, the times of the beats that carry it. A beat may carry several."""

Clock: TypeAlias = Literal["shared", "fitted"]
"""A "fitted" clock was aligned from the signals. Its intervals are right, and its delay unknown."""


@dataclass(frozen=True, eq=False)
class Waveform:
    """An evenly sampled signal: an ECG in mV, or an SCG in m/s², positive out of the chest.

    Parameters
    ----------
    values : array of shape (time,) or (time, lead)
        The samples. NaN marks a gap.
    rate_hz : float
        Samples a second.
    start_s : float
        The time of the first sample, in seconds from the radar's first frame.
    leads : tuple of str
        The name of each column: "lead_i", "lead_ii" or "lead_iii".

    Examples
    --------
    >>> import numpy as np
    >>> import precordia
    >>> ecg = precordia.Waveform(np.zeros((500, 2)), rate_hz=250, leads=("lead_i", "lead_ii"))
    >>> ecg.duration_s
    2.0
    """

    values: FloatArray
    rate_hz: float
    start_s: float = 0.0
    leads: tuple[str, ...] = ()

    @property
    def duration_s(self) -> float:
        """The length in seconds: the number of samples over the sample rate.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> precordia.Waveform(np.zeros(500), rate_hz=250).duration_s
        2.0
        """
        return len(self.values) / self.rate_hz

    @property
    def times_s(self) -> FloatArray:
        """The time of each sample in seconds, shape (time,).

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> precordia.Waveform(np.zeros(3), rate_hz=2, start_s=10.0).times_s.tolist()
        [10.0, 10.5, 11.0]
        """
        return self.start_s + np.arange(len(self.values)) / self.rate_hz

    @property
    def columns(self) -> FloatArray:
        """`values` with shape (time, lead), also when there is one lead.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> precordia.Waveform(np.zeros(500), rate_hz=250).columns.shape
        (500, 1)
        """
        return self.values if self.values.ndim == 2 else self.values[:, None]

    @property
    def main_lead(self) -> FloatArray:
        """Lead II if there is one, and otherwise the first lead. Its shape is (time,).

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> ecg = precordia.Waveform(np.array([[1.0, 2.0]]), 250, leads=("lead_i", "lead_ii"))
        >>> ecg.main_lead.tolist()
        [2.0]
        """
        return self.columns[:, self.leads.index("lead_ii") if "lead_ii" in self.leads else 0]


@dataclass(frozen=True, eq=False)
class _Measured:
    """The kinds of reference. This is their only declaration: every field but `clock` is one.

    A field's type is a key of `_FORMS`, and decides how the reference is cut, shifted,
    fingerprinted and exported. Add a new kind after `clock`, so that no argument changes its place.
    """

    ecg: Waveform | None = field(default=None, metadata={"words": "an ECG"})
    scg: Waveform | None = field(default=None, metadata={"words": "an SCG"})
    beats: Times | None = field(default=None, metadata={"words": "beat times"})
    fiducials: Fiducials | None = field(default=None, metadata={"words": "valve marks"})
    heart_rate_bpm: float | None = field(default=None, metadata={"words": "a heart rate"})
    """The mean heart rate, for a recording whose reference measured only that."""
    clock: Clock = "shared"
    beat_labels: BeatLabels | None = field(default=None, metadata={"words": "beat labels"})

    @property
    def measured(self) -> dict[str, Any]:
        """The references that are not None, as a dict by name.

        Examples
        --------
        >>> import precordia
        >>> precordia.References(duration_s=60.0, heart_rate_bpm=72.0).measured
        {'heart_rate_bpm': 72.0}
        """
        found = {name: getattr(self, name) for name in REFERENCE_KINDS}
        return {name: value for name, value in found.items() if value is not None}

    def series(self, means: bool = True) -> list[Any]:
        """List every reference that was measured, with the valve marks point by point.

        Parameters
        ----------
        means : bool
            Whether to include single numbers, such as the mean heart rate.

        Returns
        -------
        list
            Waveforms, arrays of times in seconds, and numbers.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> truth = precordia.References(60.0, beats=np.array([1.0, 2.0]), heart_rate_bpm=60.0)
        >>> truth.series(means=False)
        [array([1., 2.])]
        """
        found = []
        for name, value in self.measured.items():
            if (form := REFERENCE_KINDS[name].form) == "marks":
                found += [value[point] for point in sorted(value)]
            elif means or form != "mean":
                found.append(value)
        return found

    def transformed(
        self,
        waveform: Callable[[Waveform], Waveform | None],
        times: Callable[[Times], Times | None],
        mean: Callable[[float], float | None],
    ) -> Self:
        """Make a copy with each reference passed through the function for its form.

        Parameters
        ----------
        waveform, times, mean : callable
            Functions of a `Waveform`, of an array of times in seconds, and of a number. Each
            returns the new value, or None to remove the reference.

        Returns
        -------
        Recording or References
            Of the same class as this one.

        Examples
        --------
        >>> import numpy as np
        >>> import precordia
        >>> truth = precordia.References(60.0, beats=np.array([1.0, 2.0]))
        >>> truth.transformed(lambda w: w, lambda t: t + 0.5, lambda m: m).beats.tolist()
        [1.5, 2.5]
        """

        def marks(points: Fiducials) -> Fiducials | None:
            changed = {point: times(points[point]) for point in points}
            return {point: kept for point, kept in changed.items() if kept is not None} or None

        change: dict[Form, Callable[[Any], Any]]
        change = {"waveform": waveform, "times": times, "marks": marks, "mean": mean}
        new = {name: change[REFERENCE_KINDS[name].form](v) for name, v in self.measured.items()}
        return replace(self, **new)


Form: TypeAlias = Literal["waveform", "times", "marks", "mean"]
_FORMS: dict[Any, Form] = {Waveform: "waveform", Times: "times", Fiducials: "marks", float: "mean"}


class ReferenceKind(NamedTuple):
    form: Form
    words: str
    """How a message names it, as in "needs training subjects with an ECG"."""


REFERENCE_KINDS = {
    each.name: ReferenceKind(_FORMS[get_args(each.type)[0]], each.metadata["words"])
    for each in fields(_Measured)
    if each.name != "clock"
}
REFERENCE_NAMES = tuple(name for name, kind in REFERENCE_KINDS.items() if kind.form != "mean")
"""The references that are time series. A method can also output each of them."""

if TYPE_CHECKING:
    ReferenceName: TypeAlias = str
else:
    ReferenceName = Literal[*REFERENCE_KINDS]


# A dataclass lists the fields of its last base first, so these two come before the references.
@dataclass(frozen=True, eq=False)
class _Duration:
    duration_s: float


@dataclass(frozen=True, eq=False)
class _Observed:
    subject: str
    radar: Radar


@dataclass(frozen=True, eq=False)
class References(_Measured, _Duration):
    """What the contact sensors measured during one recording. Only tasks and oracles see it.

    Parameters
    ----------
    duration_s : float
        The length of the radar recording.
    ecg, scg, beats, fiducials, heart_rate_bpm, clock, beat_labels
        As in `Recording`.

    Examples
    --------
    >>> import numpy as np
    >>> import precordia
    >>> precordia.References(duration_s=3.0, beats=np.array([0.5, 1.4, 2.3])).present
    ('beats',)
    """

    @property
    def present(self) -> tuple[ReferenceName, ...]:
        return tuple(self.measured)

    def recording(self, subject: str, radar: Radar) -> "Recording":
        """Combine these references with a radar into a `Recording`."""
        return Recording(subject, radar, clock=self.clock, **self.measured)


@dataclass(frozen=True, eq=False)
class Recording(_Measured, _Observed):
    """A radar recording with its references, which is what `Method.fit` learns from.

    All times are in seconds from the radar's first frame. A reference that was not measured is
    None.

    Parameters
    ----------
    subject : str
        The person's name or code. Recordings of one subject are never split between folds.
    radar : Radar
        What the radar recorded.
    ecg, scg : Waveform, optional
        The ECG in mV, and the seismocardiogram in m/s².
    beats : array of shape (n_beats,), optional
        The times of the R peaks.
    fiducials : dict of arrays, optional
        The times of the valve events, by the names in `POINTS`.
    heart_rate_bpm : float, optional
        The mean heart rate, for a recording whose reference measured only that.
    clock : {"shared", "fitted"}
        "fitted" if the references were aligned with the radar by their signals. Intervals are then
        right, but the absolute delay is unknown.
    beat_labels : dict of arrays, optional
        The times of the beats that carry each label, such as "premature", "fibrillation" or
        "pause". The names are those in `BEAT_LABELS`.

    Examples
    --------
    >>> import numpy as np
    >>> import precordia
    >>> radar = precordia.Radar.from_iq(np.ones(300), rate_hz=100, carrier_hz=24e9)
    >>> recording = precordia.Recording("p01", radar, beats=np.array([0.5, 1.4, 2.3]))
    >>> recording.ecg is None
    True
    """

    @property
    def references(self) -> References:
        """The references without the radar, as `References`.

        Examples
        --------
        >>> import precordia
        >>> precordia.simulation.simulate(seed=1, duration_s=2).references.present
        ('ecg', 'scg', 'beats', 'fiducials')
        """
        return References(self.radar.duration_s, clock=self.clock, **self.measured)
