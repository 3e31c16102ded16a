import pytest

from benchmark.simulation import simulate
from methods.xu2021.settings import SETTINGS
from tests.methods.xu2021.test_cardiacwave import briefly_trained


@pytest.mark.parametrize("profile", ["standard", "paper"])
def test_whole_method(profile, timed, record):
    recording = simulate(10_000, 30.0)
    method = briefly_trained([recording], SETTINGS[profile], steps=1)
    ecg, seconds = timed(lambda: method.ecg(recording.radar), rounds=2)
    record(f"xu2021-cardiacwave, {profile}", "real time", ecg.duration_s / seconds, "1")
    assert ecg.duration_s == recording.radar.duration_s
