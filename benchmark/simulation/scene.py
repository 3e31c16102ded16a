"""Puts a person in a room in front of a radar."""

import numpy as np
from numpy.typing import ArrayLike

from benchmark.arrays import FloatArray
from benchmark.radar import Radar
from benchmark.recording import Recording
from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.body.chest import chest_reflectors
from benchmark.simulation.body.heart import simulate_heart
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.conditions import NORMAL, Conditions
from benchmark.simulation.randomness import BODY_RATE_HZ
from benchmark.simulation.sensor.echo import Reflector, range_profiles
from benchmark.simulation.sensor.phase_log import logged_echo
from benchmark.simulation.sensor.receiver import receive
from benchmark.simulation.sensor.rigs import DEFAULT_RIG, Rig
from benchmark.simulation.surroundings import ghosts, passers_by, static_clutter


def simulate(
    seed: int,
    duration_s: float,
    rig: Rig = DEFAULT_RIG,
    conditions: Conditions = NORMAL,
    beats: BeatSeries | ArrayLike | None = None,
) -> Recording:
    """Simulate a radar recording of one person, with every kind of reference.

    Parameters
    ----------
    seed : int
        Chooses the person and the room, whatever the rig and the conditions.
    duration_s : float
        The length, which is at least 1 s.
    rig : Rig
        The radar and its distance.
    conditions : Conditions
        Everything else, such as the rhythm, body movement and noise.
    beats : array of shape (n_beats,) or BeatSeries, optional
        The times of the R peaks in seconds. The heart then beats at exactly these times, whatever
        rate and rhythm `conditions` asks for. By default the simulator draws the beats itself.

    Returns
    -------
    Recording
        With the ECG, the SCG, the R peaks and the valve events.

    Examples
    --------
    >>> simulate(seed=1, duration_s=2).radar.profiles.shape
    (500, 12, 8)
    >>> simulate(seed=1, duration_s=6, beats=[0.4, 1.2, 4.5, 5.3]).beats.tolist()
    [0.4, 1.2, 4.5, 5.3]
    """
    heart = simulate_heart(seed, duration_s, conditions, beats)
    radar = observe(seed, heart.wall, heart.lung_volume, rig, conditions)
    return Recording(f"seed-{seed}", radar, heart.ecg, heart.scg, heart.beats, heart.fiducials)


def observe(
    seed: int, wall: WallMotion, lung_volume: FloatArray, rig: Rig, conditions: Conditions
) -> Radar:
    """Simulate what the radar `rig` records of a moving chest. It is given only the motion."""
    reflectors = scene_reflectors(seed, wall, lung_volume, rig, conditions)
    ranges_m = rig.ranges_m(conditions.distance_m or rig.distance_m)
    ideal = range_profiles(reflectors, rig, ranges_m, len(reflectors[0].range_m))
    profiles = receive(seed, ideal, rig, conditions)
    radar = Radar(profiles, rig.rate_hz, rig.carrier_hz, ranges_m, rig.antennas_m)
    if not rig.phase_only:
        return radar
    return Radar.from_iq(logged_echo(radar), rig.rate_hz, rig.carrier_hz)


def scene_reflectors(
    seed: int, wall: WallMotion, lung_volume: FloatArray, rig: Rig, conditions: Conditions
) -> list[Reflector]:
    """Everything that reflects, frame by frame; the sternum comes first."""
    frames = round(len(lung_volume) / BODY_RATE_HZ * rig.rate_hz)
    times_s = np.arange(frames) / rig.rate_hz / (1 + 1e-6 * conditions.clock_drift_ppm)
    distance_m = conditions.distance_m or rig.distance_m
    chest = chest_reflectors(seed, wall, lung_volume, times_s, distance_m, conditions)
    return [
        *chest,
        *ghosts(seed, chest, conditions),
        *static_clutter(seed, distance_m, conditions),
        *passers_by(seed, times_s, distance_m, conditions),
    ]
