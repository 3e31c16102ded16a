"""Makes the shipped weights from simulation alone: `python -m methods.precordia_net.pretrain`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import typer
from rich.progress import track
from sklearn.linear_model import LogisticRegression

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights
from benchmark.recording import Recording
from benchmark.simulation import Rig, simulate_heart
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.domain_randomisation import random_conditions, random_rig
from benchmark.simulation.scene import observe
from benchmark.simulation.sensor.rigs import antenna_rows
from methods.precordia_net import shipped
from methods.precordia_net.frontend import front_end
from methods.precordia_net.inference.confidence import SIGNS
from methods.precordia_net.inference.drawing import typical_beat
from methods.precordia_net.inference.reading import Decoder, read
from methods.precordia_net.training.chests import recoloured, reshaped
from methods.precordia_net.training.examples import Example, example
from methods.precordia_net.training.learning import learn
from methods.precordia_net.training.rough_scenes import HEARTLESS_SHARE, rough_recording

SEEDS = range(1_000_000, 10_000_000)
"""One a subject. The datasets' seeds start at 100,000,000."""
DURATION_S = 20.0
ECG_SUBJECTS = 100
SLOW_RATES_HZ = (16.0, 20.0, 25.0, 32.0, 40.0, 50.0, 60.0)
RESHAPED_SHARE = 0.8
"""The others keep the simulator's own beats, which alone have fiducials."""
SIMULATED_EVERY, SIMULATED_REPEATS = 8, 3
BUDGET = Budget(20_000, batch_size=16, learning_rate=4e-3, weight_decay=0.05)
CALIBRATION_SHARE, CALIBRATION_S = 0.05, 40.0
RIGHT_WITHIN_S = 0.15


def pretrain(
    out: Path = shipped.PATH,
    subjects: int = 5600,
    steps: int = 20_000,
    start: Path | None = None,
    first_seed: int = SEEDS[0],
) -> None:
    """Simulate subjects, train on them and write the weights. `--start` continues from a file."""
    seeds = SEEDS[SEEDS.index(first_seed) :][:subjects]
    held = max(3, round(CALIBRATION_SHARE * subjects))
    first = shipped.load(start).weights if start else None
    weights = learn(training_examples(seeds[held:]), replace(BUDGET, steps=steps), 0, first)
    shipped.save(finished_model(weights, seeds[:held]), out)


def training_examples(seeds: range) -> list[Example]:
    """Rough scenes and, repeated, the simulator's subjects, who alone have an SCG and fiducials."""
    examples = []
    for seed in track(seeds, "Simulating"):
        one = _scene(seed)
        heartless = not len(np.asarray(one.beats))
        made = example(one, front_end(one.radar).channels, heartless=heartless)
        examples += [made] * (1 if seed % SIMULATED_EVERY else SIMULATED_REPEATS)
    return examples


def finished_model(weights: Weights, unseen: range) -> shipped.Model:
    """With the typical ECG beat, and the confidence as fitted on the `unseen` subjects."""
    hearts = (simulate_heart(seed, DURATION_S) for seed in unseen[:ECG_SUBJECTS])
    beat = typical_beat([(heart.ecg, heart.beats) for heart in hearts])
    return shipped.Model(weights, beat, _calibration(weights, unseen))


def random_recording(seed: int) -> Recording:
    """A person, a room and a radar, all more varied than any dataset's. Some have no heart."""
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
    if rng.random() < HEARTLESS_SHARE:
        still = WallMotion(0 * heart.wall.translation_m, 0 * heart.wall.rotation_rad)
        radar = observe(seed, still, heart.lung_volume, rig, conditions)
        return Recording(f"seed-{seed}", radar, beats=np.zeros(0))
    radar = observe(seed, heart.wall, heart.lung_volume, rig, conditions)
    return Recording(f"seed-{seed}", radar, heart.ecg, heart.scg, heart.beats, heart.fiducials)


def _calibration(weights: Weights, seeds: range) -> FloatArray:
    """Fitted on scenes that the network has not met."""
    signs, right = [], []
    for seed in track(seeds, "Calibrating"):
        recording = _scene(seed, CALIBRATION_S)
        reading = read(front_end(recording.radar).channels, Decoder(), weights)
        signs.append(reading.signs)
        errors_s = np.subtract.outer(reading.beats, np.asarray(recording.beats))
        right.append(np.abs(errors_s).min(axis=1, initial=np.inf) < RIGHT_WITHIN_S)
    # One doubtful beat of each kind, so that a tiny run has both.
    signs.append(np.zeros((2, SIGNS)))
    fitted = LogisticRegression().fit(np.vstack(signs), np.concatenate([*right, [False, True]]))
    return np.r_[fitted.intercept_, fitted.coef_[0]]


def _scene(seed: int, rough_s: float = DURATION_S) -> Recording:
    return rough_recording(seed, rough_s) if seed % SIMULATED_EVERY else random_recording(seed)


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
