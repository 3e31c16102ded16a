import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmark.simulation import simulate
from benchmark.simulation.sensor.rigs import DEFAULT_RIG, IWR1443
from benchmark.streaming.stream import Stream
from methods.precordia_net import PrecordiaNet
from tasks.metrics.matching import f1

TIMED = """
import sys, time
import numpy as np
from benchmark import Radar
from methods.precordia_net import PrecordiaNet

saved = np.load(sys.argv[1])
rate_hz, carrier_hz = saved["settings"]
radar = Radar(saved["profiles"], rate_hz, carrier_hz, saved["ranges_m"], saved["antennas_m"])
seconds = []
for _ in range(5):
    start = time.process_time()
    PrecordiaNet().beats(radar)
    seconds.append(time.process_time() - start)
print(min(seconds))
"""


def seconds_in(checkout, saved):
    options = {"cwd": checkout, "env": os.environ | {"PYTHONPATH": str(checkout)}}
    return float(subprocess.check_output([sys.executable, "-c", TIMED, saved], **options))


@pytest.mark.parametrize("rig", [DEFAULT_RIG, IWR1443], ids=["default rig", "one range bin"])
def test_a_minute_beside_the_release(benchmark, record, second_release, tmp_path, rig, request):
    radar, saved = simulate(10_101, 60.0, rig).radar, tmp_path / "radar.npz"
    arrays = {name: getattr(radar, name) for name in ("profiles", "ranges_m", "antennas_m")}
    np.savez(saved, settings=[radar.rate_hz, radar.carrier_hz], **arrays)
    ours_s = benchmark.pedantic(seconds_in, (Path(__file__).parents[1], saved))
    ratio = seconds_in(second_release, saved) / ours_s
    record(f"precordia-net, {request.node.callspec.id}", "release e3ccde6", ratio, "0.8")


@pytest.mark.parametrize("duration_s", [60.0, 600.0])
def test_beats_from_the_default_rig_with_the_front_end(timed, record, duration_s):
    recording, method = simulate(10_101, duration_s), PrecordiaNet()
    beats, seconds = timed(lambda: method.beats(recording.radar))
    record(f"precordia-net, {duration_s:g} s", "real time", duration_s / seconds, "100")
    assert f1(recording.beats, beats) > 0.97


@pytest.mark.parametrize("rig", [DEFAULT_RIG, IWR1443], ids=["default rig", "one range bin"])
def test_streaming_at_a_latency_of_two_seconds(timed, record, rig, request):
    recording = simulate(10_101, 180.0, rig)
    chunks = [recording.radar.crop(s, s + 0.25) for s in np.arange(0, 180, 0.25)]

    def streamed():
        stream = Stream(PrecordiaNet(), latency_s=2.0)
        return np.concatenate([*map(stream.push, chunks), stream.finish()])

    beats, seconds = timed(streamed, rounds=2)
    record(f"precordia-net live, {request.node.callspec.id}", "real time", 180 / seconds, "50")
    offline = PrecordiaNet().beats(recording.radar)
    assert f1(recording.beats, beats) > 0.85 * f1(recording.beats, offline)
