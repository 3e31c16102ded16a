"""Makes the shipped weights from simulation alone: `python -m methods.precordia_net.pretrain`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import typer
from rich.progress import track
from sklearn.linear_model import LogisticRegression

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights, with_steps_scaled
from benchmark.recording import Recording
from benchmark.simulation import simulate_heart
from benchmark.simulation.population.arrhythmias import irregular_series
from benchmark.simulation.population.people import DURATION_S, SEEDS, random_recording
from benchmark.simulation.population.rough_scenes import rough_recording
from methods.precordia_net import shipped
from methods.precordia_net.frontend import front_end
from methods.precordia_net.inference.confidence import SIGNS
from methods.precordia_net.inference.drawing import typical_beat
from methods.precordia_net.inference.reading import Decoder, read
from methods.precordia_net.training.examples import Example, example
from methods.precordia_net.training.learning import learn
from methods.precordia_net.training.verifying import (
    learn_verifier,
    missed_beat_examples,
    verifier_examples,
)

ECG_SUBJECTS = 100
SIMULATED_EVERY, SIMULATED_REPEATS = 4, 2
"""One scene in so many comes from the full simulator, and is drawn so many times as often."""
FIDUCIAL_REPEATS = 4
"""The same for the few scenes that have valve marks."""
SCENE_S, IRREGULAR_SHARE = 24.0, 0.5
BUDGET = Budget(48_000, batch_size=16, learning_rate=4e-3, weight_decay=0.05)
VERIFIER_BUDGET = Budget(9000, batch_size=8, learning_rate=4e-3, weight_decay=0.05)
CALIBRATION_SHARE, CALIBRATION_SCENES, CALIBRATION_S = 0.05, 400, 40.0
RIGHT_WITHIN_S = 0.15


def pretrain(
    out: Path = shipped.PATH,
    subjects: int = 16_000,
    steps: int = BUDGET.steps,
    start: Path | None = None,
    first_seed: int = SEEDS[0],
    bfloat16: bool = False,
) -> None:
    """Simulate subjects, train on them and write the weights.

    `--start` continues from a weights file. `--bfloat16` is faster on processors that have such
    numbers, and far slower on the others.
    """
    seeds = SEEDS[SEEDS.index(first_seed) :][:subjects]
    held = max(3, round(CALIBRATION_SHARE * subjects))
    first = shipped.load(start).weights if start else None
    examples = training_examples(seeds[held:])
    weights = learn(examples, replace(BUDGET, steps=steps), 0, first, bfloat16)
    verifier = _verifier(
        examples, weights, with_steps_scaled(VERIFIER_BUDGET, steps / BUDGET.steps)
    )
    shipped.save(finished_model(weights, seeds[:held], verifier), out)


def training_examples(seeds: range) -> list[Example]:
    """Rough scenes, and the simulator's subjects, who alone have an SCG and fiducials."""
    examples = []
    for seed in track(seeds, "Simulating"):
        one = _scene(seed)
        heartless = not len(np.asarray(one.beats))
        made = example(one, front_end(one.radar).channels, heartless=heartless, fully_marked=True)
        repeats = FIDUCIAL_REPEATS if one.fiducials else SIMULATED_REPEATS
        examples += [made] * (1 if seed % SIMULATED_EVERY else repeats)
    return examples


def finished_model(
    weights: Weights, unseen: range, verifier: Weights | None = None
) -> shipped.Model:
    """With the typical ECG beat, and the confidence as fitted on the `unseen` subjects."""
    hearts = (simulate_heart(seed, DURATION_S) for seed in unseen[:ECG_SUBJECTS])
    beat = typical_beat([(heart.ecg, heart.beats) for heart in hearts])
    calibration = _calibration(weights, verifier, unseen[:CALIBRATION_SCENES])
    return shipped.Model(weights, beat, calibration, verifier or {})


def _verifier(examples: list[Example], weights: Weights, budget: Budget) -> Weights:
    """It learns from every second scene, of which half come from the full simulator."""
    scenes = list(dict.fromkeys(examples))[::2]
    half = len(scenes) // 2
    made = verifier_examples(track(scenes[:half], "Decoding"), weights)
    made += missed_beat_examples(track(scenes[half:], "Decoding"), weights)
    return learn_verifier(made, budget, seed=0)


def _calibration(weights: Weights, verifier: Weights | None, seeds: range) -> FloatArray:
    """Fitted on scenes that the network has not met."""
    signs, right = [], []
    for seed in track(seeds, "Calibrating"):
        recording = _scene(seed, CALIBRATION_S)
        reading = read(front_end(recording.radar).channels, Decoder(), weights, verifier=verifier)
        signs.append(reading.signs)
        errors_s = np.subtract.outer(reading.beats, np.asarray(recording.beats))
        right.append(np.abs(errors_s).min(axis=1, initial=np.inf) < RIGHT_WITHIN_S)
    # One doubtful beat of each kind, so that a tiny run has both.
    signs.append(np.zeros((2, SIGNS)))
    fitted = LogisticRegression().fit(np.vstack(signs), np.concatenate([*right, [False, True]]))
    return np.r_[fitted.intercept_, fitted.coef_[0]]


def _scene(seed: int, duration_s: float = SCENE_S) -> Recording:
    is_irregular = np.random.default_rng([seed, 3]).random() < IRREGULAR_SHARE
    beats = irregular_series(seed, duration_s) if is_irregular else None
    draw = rough_recording if seed % SIMULATED_EVERY else random_recording
    return draw(seed, duration_s, beats=beats)


if __name__ == "__main__":
    typer.run(pretrain)
