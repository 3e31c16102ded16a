import numpy as np
import pytest
from scipy import signal

from benchmark.captures.vitals import vitals
from benchmark.datasets.real.iwr1443 import Iwr1443
from benchmark.datasets.real.vsd import Vsd
from benchmark.dsp.filters import lowpass
from benchmark.radar import Radar

RATE_HZ = 100
TIMES_S = np.arange(40 * RATE_HZ) / RATE_HZ


def tone(per_min, size_m):
    return size_m * np.sin(2 * np.pi * per_min / 60 * TIMES_S)


def slow_noise(high_hz):
    values = lowpass(np.random.default_rng(1).normal(size=len(TIMES_S)), RATE_HZ, high_hz, 2)
    return values / values.std()


def beats_m(per_min):
    cycles = per_min / 60 * TIMES_S + 0.04 * np.sin(0.9 * TIMES_S) + 0.2 * np.sin(0.2 * TIMES_S)
    return 1e-4 * np.sin(np.pi * cycles) ** 16


def radar_of(motion_m):
    noise = np.random.default_rng(0).normal(0, 0.002, (len(TIMES_S), 2)) @ [1, 1j]
    return Radar.from_iq(np.exp(4j * np.pi * motion_m / 0.0125) + noise, RATE_HZ, 24e9)


BREATH_M = tone(14, 2e-3)
FAN_M = tone(1500, 5e-5) + tone(1566, 5e-5)
NO_HEART = {
    "two tones that beat": FAN_M,
    "those beside a breather": FAN_M + BREATH_M,
    "a tone": tone(70, 1e-4),
    "a tone beside a breather": tone(75, 1e-4) + BREATH_M,
    "a pump that varies like a heart": beats_m(70),
    "breathing with cusps": 3e-3 * np.abs(tone(7.5, 1)),
    "breathing with corners": 2e-3 * signal.sawtooth(2 * np.pi * 0.3 * TIMES_S, 0.35),
    "breathing with harmonics": sum(tone(16 * k, 2e-3 * 0.4 ** (k - 1)) for k in range(1, 6)),
    "fast breathing": tone(30, 2e-3) + tone(60, 4e-4) + tone(120, 2e-5),
    "slow noise": 1e-3 * slow_noise(0.5),
    "faster noise": 1e-3 * slow_noise(2),
}


@pytest.mark.parametrize("name", NO_HEART)
def test_what_is_no_heart_is_never_sure(name):
    assert not vitals(radar_of(NO_HEART[name])).heart_rate_sure


@pytest.mark.parametrize("per_min", [48, 70, 125])
def test_a_heart_in_a_breathing_chest_is_sure(per_min):
    found = vitals(radar_of(BREATH_M + beats_m(per_min)))
    assert found.heart_rate_sure and found.heart_rate_bpm == pytest.approx(per_min, abs=2)


@pytest.mark.parametrize(
    ("per_min", "heart_m"),
    [
        (57, tone(57, 5e-5) + tone(114, 9e-5)),
        (46, tone(46, 5e-5) + tone(138, 9e-5)),
        (170, beats_m(170)),
    ],
)
def test_no_multiple_or_fraction_of_the_rate_is_sure(per_min, heart_m):
    found = vitals(radar_of(BREATH_M + heart_m))
    assert not found.heart_rate_sure or found.heart_rate_bpm == pytest.approx(per_min, abs=3)


def test_frames_that_are_lost_at_a_hearts_pace_are_no_heart():
    radar = radar_of(BREATH_M)
    radar.profiles[TIMES_S % 0.8 < 0.3] = 0
    assert "lost" in vitals(radar).doubt


def test_a_real_empty_room_holds_no_one(real_data):
    real_data("iwr1443")
    dataset = Iwr1443("quick")
    (room,) = (item for item in dataset.stress_cases() if item.name == "empty-room")
    found = vitals(dataset.load(room).radar)
    assert not found.someone and found.heart_rate_bpm is None


@pytest.mark.slow
def test_half_of_the_rates_of_24_real_people_are_sure_and_nine_in_ten_of_those_right(real_data):
    real_data("vsd")
    recordings = list(map(Vsd().load, Vsd().items()))
    errors_bpm = [
        abs(found.heart_rate_bpm - recording.heart_rate_bpm)
        for recording in recordings
        if (found := vitals(recording.radar)).heart_rate_sure
    ]
    assert len(errors_bpm) >= len(recordings) / 2 and np.quantile(errors_bpm, 0.9) <= 5
