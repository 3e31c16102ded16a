"""Datasets and radar files, as objects to look at."""

import os
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from benchmark.api.signals import channel_names, existing_file
from benchmark.api.threads import one_thread
from benchmark.datasets.base import Dataset
from benchmark.errors import unknown_name
from benchmark.formats.notices import warn
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.reader import read_capture
from benchmark.plugins.discovery import find_datasets
from benchmark.profiles import PROFILES
from benchmark.radar import Radar
from benchmark.recording import Recording
from benchmark.runner.planning.plan import DEFAULT_DATASET, open_datasets

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PlottableRadar(Radar):
    """A `Radar` that can plot itself."""

    def plot(self, start_s: float = 0.0, duration_s: float = 10.0) -> "Figure":
        """The chest's displacement and its cardiac vibration."""
        return PlottableRecording("", self).plot(start_s, duration_s)

    def __repr__(self) -> str:
        _, antennas, bins = self.profiles.shape
        return (
            f"<Radar: {self.duration_s:g} s at {self.rate_hz:g} frames/s, "
            f"{self.carrier_hz / 1e9:g} GHz, antennas × range bins: {antennas} × {bins}>"
        )


class PlottableRecording(Recording):
    """A `Recording` that can plot itself."""

    def plot(self, start_s: float = 0.0, duration_s: float = 10.0) -> "Figure":
        """The radar's view of the chest above each reference, with the beats marked."""
        from benchmark.api.plotting import plot_recording

        return plot_recording(self, start_s, duration_s)

    def __repr__(self) -> str:
        references = ", ".join(self.references.present) or "no reference"
        return f"<Recording of {self.subject}: {references}; {self.radar!r}>"


class Recordings(Sequence[PlottableRecording]):
    """A dataset's recordings, by position or by name. Each is read when it is asked for."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self._items = {item.name: item for item in dataset.items()}

    @property
    def names(self) -> list[str]:
        """The names of the recordings, in order."""
        return list(self._items)

    @property
    def subjects(self) -> list[str]:
        """The names of the subjects, sorted."""
        return sorted({item.subject for item in self._items.values()})

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int | str) -> PlottableRecording: ...
    @overload
    def __getitem__(self, index: slice) -> list[PlottableRecording]: ...
    def __getitem__(self, index: int | str | slice) -> Any:
        if isinstance(index, slice):
            return [self[name] for name in self.names[index]]
        name = index if isinstance(index, str) else self.names[index]
        if name not in self._items:
            raise unknown_name("recording", name, self._items)
        with one_thread():
            recording = self.dataset.load(self._items[name])
        fields = _fields(recording)
        fields["radar"] = PlottableRadar(**_fields(recording.radar))
        return PlottableRecording(**fields)

    def __repr__(self) -> str:
        dataset = self.dataset
        return (
            f"<{dataset.name} ({dataset.tier}, profile {dataset.profile}): "
            f"{len(self)} recordings of {len(self.subjects)} subjects>"
        )


def load_dataset(
    source: str | os.PathLike[str] = DEFAULT_DATASET, profile: str = "quick"
) -> Recordings:
    """Open a dataset by its name, or a folder that holds `recordings.csv`.

    Parameters
    ----------
    source : str or path
        A name that `precordia list` shows, or a folder. A name comes before a folder of the same
        name, so write `./sim` for a folder called sim.
    profile : {"quick", "standard", "paper"}
        Sets the size of a simulated dataset, and the folds.

    Returns
    -------
    Recordings
        A sequence of `Recording`, by position or by name. Each is read when it is asked for.

    Examples
    --------
    >>> data = load_dataset("sim", profile="quick")
    >>> data[0].references.present
    ('ecg', 'scg', 'beats', 'fiducials')
    """
    if profile not in PROFILES:
        raise unknown_name("profile", profile, PROFILES)
    path, size = Path(source).expanduser(), profile
    is_word = isinstance(source, str) and source == path.name
    if is_word and (source in find_datasets() or not path.exists()):
        return Recordings(open_datasets([str(source)], [], size)[0])
    return Recordings(open_datasets([], [path], size)[0])


def read_radar(path: str | os.PathLike[str], **options: Any) -> PlottableRadar:
    """Read a radar capture in any format that the command `inspect` reads.

    Parameters
    ----------
    path : str or path
        The capture. docs/radar-files.md lists the formats.
    **options
        The options of `inspect`, with underscores: `config`, `rate_hz`, `carrier_ghz`, `channels`,
        `unit` and so on. They are needed only for what the file does not state.

    Returns
    -------
    Radar
        With `profiles` of shape (time, antenna, range bin), and with a method `plot`.

    Examples
    --------
    >>> import numpy as np
    >>> angle = np.sin(np.arange(1000) / 50)
    >>> np.savetxt("iq.csv", np.c_[np.cos(angle), np.sin(angle)], header="i q", comments="")
    >>> read_radar("iq.csv", rate_hz=100, carrier_ghz=24).duration_s
    10.0
    """
    settings, file = radar_options(options), existing_file(path)
    with one_thread():
        capture = read_capture(file, settings)
    if not capture.carrier_known:
        assumed = f"{capture.radar.carrier_hz / 1e9:g} GHz is assumed, which scales displacement"
        warn(file, f"it states no carrier frequency, so {assumed}; give carrier_ghz")
    return PlottableRadar(**_fields(capture.radar))


def radar_options(options: dict[str, Any]) -> RadarOptions:
    """From the keyword arguments of `read_radar` or `predict`."""
    known = [field.name for field in fields(RadarOptions)]
    if unknown := [name for name in options if name not in known]:
        raise unknown_name("option", unknown[0], known)
    config = None if options.get("config") is None else Path(options["config"]).expanduser()
    channels = channel_names(options.get("channels") or ())
    settings: dict[str, Any] = options | {"config": config, "channels": channels}
    return RadarOptions(**settings)


def _fields(record: Radar | Recording) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(record)}
