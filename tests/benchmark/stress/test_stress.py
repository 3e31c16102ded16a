import csv
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from benchmark.cli import main
from benchmark.plugins.discovery import find_datasets
from benchmark.publishing.submit import submit
from benchmark.runner.planning.plan import Plan
from benchmark.stress import dataset, velocity
from benchmark.stress.axes import SWEEPS, choose_sweeps
from benchmark.stress.curves import run_stress
from benchmark.stress.dataset import Size, StressDataset
from benchmark.stress.figures import task_figure
from leaderboard.entries.store import read_stress
from leaderboard.entries.stress import Stress

PLUGIN = '''
import numpy as np
from benchmark import Claim, Method, Needs, Waveform, bandpass

class Acceleration(Method):
    name = "acceleration"
    claims = [Claim("stress", "velocity_snr_db", "=12")]

    def scg(self, radar):
        return -np.gradient(np.gradient(radar.displacement())) * radar.rate_hz**2

    def velocity(self, radar):
        """Lost frames are 1 % of this signal's power."""
        return Waveform(1.0 - radar.lost(), radar.rate_hz)

class Demanding(Method):
    name = "demanding"
    needs = Needs(antennas=99)

    def scg(self, radar):
        return radar.displacement()

    def velocity(self, radar):
        raise RuntimeError("no velocity today")
'''


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder, typical = tmp_path_factory.mktemp("stress"), dataset._typical
    (folder / "plugin.py").write_text(PLUGIN)
    options = ["--task", "scg", "--axis", "clock-drift", "--axis", "packet-loss", "--jobs", "1"]
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ending:
        patch.setitem(dataset.SIZES, "quick", Size(1, 6.0, 2, 6.0, 1))
        # A plain second derivative is to score well at rest, so that it has room to fall.
        patch.setattr(dataset, "_typical", lambda level: replace(typical(level), sensor_mismatch=0))
        main(["stress", *options, "--method", str(folder / "plugin.py"), "--out", str(folder)])
    assert ending.value.code == 1
    return folder


@pytest.fixture(scope="module")
def stress(out):
    return Stress.model_validate_json((out / "stress.json").read_bytes())


def means(stress, method, axis):
    return next(c.means for c in stress.curves if (c.method, c.axis) == (method, axis))


def test_drift_ruins_a_waveform_that_lost_packets_hardly_harm(stress):
    drift, loss = (means(stress, "acceleration", axis) for axis in ("clock-drift", "packet-loss"))
    assert drift[0] == loss[0] > 0.5
    assert drift[-1] < 0.2
    assert loss[-1] > 0.8 * loss[0]


def test_the_control_is_added_and_cannot_feel_the_radar(stress):
    assert len(set(means(stress, "mean-beat", "packet-loss"))) == 1


def test_losing_a_hundredth_of_a_signal_costs_20_db(stress):
    (result,) = stress.velocity
    assert (result.method, result.paper_db) == ("acceleration", "=12")
    assert result.mean_db == pytest.approx(20, abs=0.7)


def test_a_method_that_cannot_run_or_crashes_is_explained(stress, out):
    assert [(gap.method, "99" in gap.reason) for gap in stress.gaps] == [("demanding", True)]
    assert "no velocity today" in (out / "stress.log").read_text()


def test_the_table_and_figure_hold_the_curves(stress, out):
    with (out / "stress.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if r["method"] == "acceleration"]
    at_most_drift = [float(row["value"]) for row in rows if row["level"] == "10000.0"]
    assert np.mean(at_most_drift) == pytest.approx(means(stress, "acceleration", "clock-drift")[-1])
    assert (out / "stress-scg.png").read_bytes().startswith(b"\x89PNG")


def test_a_curve_with_a_level_missing_is_refused(stress):
    stored = stress.model_dump()
    stored["curves"][0]["values"] = stored["curves"][0]["values"][1:]
    with pytest.raises(ValidationError, match="a value for each level"):
        Stress.model_validate(stored)


def test_submitting_some_curves_loses_none_that_are_published(stress, tmp_path, tmp_path_factory):
    results = tmp_path_factory.mktemp("results")

    def submitted(**changes):
        (tmp_path / "stress.json").write_text(stress.model_copy(update=changes).model_dump_json())
        [(outcome, _)] = submit(tmp_path, results)
        return outcome, read_stress(results)

    assert submitted() == ("added", stress)
    own = tuple(curve for curve in stress.curves if curve.method == "acceleration")
    flat = tuple(c.model_copy(update={"values": ((0.5, 0.5),) * 4}) for c in own)
    outcome, merged = submitted(curves=flat, gaps=())
    assert (outcome, merged.cells) == ("merged", stress.cells)
    assert means(merged, "acceleration", "packet-loss") == (0.5,) * 4

    outcome, kept = submitted(curves=own, seed=1)
    assert outcome.startswith("left out")
    assert kept == merged
    later = stress.dataset_version + 1
    assert submitted(dataset_version=later)[1].dataset_version == later
    assert submitted()[1].dataset_version == later


def test_a_mistyped_axis_gets_the_nearest(tmp_path, capsys):
    with pytest.raises(SystemExit) as ending:
        main(["stress", "--axis", "distnce", "--out", str(tmp_path)])
    assert ending.value.code == 2
    assert "Did you mean 'distance'?" in capsys.readouterr().err


def test_nobody_tested_is_trained_on_under_another_name():
    recordings = StressDataset(SWEEPS, "paper")
    seeds = {item.subject: item.settings["seed"] for item in recordings.items()}
    (fold,) = recordings.folds(sorted(seeds), seed=0)
    assert not {seeds[name] for name in fold.training} & {seeds[name] for name in fold.test}
    assert len({seeds[name] for name in fold.test}) == recordings.size.test_people
    assert "stress" not in find_datasets()


def test_velocity_snr_is_a_ratio_of_powers():
    clean = np.sin(np.arange(100))
    assert velocity.snr_db(clean, 1.1 * clean) == pytest.approx(20)
    assert velocity.snr_db(clean, clean) == pytest.approx(velocity.LIMIT_DB)
    with pytest.raises(ValueError, match="zero throughout"):
        velocity.snr_db(0 * clean, clean)


@pytest.mark.usefixtures("only_controls")
def test_rhythm_has_curves_only_on_axes_with_irregular_intervals(tmp_path, monkeypatch):
    monkeypatch.setitem(dataset.SIZES, "quick", Size(1, 4.0, 1, 12.0, 1))
    sweeps = choose_sweeps(["pause", "clock-drift"])
    plan = Plan([], ["rhythm"], ["metronome"], "quick", jobs=1, cache=tmp_path)
    stress, failures = run_stress(sweeps, plan)
    (curve,) = stress.curves
    assert (curve.axis, curve.means, failures) == ("pause", (None, 150, 150, 150, 150), [])
    assert len(task_figure(stress, stress.tasks[0]).axes) == 1
