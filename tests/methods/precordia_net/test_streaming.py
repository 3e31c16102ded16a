import pickle
from dataclasses import replace

import numpy as np
import pytest

import precordia
from benchmark import Radar
from benchmark.datasets.cutting import cut
from benchmark.datasets.real.iwr1443 import Iwr1443
from benchmark.simulation import simulate
from benchmark.simulation.sensor.rigs import DEFAULT_RIG, IWR1443
from methods.precordia_net import PrecordiaNet
from methods.precordia_net.inference.combining import fitted_beam
from methods.precordia_net.layout import RATE_HZ
from methods.precordia_net.streaming.own_beat import learned_beat
from tasks.metrics.intervals import interval_error_ms
from tasks.metrics.matching import f1
from tests.methods.precordia_net.test_no_heart import TIMES_S, seen, tone_m


def streamed(radar, latency_s=2.0):
    stream = precordia.stream(PrecordiaNet, latency_s)
    return np.r_[stream.push(radar), stream.finish()]


@pytest.mark.parametrize("rate_hz", [20.0, 50.0, 250.0])
@pytest.mark.parametrize("is_motion", [False, True])
def test_a_remembered_beam_gives_the_echo_that_it_was_fitted_with(rate_hz, is_motion):
    radar = simulate(10_101, 4.0, replace(DEFAULT_RIG, rate_hz=rate_hz)).radar
    radar.profiles[30:33] = 0
    if is_motion:
        radar = Radar.from_motion(radar.displacement()[:, None] * [1, 0.5], rate_hz, 60e9)
    beam, echo = fitted_beam(radar)
    assert beam.echo(beam.narrowed(radar)) == pytest.approx(echo, abs=1e-4 * np.abs(echo).max())


def test_the_learned_filter_finds_beats_that_it_has_not_seen():
    rng = np.random.default_rng(0)
    channels, places = rng.normal(size=(4000, 10)), np.cumsum(rng.integers(70, 100, 45))
    channels[places[:, None] + np.arange(20)] += rng.normal(size=(20, 10))
    known, new = places[places < 2900], places[places > 3000]
    match = learned_beat(channels[:3000], known / RATE_HZ, np.ones(len(known))).match(channels)
    assert np.sort(3000 + np.argsort(-match[3000:])[: len(new)]).tolist() == new.tolist()


def test_the_first_beat_comes_within_ten_seconds_and_the_rest_follow():
    recording, stream = simulate(10_101, 20.0), precordia.stream()
    first = stream.push(recording.radar.crop(0, 6))
    assert len(first)
    beats = np.r_[first, stream.push(recording.radar.crop(6))]
    assert np.median(stream.latest.confidence) > 0.9
    assert f1(recording.beats, np.r_[beats, stream.finish()]) > 0.95


@pytest.mark.parametrize(
    "seed",
    [
        10_103,
        pytest.param(
            10_101, marks=pytest.mark.xfail(strict=True, reason="one beat, as offline, at 27 s")
        ),
    ],
)
def test_no_beat_is_invented_in_a_pause(seed):
    true = np.r_[np.arange(0.5, 24, 0.85), np.arange(28.6, 34, 0.85)]
    beats = streamed(simulate(seed, 35.0, beats=true).radar)
    before, after = beats[beats < 26].max(), beats[beats > 26].min()
    assert (before, after) == pytest.approx((true[true < 26].max(), 28.6), abs=0.1)


@pytest.mark.parametrize("motion_m", [0 * TIMES_S, tone_m(2e-3, 0.27)], ids=["a wall", "bellows"])
def test_it_is_silent_with_no_heart(motion_m):
    stream = precordia.stream()
    assert not len(stream.push(seen(motion_m).crop(0, 20)))
    [(start_s, end_s)] = stream.latest.unreadable
    assert start_s == 0
    assert end_s >= 18


def test_it_recovers_from_lost_frames_even_at_the_start():
    recording = simulate(10_101, 30.0, replace(DEFAULT_RIG, rate_hz=100.0))
    recording.radar.profiles[:400] = recording.radar.profiles[1500:1900] = 0
    stream = precordia.stream()
    beats = stream.push(recording.radar)
    trusted = beats[stream.latest.confidence > 0.5]
    assert not ((trusted < 3.5) | ((trusted > 15) & (trusted < 18.5))).any()
    assert f1(*(times[(times > 20) & (times < 28)] for times in (recording.beats, beats))) > 0.9


@pytest.mark.slow
def test_its_memory_does_not_grow():
    radar, stream, sizes = simulate(10_101, 70.0, IWR1443).radar, precordia.stream(latency_s=5), []
    for _ in range(2):
        stream.push(radar)
        sizes.append(len(pickle.dumps(stream)))
    assert sizes[1] < 1.01 * sizes[0]


@pytest.mark.slow
def test_a_real_empty_room_is_silent_and_a_real_person_is_followed(real_data):
    real_data("iwr1443")
    dataset = Iwr1443("standard")
    items = {item.name: item for item in [*dataset.items(), *dataset.stress_cases()]}
    assert not len(streamed(dataset.load(items["empty-room"]).radar.crop(0, 60)))
    person = cut(dataset.load(items["subject07"]), 0, 120)
    beats = streamed(person.radar)
    errors_ms = [interval_error_ms(person.beats, beats - s) for s in np.arange(-0.3, 0.3, 0.05)]
    metronome = np.arange(0, 120, np.diff(person.beats).mean())
    assert min(errors_ms) < 0.5 * interval_error_ms(person.beats, metronome)
