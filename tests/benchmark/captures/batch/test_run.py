from pathlib import Path

import numpy as np
import pandas as pd

from benchmark.captures.batch import run
from benchmark.formats.reference_signals.plain_tables import write_times
from benchmark.runner.processes.preload import NUMERICAL
from tests.toy import write_plugin

STEADY = """
class Mine(Method):
    name = "mine"
    def beats(self, radar):
        if radar.duration_s < 15:
            import os; os._exit(3)
        return [60 / radar.duration_s * beat for beat in range(100)]
"""


def test_bad_files_are_listed_and_the_rest_go_on(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(run, "LIBRARIES", NUMERICAL)
    Path("=lab/day2").mkdir(parents=True)
    for name, seconds in (("a", 60), ("day2/a", 75), ("crash", 12)):
        motion_m = 2e-3 * np.sin(2 * np.pi * 0.25 * np.arange(20 * seconds) / 20)
        np.savez(f"=lab/{name}.npz", motion_m=motion_m, rate_hz=20.0, carrier_hz=60e9)
    Path("=lab/broken.csv").write_text("time_s,i\n" + "".join(f"{n / 20},1\n" for n in range(50)))
    Path("=lab/notes.txt").write_text("She sat still.")
    write_times(np.arange(1, 20, 0.8), Path("=lab/polar.csv"))
    method = write_plugin(tmp_path, STEADY)
    arguments = ("--method", method, "--out", "o", "--outputs", "hrv,breathing", "--jobs", 2)
    status, output, errors = cli("predict", "=lab", *arguments)
    rows = pd.read_csv("o/summary.csv")
    assert status == 1 and "2 ok (0 with warnings), 2 failed and 2 skipped" in output
    assert "broken.csv" in errors and "exited with status 3" in errors
    assert rows.status.tolist() == ["ok", "failed", "failed", "ok", "skipped", "skipped"]
    good = rows[rows.status == "ok"]
    assert good.folder.tolist() == ["'=lab_a/", "day2_a/"], "a spreadsheet must not see a formula"
    assert good.heart_rate_bpm.tolist() == [60, 75]
    assert np.allclose(good.breaths_per_min, 15, atol=0.2)
    assert {path.parent.name for path in Path("o").glob("*/hrv.csv")} == {"=lab_a", "day2_a"}


def test_a_mistake_that_concerns_every_capture_is_reported_once(cli):
    for mistake in (("--outputs", "eeg"), ("--calibrate", "ecg.csv")):
        status, _, errors = cli("predict", "a.csv", "b.csv", *mistake)
        assert (status, errors.count("error:"), Path("runs").exists()) == (2, 1, False)
