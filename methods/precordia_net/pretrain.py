"""Makes the shipped weights from simulation alone: `python -m methods.precordia_net.pretrain`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import typer
from rich.progress import track
from scipy import fft

from benchmark.budget import Budget
from benchmark.recording import Recording
from benchmark.simulation import Heart, Rig, simulate_heart
from benchmark.simulation.chance import BODY_RATE_HZ
from benchmark.simulation.rigs import antenna_rows
from benchmark.simulation.scene import observe
from benchmark.simulation.variety import random_conditions, random_rig
from benchmark.simulation.vibration import WallMotion
from methods.precordia_net import shipped
from methods.precordia_net.drawing import typical_beat
from methods.precordia_net.examples import example
from methods.precordia_net.frontend import front_end
from methods.precordia_net.learning import learn

SEEDS = range(1_000_000, 10_000_000)
"""One a subject. The datasets' seeds start at 100,000,000."""
DURATION_S = 20.0
ECG_SUBJECTS = 100
SLOW_RATES_HZ = (16.0, 20.0, 25.0, 32.0, 40.0, 50.0, 60.0)
KNOTS_HZ = np.array([1, 2.5, 5, 8, 12, 18, 27, 40])


def pretrain(out: Path = shipped.PATH, subjects: int = 2800, steps: int = 14_000) -> None:
    """Simulate subjects, train on them and write the weights. It takes about 12 minutes."""
    recordings = map(random_recording, track(SEEDS[:subjects], "Simulating"))
    examples = [example(one, front_end(one.radar).channels) for one in recordings]
    budget = Budget(steps, batch_size=16, learning_rate=5e-3, weight_decay=0.08)
    weights = learn(examples, budget, seed=0, bfloat16=True)
    hearts = (simulate_heart(seed, DURATION_S) for seed in SEEDS[: min(subjects, ECG_SUBJECTS)])
    beat = typical_beat([(heart.ecg, heart.beats) for heart in hearts])
    shipped.save(shipped.Model(weights, beat), out)


def random_recording(seed: int) -> Recording:
    """A person, a room and a radar, all more varied than any dataset's."""
    rng = np.random.default_rng(seed)
    conditions, rig = random_conditions(rng), _random_rig(rng)
    if rng.random() < 0.2:
        conditions = replace(conditions, extra_noise_db=rng.uniform(0, 14))
    if rng.random() < 0.2:
        conditions = replace(conditions, variability=rng.uniform(1.4, 2.8))
    heart = simulate_heart(seed, DURATION_S, conditions)
    if rng.random() < 0.4:
        heart = _recoloured(heart, rng)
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


def _recoloured(heart: Heart, rng: np.random.Generator) -> Heart:
    """The same beats through a random filter, which leaves no fiducial where it was.

    Real chests have shapes that the simulator lacks, and some radars swap I and Q.
    """
    count, knots = len(heart.lung_volume), len(KNOTS_HZ)
    turns = rng.uniform(-np.pi, np.pi) + np.cumsum(rng.normal(0, 0.5, knots))
    log_gains = rng.normal(0, 0.45, knots) + rng.normal(-0.1, 0.3) * np.log(KNOTS_HZ / 8)
    frequencies_hz = fft.rfftfreq(count, 1 / BODY_RATE_HZ)
    response = np.exp(np.interp(frequencies_hz, KNOTS_HZ, log_gains + 1j * turns))

    def filtered(values: np.ndarray) -> np.ndarray:
        return fft.irfft(fft.rfft(values.T) * response, count).T

    wall = WallMotion(filtered(heart.wall.translation_m), filtered(heart.wall.rotation_rad))
    scg = replace(heart.scg, values=filtered(heart.scg.values))
    return replace(heart, wall=wall, scg=scg, fiducials={})


if __name__ == "__main__":
    typer.run(pretrain)
