from dataclasses import replace

import numpy as np
import pytest

from benchmark.dsp.cardiac_motion import cardiac_motion
from benchmark.dsp.filters import resample
from benchmark.simulation import simulate
from methods.zhang2024 import RadarOde
from methods.zhang2024.features import features_of
from methods.zhang2024.sizes import SIZES
from methods.zhang2024.synchrosqueezing import synchrosqueeze

FREQUENCIES_HZ = np.geomspace(1, 25, 71)


@pytest.fixture(scope="module")
def recording():
    return simulate(10_000, 30.0)


@pytest.mark.parametrize(
    ("rate_hz", "beside", "target"),
    [(200.0, "ssqueezepy", "5"), (90.0, "ssqueezepy on a signal first cut to 90 Hz", "")],
)
def test_synchrosqueezing(rate_hz, beside, target, recording, side_by_side, record, monkeypatch):
    monkeypatch.setenv("SSQ_PARALLEL", "0")
    ssqueezepy = pytest.importorskip("ssqueezepy")
    motion, _ = cardiac_motion(recording.radar).best(50, 200.0)
    wavelet = ssqueezepy.Wavelet(("morlet", {"mu": 6.0, "dtype": "float32"}))
    scales = 6.0 * rate_hz / (2 * np.pi * FREQUENCIES_HZ[::-1])
    frames = np.round(np.arange(900) * rate_hz / 30).astype(int)

    def peer():
        channels = np.ascontiguousarray(resample(motion, 200.0, rate_hz).T, np.float32)
        options = {"scales": scales, "ssq_freqs": FREQUENCIES_HZ, "fs": rate_hz, "flipud": False}
        transforms = (ssqueezepy.ssq_cwt(values, wavelet, **options)[0] for values in channels)
        return np.stack([np.abs(transform[:, frames]).T for transform in transforms], axis=1)

    what = "Synchrosqueezing 50 channels"
    ours, theirs = side_by_side(
        what, beside, lambda: synchrosqueeze(motion, 200.0, FREQUENCIES_HZ, 30.0), peer, target
    )
    agreement = np.corrcoef(ours.ravel(), theirs.ravel())[0, 1]
    record(f"{what}, correlation", beside, agreement, "0.95")
    assert agreement >= 0.95


def test_features(recording, timed, record):
    motion = cardiac_motion(recording.radar)
    features, seconds = timed(lambda: features_of(motion, SIZES["standard"].inputs))
    record(
        "radarODE's features, standard", "real time", recording.radar.duration_s / seconds, "100"
    )
    assert len(features.vibrations) == pytest.approx(len(recording.beats), rel=0.1)


@pytest.mark.parametrize("profile", ["standard", "paper"])
def test_whole_method(profile, timed, record):
    recording = simulate(10_000, 30.0 if profile == "standard" else 10.0)
    budget = replace(SIZES[profile].cycle_budget, steps=1, batch_size=2)
    sizes = replace(SIZES[profile], cycle_budget=budget, long_budget=budget)
    method = type("Brief", (RadarOde,), {"sizes": sizes})()
    method.fit([recording])
    ecg, seconds = timed(lambda: method.ecg(recording.radar), rounds=2)
    record(f"zhang2024-radarode, {profile}", "real time", ecg.duration_s / seconds, "1")
    assert ecg.duration_s == recording.radar.duration_s
