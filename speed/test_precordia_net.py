import pytest

from benchmark.simulation import simulate
from methods.precordia_net import PrecordiaNet
from tasks.metrics.matching import f1


@pytest.mark.parametrize("duration_s", [60.0, 600.0])
def test_beats_from_the_default_rig_with_the_front_end(timed, record, duration_s):
    recording, method = simulate(10_101, duration_s), PrecordiaNet()
    beats, seconds = timed(lambda: method.beats(recording.radar))
    record(f"precordia-net, {duration_s:g} s", "real time", duration_s / seconds, "100")
    assert f1(recording.beats, beats) > 0.97
