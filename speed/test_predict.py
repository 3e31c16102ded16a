"""A night through `predict`, by the wall clock: leave the machine idle."""

import numpy as np
import pytest

from benchmark.formats.limits import TABLE_BYTES
from benchmark.simulation import EASY, Rig, simulate
from speed.processes import watch
from tests.toy import command

RATE_HZ, PIECE_S = 50.0, 240


def night(folder, hours):
    """Range profiles of 4 antennas and 4 bins: four simulated minutes, over and over."""
    rig = Rig(rate_hz=RATE_HZ, range_bins=4, antennas=((0, 0), (1, 0), (2, 0), (3, 0)))
    radar, repeats = simulate(1, PIECE_S, rig, EASY).radar, round(3600 * hours / PIECE_S)
    np.savez(
        path := folder / f"{hours}h.npz",
        profiles=np.tile(radar.profiles, (repeats, 1, 1)),
        rate_hz=RATE_HZ,
        carrier_ghz=radar.carrier_hz / 1e9,
        ranges_m=radar.ranges_m,
        antennas_m=radar.antennas_m,
    )
    return path


def test_eight_hours_against_one(benchmark, record, tmp_path):
    def predict(hours):
        arguments = ("predict", night(tmp_path, hours), "--method", "precordia-net", "--out", "out")
        seconds, most_mb = watch(command(*arguments), tmp_path / "cache", tmp_path)
        return seconds, most_mb, len(np.loadtxt(tmp_path / "out/beats.csv", str, skiprows=1))

    hour_s, _, hour_beats = predict(1)
    night_s, night_mb, night_beats = benchmark.pedantic(predict, [8])
    assert hour_beats > 2000 and night_beats == pytest.approx(8 * hour_beats, rel=0.02)
    record(f"time of predict, 8 h ({night_s:.0f} s)", "1 h", night_s / hour_s, "at most 8")
    largest = max(path.stat().st_size for path in (tmp_path / "out").iterdir())
    assert largest < TABLE_BYTES, "every table of a night must be readable again"
    record(f"memory of predict, 8 h ({night_mb:.0f} MB)", "its 1 GB budget", 1000 / night_mb, "1")
