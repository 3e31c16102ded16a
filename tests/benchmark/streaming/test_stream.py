import pickle
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import precordia
from precordia import InputError, LiveBeats, Method, Needs, Radar

BEATS = np.cumsum(np.random.default_rng(0).uniform(0.35, 1.3, 70)).round(1)


def spikes(rate_hz=50.0, duration_s=60.0):
    """A radar whose echo is 2 in the frame of each beat, and 1 elsewhere."""
    echo = np.ones(round(duration_s * rate_hz))
    echo[np.round(BEATS[duration_s > BEATS] * rate_hz).astype(int)] = 2
    return Radar.from_iq(echo, rate_hz, 24e9)


class Spikes(Method):
    name = "spikes"

    def beats(self, radar):
        return radar.times_s[radar.profiles.real.ravel() > 1.5]


class Shaky(Spikes):
    """Times every beat differently in every window."""

    def beats(self, radar):
        beats = super().beats(radar)
        self.calls = getattr(self, "calls", 0) + 1
        return beats + np.random.default_rng(self.calls).uniform(-0.035, 0.035, len(beats))


def streamed(stream, radar, edges):
    """Each beat, and the time at which it was given."""
    given = []
    for start, end in pairwise(edges):
        beats = stream.push(replace(radar, profiles=radar.profiles[start:end]))
        given += [(beat, stream.time_s) for beat in beats]
    return np.array(given + [(beat, stream.time_s) for beat in stream.finish()]).reshape(-1, 2).T


@pytest.mark.parametrize("latency_s", [0.5, 0.8, 2, 5])
@pytest.mark.parametrize("rate_hz", [10.0, 50.0])
def test_the_window_gives_every_beat_once_and_in_time(latency_s, rate_hz):
    radar = spikes(rate_hz)
    beats, given_s = streamed(precordia.stream(Spikes, latency_s), radar, range(radar.frames + 1))
    assert beats == pytest.approx(BEATS)
    assert (given_s > beats).all()
    assert (given_s - beats <= latency_s + 1e-6).all()


@pytest.mark.parametrize("latency_s", [0.5, 2])
def test_a_beat_that_moves_between_windows_is_neither_doubled_nor_lost(latency_s):
    beats, _ = streamed(precordia.stream(Shaky, latency_s), spikes(), [0, 3000])
    assert beats == pytest.approx(BEATS, abs=0.035)


def test_the_beats_do_not_depend_on_the_lengths_of_the_chunks():
    edges = np.r_[0, 0, np.sort(np.random.default_rng(1).integers(0, 3000, 400)), 3000]
    whole, cut = (streamed(precordia.stream(Shaky), spikes(), e)[0] for e in ([0, 3000], edges))
    assert whole.tolist() == cut.tolist()


def test_the_caller_may_reuse_its_buffer():
    radar, stream, beats = spikes(), precordia.stream(Spikes), []
    buffer = replace(radar, profiles=np.zeros((5, 1, 1), np.complex64))
    for start in range(0, radar.frames, 5):
        buffer.profiles[:] = radar.profiles[start : start + 5]
        beats += list(stream.push(buffer))
    assert [*beats, *stream.finish()] == pytest.approx(BEATS)


def test_memory_does_not_grow():
    stream, sizes = precordia.stream(Spikes), []
    for _ in range(3):
        stream.push(spikes())
        sizes.append(len(pickle.dumps(stream)))
    assert sizes[2] < 1.02 * sizes[0]


def test_confidence_and_unreadable_stretches_come_with_the_beats():
    class Doubting(Spikes):
        def beat_confidence(self, radar):
            return np.full(len(self.beats(radar)), 0.75)

        def unreadable(self, radar):
            lost_s = radar.times_s[radar.lost()]
            return [(lost_s[0], lost_s[-1] + 1 / radar.rate_hz)] if len(lost_s) else []

    radar, stream = spikes(), precordia.stream(Doubting)
    radar.profiles[1000:2200] = 0  # Longer than the window.
    beats = stream.push(radar)
    assert beats == pytest.approx(BEATS[(BEATS < 20) | (BEATS >= 44)][: len(beats)])
    assert stream.latest.confidence.tolist() == [0.75] * len(beats)
    assert stream.latest.unreadable == pytest.approx(np.array([[20, 44]]))


def test_a_method_may_fail_on_the_first_seconds_but_not_later():
    class Fussy(Spikes):
        shortest_s: float = 6.0

        def beats(self, radar):
            if radar.duration_s < self.shortest_s:
                raise ValueError("too short")
            return super().beats(radar)

    beats, _ = streamed(precordia.stream(Fussy), spikes(), [0, 3000])
    assert beats == pytest.approx(BEATS[BEATS >= 4])
    with pytest.raises(ValueError, match="too short"):
        precordia.stream(Fussy(shortest_s=100)).push(spikes())


def test_a_detector_of_its_own_is_held_to_the_latency():
    class Detector:
        now_s = 0.0

        def push(self, chunk):
            self.now_s += chunk.duration_s
            if self.now_s == 10:
                return LiveBeats([7.9, 8.1, 9.9, 10.1], [0.1, 0.2, 0.3, 0.4], [(0, 99)])
            return None

    class Native(Spikes):
        def stream(self, latency_s):
            return Detector()

    stream = precordia.stream(Native)
    assert stream.push(spikes(rate_hz=100.0)).tolist() == [8.1, 9.9]
    assert stream.latest.confidence.tolist() == [0.2, 0.3]
    assert stream.latest.unreadable == pytest.approx(np.array([[8, 10]]))


@pytest.mark.parametrize(
    ("chunk", "message"),
    [
        (Radar.from_iq(np.ones(5), 100, 24e9), "100 frames/s, but the stream began with 50"),
        (Radar(np.ones((5, 1, 2)), 50, 24e9, np.zeros(2)), "2 range bins, but .* with 1"),
        (Radar.from_iq(np.ones(5), 50, 60e9), "60 GHz"),
        (Radar.from_motion(np.ones(5), 50, 24e9), "extracted motion"),
        (Radar.from_iq([np.nan], 50, 24e9), "NaN"),
        (np.ones(5), "must be a Radar"),
    ],
)
def test_a_wrong_chunk_is_refused_and_the_stream_goes_on(chunk, message):
    radar, stream = spikes(), precordia.stream(Spikes)
    first = stream.push(radar.crop(0, 10.1))
    with pytest.raises(InputError, match=message):
        stream.push(chunk)
    assert np.r_[first, stream.push(radar.crop(10.1)), stream.finish()] == pytest.approx(BEATS)


def test_what_cannot_stream_is_refused_with_the_reason():
    class Fast(Spikes):
        needs = Needs(rate_hz=80)

    class Trained(Spikes):
        needs = Needs(training=("beats",))

    with pytest.raises(InputError, match="80 frames/s"):
        precordia.stream(Fast).push(spikes())
    for arguments, message in [
        ((Trained,), "must be trained"),
        ((Method,), "gives no beats"),
        ((spikes(),), "push"),
        ((Spikes, 0.1), "latency"),
        ((Spikes, np.nan), "latency"),
    ]:
        with pytest.raises(InputError, match=message):
            precordia.stream(*arguments)
    stream = precordia.stream(Spikes)
    assert not len(stream.finish())
    with pytest.raises(InputError, match="has finished"):
        stream.push(spikes())
