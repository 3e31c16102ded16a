import numpy as np
import pytest

from benchmark.recording import References
from benchmark.simulation import EASY, simulate_heart
from benchmark.task import Case


@pytest.fixture(scope="session")
def truth():
    heart = simulate_heart(10_001, 20.0, EASY)
    return References(20.0, heart.ecg, heart.scg, heart.beats, heart.fiducials)


@pytest.fixture(scope="session")
def scores():
    """`scores(task, output, truth)` takes the runner's steps; an output of None is a failure."""

    def score(task, output, truth):
        (trial,) = task.trials(truth, np.random.default_rng(0))
        prediction = None if output is None else task.accept(output, 100.0)
        return task.score([Case(prediction, trial.reference)])

    return score
