import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import precordia
from benchmark.captures.signs.tables import FILES
from benchmark.system.locations import PROJECT_ROOT
from tests.toy import write_plugin

RATE_HZ = 100.0
PULSES = """
class Pulses(Method):
    name = "pulses"
    def beats(self, radar):
        return radar.times_s[abs(radar.repaired().profiles[:, 0, 0]) > 1.5]
    def ecg(self, radar):
        return radar.times_s * 0 + 1
"""


@pytest.fixture
def capture(tmp_path, monkeypatch):
    """Two minutes with an early beat, 5 s of lost frames from 20 s, and a pause near 90 s."""
    monkeypatch.chdir(tmp_path)
    steps = np.random.default_rng(0).integers(76, 86, 140)
    steps[50:52] = 50, 110
    steps[110] = 400
    times_s = np.arange(12_000) / RATE_HZ
    echo = np.exp(2j * np.sin(2 * np.pi * 0.25 * times_s))
    echo[steps.cumsum()] *= 2
    echo[2000:2500] = echo[6000] = 0
    np.savez("capture.npz", iq=echo, rate_hz=RATE_HZ, carrier_hz=60e9)
    return steps.cumsum() / RATE_HZ


@pytest.fixture
def method(tmp_path):
    return write_plugin(tmp_path, PULSES)


def test_python_returns_the_tables_that_the_command_writes(capture, method, cli):
    assert cli("predict", "capture.npz", "--method", method, "--out", "o")[0] == 0
    vitals = precordia.predict(precordia.read_radar("capture.npz"), method, outputs="all")
    names = {name: f"{name}.csv" for name in ("beats", "breathing", "unreadable", "ecg")}
    for table, name in (FILES | names).items():
        pd.testing.assert_frame_equal(getattr(vitals, table), pd.read_csv(Path("o", name)))
    assert repr(vitals).startswith("Not checked: pulses") and len(vitals.plot().axes) == 6

    # The one lost frame at 60 s is no gap, and the five lost seconds are no pause.
    assert vitals.unreadable.to_numpy().tolist() == [[20, 25]]
    assert vitals.pauses.to_numpy().tolist() == [capture[109:111].tolist()]
    assert sorted(vitals.intervals.interval_ms)[-2:] == [1100, 4000]
    blank_s = vitals.ecg.time_s[vitals.ecg.ecg.isna() & (vitals.ecg.time_s > 30)]
    assert [blank_s.min(), blank_s.max()] == pytest.approx(
        np.add(capture[109:111], [0.6, -0.3]), abs=0.02
    )


@pytest.mark.filterwarnings("ignore")
def test_the_guides_example_gives_our_hrv_through_neurokit2(capture, method):
    pytest.importorskip("neurokit2")
    guide = (PROJECT_ROOT / "docs/own-data.md").read_text(encoding="utf-8")
    [code] = [code for code in re.findall(r"(?s)```python\n(.*?)```", guide) if "neurokit2" in code]
    vitals = precordia.predict("capture.npz", method)
    exec(code, names := {"vitals": vitals})
    ours, theirs = vitals.hrv.iloc[0], names["result"].iloc[0]
    assert ours.coverage_pct < 90, "the minute holds a gap and an early beat"
    assert theirs["HRV_RMSSD"] == pytest.approx(ours.rmssd_ms, abs=0.05)
    assert theirs["HRV_SDNN"] == pytest.approx(ours.sdnn_ms, abs=0.05)


UNEVEN = np.array([0.75, 2, 3.25, 4, 5, 5.75, 7, 8.5, 9.25, 10, 11, 12.5, 13.25, 14])


class Early(precordia.Method):
    name = "early"

    def beats(self, radar):
        return UNEVEN - 0.2

    def unreadable(self, radar):
        return [[0, 0.5], [4.7, 4.9]]


def test_a_methods_gaps_move_with_its_beats_when_it_is_calibrated(tmp_path):
    radar = precordia.Radar.from_motion(1e-3 * np.sin(np.arange(400) / 10), 20, 60e9)
    pd.DataFrame({"time_s": UNEVEN}).to_csv(marks := tmp_path / "r.csv", index=False)
    vitals = precordia.predict(radar, Early(), calibrate=marks, trust_reference=True)
    assert vitals.unreadable.to_numpy() == pytest.approx(np.array([[0, 0.7], [4.9, 5.1]]))
    assert vitals.beats.time_s.tolist() == UNEVEN[UNEVEN != 5].tolist() and vitals.pauses.empty


def test_a_method_with_only_a_rate_gives_empty_tables_and_a_fault_is_raised():
    class Rate(precordia.Method):
        name = "rate"
        bpm: float = 61.0

        def heart_rate(self, radar):
            return 61.0**2 / self.bpm

    radar = precordia.Radar.from_motion(1e-3 * np.sin(np.arange(400) / 10), 20, 60e9)
    vitals = precordia.predict(radar, Rate)
    assert vitals.record.heart_rate_bpm == 61 and vitals.beats.empty and vitals.intervals.empty
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        precordia.predict(radar, Rate(bpm=0.0))
    with pytest.raises(precordia.InputError, match="only with a file"):
        precordia.predict(radar, Rate, rate_hz=20)
    with pytest.raises(precordia.InputError, match="of type ndarray"):
        precordia.predict(np.zeros(3))
