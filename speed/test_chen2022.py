from dataclasses import replace

import numpy as np
import pytest

from benchmark.dsp.cardiac_motion import cardiac_motion
from benchmark.simulation import simulate
from benchmark.training import infer
from methods.chen2022 import Mmecg
from methods.chen2022.decoder import Decoder
from methods.chen2022.sizes import SIZES


@pytest.fixture(scope="module")
def recording():
    return simulate(10_000, 30.0)


def test_front_end(recording, timed, record):
    motion, seconds = timed(lambda: cardiac_motion(recording.radar))
    record("MMECG's front end", "real time", recording.radar.duration_s / seconds, "100")
    assert motion.values.shape == (6000, 50)


@pytest.mark.parametrize("profile", ["standard", "paper"])
def test_whole_method(profile, recording, timed, record):
    budget = replace(SIZES[profile].budget, steps=1, batch_size=2)
    method = type("Brief", (Mmecg,), {"sizes": replace(SIZES[profile], budget=budget)})()
    method.fit([recording])
    ecg, seconds = timed(lambda: method.ecg(recording.radar), rounds=2)
    record(f"chen2022-mmecg, {profile}, free-running", "real time", ecg.duration_s / seconds, "1")
    assert ecg.duration_s == recording.radar.duration_s


def test_cached_generation(side_by_side):
    decoder = Decoder(SIZES["paper"], leads=1)
    features = np.random.default_rng(0).normal(size=(400, 4))

    def last_sample(features, ecg):
        return decoder.expected(decoder(features[None], ecg[None])[0, -1])

    def afresh():
        ecg = np.zeros((len(features), 1))
        for time in range(len(features)):
            ecg[time] = infer(last_sample, features[: time + 1], ecg[: time + 1])
        return ecg

    ours, direct = side_by_side(
        "MMECG's cached decoder",
        "a pass over the history for each sample",
        lambda: decoder.generate(features),
        afresh,
    )
    assert np.allclose(ours, direct, atol=1e-5)
