"""Fits a method for `predict`: on the user's folder, or on the simulator."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmark.datasets.folder import Folder
from benchmark.datasets.simulated import Simulated
from benchmark.errors import InputError
from benchmark.formats.radars.reader import is_same_capture
from benchmark.method import Method
from benchmark.plugins.source_hash import source_hash
from benchmark.profiles import Profile
from benchmark.progress import announce
from benchmark.radar import SPEED_OF_LIGHT_M_S, Radar
from benchmark.recording import Recording
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, library_versions
from benchmark.runner.caching.memo import StageMemo
from benchmark.runner.caching.models import fit_or_restore
from benchmark.simulation.sensor.rigs import DEFAULT_RIG, Rig
from benchmark.stages import stages_through
from benchmark.system.locations import cache_folder

SIMULATED_SUBJECTS = 12
HIGHEST_SIMULATED_RATE_HZ = 2000.0


@dataclass(frozen=True)
class TrainingSet:
    recordings: Sequence[Recording]
    source: str
    """A description of where the recordings come from, for the user."""

    @property
    def references(self) -> set[str]:
        return {name for recording in self.recordings for name in recording.references.present}


def folder_training_set(data: Path, profile: Profile, capture: Path) -> TrainingSet:
    """The folder's recordings, other than the capture that is to be predicted."""
    folder = Folder(data, profile)
    items = folder.items()
    own = [item for item in items if is_same_capture(item.files[0], capture)]
    if not (others := [item for item in items if item not in own]):
        raise InputError(f"{data} lists only {capture.name}.\n  Train on other recordings.")
    recordings: list[Recording] = []
    for item in others:
        announce("reading", len(recordings), len(others))
        recordings.append(folder.load(item))
    source = f"{_amount(recordings)} in {data}"
    source += "" if folder.tier == "real" else f" (tier {folder.tier})"
    if own:
        known = any(item.subject == own[0].subject for item in others)
        source += f", without this capture{' but with others of its subject' * known}"
    return TrainingSet(recordings, source)


def simulated_training_set(radar: Radar, profile: Profile) -> TrainingSet:
    """Simulated people before a radar like this one."""
    dataset = Simulated(profile)
    dataset.rig = _rig_like(radar)
    recordings: list[Recording] = []
    for item in dataset.items()[:SIMULATED_SUBJECTS]:
        announce("simulating", len(recordings), SIMULATED_SUBJECTS)
        recording = dataset.load(item)
        if radar.motion_m is not None:
            motion = (recording.radar.displacement(), recording.radar.rate_hz, radar.carrier_hz)
            recording = replace(recording, radar=Radar.from_motion(*motion))
        recordings.append(recording)
    source = f"{_amount(recordings)} from the simulator, before a radar like this one"
    return TrainingSet(recordings, f"{source}; it has seen no real person here, so prefer --data")


def fit(method: Method, training_set: TrainingSet) -> None:
    """Fit `method`, or restore it from the cache if it has had this training set before."""
    cache = Cache(cache_folder())
    cls: type = type(method)
    identity = (source_hash(cls), method.name, method.profile, method.seed)
    key = codec.digest("training_set", identity, library_versions(), list(training_set.recordings))
    with stages_through(StageMemo(cache)):
        fit_or_restore(method, cache, key, lambda: method.fit(training_set.recordings))


def _amount(recordings: Sequence[Recording]) -> str:
    subjects = len({recording.subject for recording in recordings})
    minutes = sum(recording.radar.duration_s for recording in recordings) / 60
    return f"{len(recordings)} recordings of {subjects} subjects ({minutes:.1f} min)"


def _rig_like(radar: Radar) -> Rig:
    antennas = tuple((x, y) for x, y in (2 * radar.antennas_m / radar.wavelength_m).tolist())
    rate_hz = min(radar.rate_hz, HIGHEST_SIMULATED_RATE_HZ)
    rig = replace(DEFAULT_RIG, carrier_hz=radar.carrier_hz, rate_hz=rate_hz, antennas=antennas)
    if len(radar.ranges_m) == 1:
        return replace(rig, range_bins=1)
    bin_m = abs(float(np.diff(radar.ranges_m).mean())) or rig.bin_m
    bins = min(len(radar.ranges_m), rig.range_bins)
    return replace(rig, bandwidth_hz=SPEED_OF_LIGHT_M_S / (2 * bin_m), range_bins=bins)
