"""Makes the shipped weights from simulation alone: `python -m methods.precordia_net.pretrain`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import typer
from rich.progress import track
from sklearn.linear_model import LogisticRegression

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights
from benchmark.radar import Radar
from benchmark.recording import Recording
from benchmark.simulation import Rig, simulate_heart
from benchmark.simulation.domain_randomisation import random_conditions, random_rig
from benchmark.simulation.scene import observe
from benchmark.simulation.sensor.rigs import antenna_rows
from methods.precordia_net import shipped
from methods.precordia_net.frontend import front_end
from methods.precordia_net.inference.drawing import typical_beat
from methods.precordia_net.inference.reading import Decoder, read
from methods.precordia_net.training.chests import recoloured, reshaped
from methods.precordia_net.training.examples import example
from methods.precordia_net.training.learning import learn

SEEDS = range(1_000_000, 10_000_000)
"""One a subject. The datasets' seeds start at 100,000,000."""
DURATION_S = 20.0
ECG_SUBJECTS = 100
SLOW_RATES_HZ = (16.0, 20.0, 25.0, 32.0, 40.0, 50.0, 60.0)
RESHAPED_SHARE = 0.8
"""The others keep the simulator's own beats, which alone have fiducials."""
CALIBRATION_SHARE = 0.05
RIGHT_WITHIN_S = 0.15


def pretrain(out: Path = shipped.PATH, subjects: int = 5000, steps: int = 16_000) -> None:
    """Simulate subjects, train on them and write the weights. It takes about 25 minutes."""
    seeds = SEEDS[:subjects]
    held = max(3, round(CALIBRATION_SHARE * subjects))
    recordings = map(random_recording, track(seeds[held:], "Simulating"))
    examples = [example(one, front_end(one.radar).channels) for one in recordings]
    budget = Budget(steps, batch_size=16, learning_rate=5e-3, weight_decay=0.08)
    weights = learn(examples, budget, seed=0, bfloat16=True)
    hearts = (simulate_heart(seed, DURATION_S) for seed in seeds[:ECG_SUBJECTS])
    beat = typical_beat([(heart.ecg, heart.beats) for heart in hearts])
    shipped.save(shipped.Model(weights, beat, _calibration(weights, seeds[:held])), out)


def random_recording(seed: int) -> Recording:
    """A person, a room and a radar, all more varied than any dataset's."""
    rng = np.random.default_rng(seed)
    conditions, rig = random_conditions(rng), _random_rig(rng)
    if rng.random() < 0.2:
        conditions = replace(conditions, extra_noise_db=rng.uniform(0, 14))
    if rng.random() < 0.2:
        conditions = replace(conditions, variability=rng.uniform(1.4, 2.8))
    heart = simulate_heart(seed, DURATION_S, conditions)
    if rng.random() < RESHAPED_SHARE:
        heart = reshaped(heart, rng)
    if rng.random() < 0.15:
        heart = recoloured(heart, rng)
    radar = observe(seed, heart.wall, heart.lung_volume, rig, conditions)
    return Recording(f"seed-{seed}", radar, heart.ecg, heart.scg, heart.beats, heart.fiducials)


def _calibration(weights: Weights, seeds: range) -> FloatArray:
    """Fitted on subjects that the network has not met, one in three of them drowned in noise."""
    signs, right = [], []
    for seed in track(seeds, "Calibrating"):
        recording = random_recording(seed)
        radar = recording.radar if seed % 3 else _drowned(recording.radar, seed)
        reading = read(front_end(radar).channels, Decoder(), weights)
        signs.append(reading.signs)
        errors_s = np.subtract.outer(reading.beats, np.asarray(recording.beats))
        right.append(np.abs(errors_s).min(axis=1) < RIGHT_WITHIN_S)
    fitted = LogisticRegression().fit(np.vstack(signs), np.concatenate(right))
    return np.r_[fitted.intercept_, fitted.coef_[0]]


def _drowned(radar: Radar, seed: int) -> Radar:
    rng, profiles = np.random.default_rng(seed), radar.profiles
    size = profiles.std(axis=0).max() * 10 ** rng.uniform(-1.7, 0)
    noise = size * rng.normal(size=(*profiles.shape, 2)) @ [1, 1j]
    return replace(radar, profiles=(profiles + noise).astype(profiles.dtype))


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


if __name__ == "__main__":
    typer.run(pretrain)
