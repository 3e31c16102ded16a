"""The trunk as a few scatterers, each with its own mix of heart, breathing and posture."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import (
    BODY_RATE_HZ,
    Traits,
    band_noise,
    event_times_s,
    smooth_step,
    stream,
)
from benchmark.simulation.sensor.echo import Reflector


class Site(NamedTuple):
    """A scatterer's typical position relative to the sternum, and its properties."""

    left_m: float
    up_m: float
    out_m: float
    facing_deg: float
    """How far its surface is turned to the person's left."""
    brightness: float
    breathing: float
    """The fraction of the breathing depth by which this site moves."""


SITES = {
    "sternum": Site(0.0, 0.0, 0.0, 0, 0.8, 0.7),
    "apex": Site(0.07, -0.04, -0.005, 20, 0.36, 0.8),
    "right chest": Site(-0.08, 0.02, -0.005, -20, 0.36, 0.7),
    "upper chest": Site(0.0, 0.11, -0.04, 0, 0.3, 0.55),
    "abdomen": Site(0.0, -0.19, -0.035, 0, 0.7, 1.3),
    "left flank": Site(0.14, -0.03, -0.06, 60, 0.6, 0.5),
    "right flank": Site(-0.14, -0.03, -0.06, -60, 0.6, 0.5),
}
HEART_M = np.array([0.02, -0.01, 0.0])
"""The position at which the chest wall moves most."""
HEART_REACH_M = 0.085
"""Standard deviation of the Gaussian by which cardiac motion fades across the chest."""
WHOLE_TRUNK = 0.12
"""Share of the cardiac motion that reaches everywhere."""
LEVER_M = 0.03
"""The sternum's rotation is local: it acts through a lever no longer than this."""
WAVE_SPEED_M_S = 12.0
BEAM_WIDTH_RAD = 0.6
"""Angle from the radar's axis at which an echo's amplitude has fallen to 1/e."""
RESTLESS_BANDS = ((1.0, (0.5, 1.6)), (0.4, (1.8, 4.5)), (0.12, (4.5, 9.0)), (0.05, (9.0, 18.0)))
"""RMS, against `Conditions.restlessness_m`, and band in Hz."""


def chest_reflectors(
    seed: int,
    wall: WallMotion,
    lung_volume: FloatArray,
    times_s: FloatArray,
    distance_m: float,
    conditions: Conditions,
) -> list[Reflector]:
    """The trunk at `times_s`, seen from `distance_m`; its brightest point is typically about 1."""
    person = Traits(stream(seed, "chest"), conditions.individuality)
    turn = np.radians(conditions.orientation_deg + person.normal(0, 5))
    ahead = np.array([np.sin(turn), 0, np.cos(turn)])
    radar_axes = np.array([[np.cos(turn), 0, -np.sin(turn)], [0, 1, 0]])
    aim_m = np.array([person.normal(0, 0.025), person.normal(0, 0.03)]) @ radar_axes
    radar_m = (distance_m + person.normal(0, 0.015)) * ahead + aim_m
    depth_m = conditions.breathing_depth * person.lognormal(0.004, 0.35)
    trunk_m = _trunk_motion_m(seed, len(lung_volume), conditions)

    reflectors = []
    for name, site in SITES.items():
        place_m = np.array([person.normal(centre_m, 0.013) for centre_m in site[:3]])
        yaw, pitch = np.radians([person.normal(site.facing_deg, 10), person.normal(0, 10)])
        normal = np.array([np.sin(yaw) * np.cos(pitch), np.sin(pitch), np.cos(yaw) * np.cos(pitch)])
        range_m = np.linalg.norm(radar_m - place_m)
        sight = (radar_m - place_m) / range_m
        facing = max(float(normal @ sight), 0.0)

        breath_m = depth_m * person.lognormal(site.breathing, 0.2) * facing * lung_volume
        closer_m = (
            _delayed(_cardiac_m(wall, place_m, sight), times_s, _travel_s(place_m))
            + _delayed(breath_m, times_s, 0.0)
            + _delayed(trunk_m, times_s, 0.0) * (1 + site.up_m / 0.5)  # it pivots at the hips
        )
        direction = -radar_axes @ sight
        amplitude = person.lognormal(site.brightness, 0.45) * (0.05 + facing**4)
        amplitude *= np.exp(-(direction @ direction) / BEAM_WIDTH_RAD**2)
        amplitude *= 1.0 if name == "sternum" else conditions.other_echoes
        reflectors.append(Reflector(amplitude, direction, range_m - closer_m))
    return reflectors


def _cardiac_m(wall: WallMotion, place_m: FloatArray, sight: FloatArray) -> FloatArray:
    """Cardiac motion of the skin at `place_m` along `sight`, the unit vector to the radar."""
    nearness = np.exp(-np.sum((place_m - HEART_M) ** 2) / (2 * HEART_REACH_M**2))
    lever_m = place_m * LEVER_M / max(float(np.linalg.norm(place_m)), LEVER_M)
    along_sight_m = wall.translation_m @ sight + wall.rotation_rad @ np.cross(lever_m, sight)
    return (WHOLE_TRUNK + (1 - WHOLE_TRUNK) * nearness) * along_sight_m


def _travel_s(place_m: FloatArray) -> float:
    return float(np.linalg.norm(place_m[:2])) / WAVE_SPEED_M_S


def _delayed(values: FloatArray, times_s: FloatArray, delay_s: float) -> FloatArray:
    """Instants of a body signal, as a chirp takes them: with no filter against aliasing."""
    return ndimage.map_coordinates(values, [(times_s - delay_s) * BODY_RATE_HZ], mode="nearest")


def _trunk_motion_m(seed: int, count: int, conditions: Conditions) -> FloatArray:
    """Sway, and now and then a shift to a new posture with some shaking on the way."""
    motion_m = conditions.sway_m * band_noise(stream(seed, "sway"), count, 0.0, 0.25)
    if conditions.restlessness_m > 0:
        motion_m += conditions.restlessness_m * _restlessness(seed, count, conditions)
    rng = stream(seed, "movement")
    times_s = np.arange(count) / BODY_RATE_HZ
    shaking_m = 0.002 * band_noise(rng, count, 0.5, 2.0) + 4e-5 * band_noise(rng, count, 4.0, 14.0)
    posture_m = 0.0
    for middle_s in event_times_s(rng, conditions.movements_per_min, count / BODY_RATE_HZ):
        progress = smooth_step((times_s - middle_s) / rng.uniform(1.5, 3.0) + 0.5)
        shift_m = rng.normal(0, 0.008) - posture_m
        motion_m += shift_m * progress + 4 * progress * (1 - progress) * shaking_m
        posture_m += shift_m
    return motion_m


def _restlessness(seed: int, count: int, conditions: Conditions) -> FloatArray:
    """Noise that falls with frequency as it does before real radars, and comes in spells."""
    rng = stream(seed, "restlessness")
    size = Traits(rng, conditions.individuality).lognormal(1.0, 0.4)
    steady = sum(rms * band_noise(rng, count, *band_hz) for rms, band_hz in RESTLESS_BANDS)
    return size * steady * np.exp(0.9 * band_noise(rng, count, 0.0, 0.8))
