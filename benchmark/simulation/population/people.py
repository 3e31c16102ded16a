"""One recording for each seed, with a person, a room and a radar drawn at random."""

from dataclasses import replace

import numpy as np

from benchmark.recording import Recording
from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.body.heart import simulate_heart
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.domain_randomisation import random_conditions, random_rig
from benchmark.simulation.population.chests import recoloured, reshaped
from benchmark.simulation.population.rough_scenes import HEARTLESS_SHARE
from benchmark.simulation.scene import observe
from benchmark.simulation.sensor.rigs import Rig, antenna_rows

SEEDS = range(1_000_000, 10_000_000)
"""One for each person. The datasets' seeds start at 100,000,000."""
DURATION_S = 20.0
SLOW_RATES_HZ = (16.0, 20.0, 25.0, 32.0, 40.0, 50.0, 60.0)
RESHAPED_SHARE = 0.8
"""The others keep the simulator's own beats, which alone have fiducials."""


def random_recording(
    seed: int, duration_s: float = DURATION_S, beats: BeatSeries | None = None
) -> Recording:
    """A person, a room and a radar, all more varied than any dataset's. Some have no heart."""
    rng = np.random.default_rng(seed)
    conditions, rig = random_conditions(rng), _random_rig(rng)
    if rng.random() < 0.2:
        conditions = replace(conditions, extra_noise_db=rng.uniform(0, 14))
    if rng.random() < 0.2:
        conditions = replace(conditions, variability=rng.uniform(1.4, 2.8))
    heart = simulate_heart(seed, duration_s, conditions, beats)
    if rng.random() < RESHAPED_SHARE:
        heart = reshaped(heart, rng)
    if rng.random() < 0.15:
        heart = recoloured(heart, rng)
    if rng.random() < HEARTLESS_SHARE:
        still = WallMotion(0 * heart.wall.translation_m, 0 * heart.wall.rotation_rad)
        radar = observe(seed, still, heart.lung_volume, rig, conditions)
        return Recording(f"seed-{seed}", radar, beats=np.zeros(0))
    radar = observe(seed, heart.wall, heart.lung_volume, rig, conditions)
    return Recording(f"seed-{seed}", radar, heart.ecg, heart.scg, heart.beats, heart.fiducials)


def _random_rig(rng: np.random.Generator) -> Rig:
    """One in five is a single range bin at a low frame rate, as small 60 GHz sensors give."""
    if rng.random() < 0.2:
        rate_hz = float(rng.choice(SLOW_RATES_HZ))
        return Rig(60e9, rng.uniform(1e9, 5e9), rate_hz, antenna_rows(1), 1, snr_db=50.0)
    rig = random_rig(rng)
    if rig.is_cw:
        return replace(rig, rate_hz=200.0)
    # Fewer cells are quicker to simulate. Each is the less noisy, as most rigs have more.
    antennas = antenna_rows(int(rng.choice([1, 4, 4, 4])))
    return replace(rig, rate_hz=200.0, antennas=antennas, range_bins=4, snr_db=rig.snr_db + 7)
