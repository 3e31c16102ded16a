"""On the live track the harness, and not the method, keeps the clock."""

import numpy as np
import pytest

from benchmark import Dataset, InputError, LiveBeats, Method, Radar
from benchmark.runner.chunks import MISTIMED, ChunkFeed, follow_chunks
from benchmark.runner.planning.plan import Plan
from benchmark.runner.scoring.predictions import read_saved
from tests.toy import DURATION_S, Toy, by_name, notes, run_toy, toy_recording, write_plugin

HONEST = """
class Windowed(Method):
    name = "windowed"
    def fit(self, recordings):
        note("fit")
    def beats(self, radar):
        beats = np.flatnonzero(np.diff(1 * (np.abs(radar.profiles[:, 0, 0]) > 1.5)) > 0)
        return beats / radar.rate_hz
    def beat_confidence(self, radar):
        return np.full(len(self.beats(radar)), 0.95)
    def heart_rate(self, radar):
        return 200.0

class RateOnly(Method):
    name = "rate-only"
    def heart_rate(self, radar):
        return 70.0

class Knowing(Method):
    name = "knowing"
    kind = "oracle"
    def beats(self, radar, truth):
        return truth.beats

class Dying(Windowed):
    name = "dying"
    fit = Method.fit
    def stream(self, latency_s):
        os._exit(3)
"""

CHEATS = """
import gc, inspect
from dataclasses import replace
from benchmark import LiveBeats, Radar
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, Miss
from benchmark.runner.chunks import _unpacked_chunk
from benchmark.streaming.history import concatenated

def on_the_stack(name):
    frame = inspect.currentframe()
    while name not in frame.f_locals or frame.f_globals is globals():
        frame = frame.f_back
    return frame.f_locals[name]

class Collector(Method):
    def beats(self, radar):
        return true_beats(radar)
    def stream(self, latency_s):
        self.chunks = []
        return self
    def push(self, chunk):
        self.chunks.append(chunk)

class Searching(Collector):
    'Looks through its process, and tries each key that it was sent, for frames still to come.'
    name = "searching"
    def push(self, chunk):
        self.chunks.append(chunk)
        if len(self.chunks) == 4:
            found = [each for each in gc.get_objects() if isinstance(each, Radar)]
            cache, calls = on_the_stack("cache"), on_the_stack("job").calls
            for key in (key for call in calls for key in call.arguments):
                found += [cache.get("signals", key)] if cache.has("signals", key) else []
            arrays = [each.profiles for each in found]
            arrays += [each.base for each in arrays if each.base is not None]
            start = concatenated(self.chunks).profiles.tobytes()
            held = [bytes(memoryview(each)) for each in arrays]
            note(f"ahead {sum(start in each and len(each) > len(start) for each in held)}")

class Waiting(Collector):
    name = "waiting"
    def finish(self):
        return true_beats(concatenated(self.chunks))

class Draining(Collector):
    'Asks for the whole recording at once, and then for it to start again.'
    name = "draining"
    def push(self, chunk):
        ask, chunks = on_the_stack("ask"), [chunk]
        while frames := ask(b""):
            chunks.append(_unpacked_chunk(frames, on_the_stack("settings")))
        on_the_stack("send")("step", on_the_stack("call"))
        return true_beats(concatenated(chunks))

class Forging(Collector):
    "Puts its beats into the outcome that its process reports."
    name = "forging"
    def finish(self):
        from benchmark.runner.execution import worker
        worker.as_data = lambda output: true_beats(concatenated(self.chunks))

class Announcing(Collector):
    name = "announcing"
    def push(self, chunk):
        self.chunks.append(chunk)
        return np.arange(0.5, 12, 0.85) if len(self.chunks) == 1 else None

class Retracting(Collector):
    name = "retracting"
    def push(self, chunk):
        self.chunks.append(chunk)
        if len(self.chunks) == 8:
            self.given = LiveBeats([1.0])
            return self.given
    def finish(self):
        self.given.times[:] = 11.0

class Trailing(Collector):
    "Marks each beat 1.2 s late, which the usual fit of a delay would forgive."
    name = "trailing"
    def beats(self, radar):
        return true_beats(radar) + 1.2
"""


def beats_given(done, name):
    [result] = [r for r in done.results if r.entry.method.name == name]
    outcomes, _ = read_saved(result.predictions)
    return [outcome.output for label, outcome in outcomes.items() if label.startswith("test")]


def test_methods_keep_their_fit_and_enter_every_task_by_their_beats(tmp_path):
    methods = [write_plugin(tmp_path, HONEST)]
    offline = run_toy(tmp_path, methods, tasks=["beats"])
    assert notes(tmp_path) == ["fit"]
    live = run_toy(tmp_path, methods, tasks=["beats", "rate", "ecg"], track="live")
    assert notes(tmp_path) == []

    entry = by_name(live)["windowed"]
    assert entry.dataset.name == "toy+live"
    assert entry.scores == by_name(offline)["windowed"].scores
    assert entry.scores["f1"] == (1.0, 1.0, 1.0)
    assert entry.samples.error_coverage.sure_pct == 100
    assert entry.reports[MISTIMED] == 0
    assert max(by_name(live, "rate")["windowed"].scores["heart_rate_error_bpm"]) < 0.5
    assert "gives no beats" in by_name(live, "rate")["rate-only"].reason
    assert "more than the radar" in by_name(live)["knowing"].reason
    assert by_name(live)["dying"].reason == "exited with status 3"


def test_a_method_that_tries_to_look_ahead_gains_nothing(tmp_path):
    class Crossed(Toy):
        """Each subject is tested, and also serves to fit the other's delay."""

        folds = Dataset.folds

    plugin = write_plugin(tmp_path, CHEATS)
    done = run_toy(tmp_path, [plugin], Crossed(seeds=(1, 2)), tasks=["beats"], track="live")
    assert not done.failures
    assert set(notes(tmp_path)) == {"ahead 0"}

    last = [toy_recording("", seed).beats + 0.2 for seed in (1, 2)]
    last = np.sort(np.concatenate([beats[beats >= DURATION_S - 2] for beats in last]))
    for name in ("waiting", "draining"):
        assert np.sort(np.concatenate(beats_given(done, name))) == pytest.approx(last, abs=0.01)
    for name in ("forging", "announcing"):
        assert [len(beats) for beats in beats_given(done, name)] == [0, 0]
    assert by_name(done)["announcing"].reports[MISTIMED] == 100
    assert [beats.tolist() for beats in beats_given(done, "retracting")] == [[1.0], [1.0]]
    assert by_name(done)["trailing"].reports["delay_ms"] == 500


def test_a_recording_is_streamed_once_for_all_tasks_and_the_control_is_as_offline(tmp_path):
    class Counting(Method):
        name = "counting"
        latencies = []

        def beats(self, radar):
            return []

        def stream(self, latency_s):
            self.latencies.append(latency_s)
            return self

        def push(self, chunk):
            return None

    options = {"tasks": ["beats", "rate"], "debug": True}
    methods = [Counting, "metronome"]
    live = run_toy(tmp_path, methods, track="live[latency_s=5]", **options)
    assert Counting.latencies == [5.0] * 3
    assert by_name(live)["counting"].dataset.name == "toy+live[latency_s=5.0]"
    offline = run_toy(tmp_path, ["metronome"], **options)
    assert by_name(live)["metronome"].scores == by_name(offline)["metronome"].scores


@pytest.mark.parametrize(("rate_hz", "lengths"), [(50, {12, 13}), (20, {5}), (2, {1})])
def test_the_chunks_hold_every_frame_once(rate_hz, lengths):
    class Keeping(Method):
        def stream(self, latency_s):
            self.chunks = []
            return self

        def push(self, chunk):
            self.chunks.append(chunk)

    motion_m = np.random.default_rng(0).normal(0, 1e-3, (3 * rate_hz, 2))
    radar, method = Radar.from_motion(motion_m, rate_hz, 60e9), Keeping()
    follow_chunks(method, 2.0, ChunkFeed(radar, 2.0).reply)
    assert {chunk.frames for chunk in method.chunks} == lengths
    assert (np.concatenate([chunk.profiles for chunk in method.chunks]) == radar.profiles).all()
    assert (np.concatenate([chunk.motion_m for chunk in method.chunks]) == motion_m).all()


def test_a_latency_shorter_than_two_chunks_is_refused():
    with pytest.raises(InputError, match=r"0\.5 s or more"):
        Plan([], track="live[latency_s=0.1]")


def test_old_beats_cannot_be_taken_back_by_calling_them_unreadable(tmp_path):
    class Regretting(Method):
        name = "regretting"

        def beats(self, radar):
            return np.arange(0.5, radar.duration_s)

        def unreadable(self, radar):
            return []

        def stream(self, latency_s):
            self.frames = 0
            return self

        def push(self, chunk):
            self.frames += chunk.frames
            now_s = self.frames / chunk.rate_hz
            return None if now_s % 1 else LiveBeats([now_s - 0.5])

        def finish(self):
            return LiveBeats(unreadable=[(0, 60)])

    options = {"tasks": ["hrv"], "track": "live", "debug": True}
    [result] = run_toy(tmp_path, [Regretting], Toy(duration_s=60.0), **options).results
    outcomes, _ = read_saved(result.predictions)
    stretches = [each.output for label, each in outcomes.items() if label.startswith("unreadable")]
    assert stretches
    assert np.concatenate(stretches) == pytest.approx(np.tile([58, 60], (len(stretches), 1)))
    assert set(result.entry.scores["coverage_pct"]) == {100}
