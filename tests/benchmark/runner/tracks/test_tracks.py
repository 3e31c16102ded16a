import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from benchmark import InputError
from tests.toy import ECHO_DELAY_S, Toy, by_name, notes, run_toy, write_plugin, write_toy_folder

pytestmark = pytest.mark.usefixtures("only_controls")

SPY = """
import json

class Spy(Method):
    name = "spy"
    remembered = []
    calibrations = 0
    def fit(self, recordings):
        note(json.dumps({"fit": [r.subject for r in recordings]}))
    def calibrate(self, recording):
        self.calibrations += 1
        self.remembered.append(recording.subject)
        ends = [recording.beats.max(), recording.ecg.times_s.max(), recording.radar.times_s.max()]
        note(json.dumps({"last_s": max(ends), "ecg_s": recording.ecg.duration_s}))
    def beats(self, radar):
        note(json.dumps({"seen": self.remembered, "calibrations": self.calibrations}))
        return true_beats(radar)
"""

PLAIN = """
class Plain(Method):
    name = "plain"
    def fit(self, recordings):
        note(len(recordings))
    def beats(self, radar):
        return true_beats(radar)
    def ecg(self, radar):
        return np.abs(radar.profiles[:, 0, 0])
"""


class Fitted(Toy):
    """Each person's reference is off by another amount."""

    def load(self, item):
        recording, off_s = super().load(item), 0.06 * (int(item.subject[-1]) - 3)
        ecg = replace(recording.ecg, start_s=off_s)
        return replace(recording, ecg=ecg, beats=recording.beats + off_s, clock="fitted")


@pytest.mark.parametrize("forks", [True, False])
def test_a_method_meets_only_the_first_30_s_of_one_test_subject(tmp_path, monkeypatch, forks):
    monkeypatch.setattr("benchmark.runner.execution.local.CAN_FORK", forks)
    plugin, data = write_plugin(tmp_path, SPY), Toy(seeds=(1, 2, 3, 4), duration_s=50)
    done = run_toy(tmp_path, [plugin], data, track="calibrated", tasks=["beats"])
    seen = [json.loads(line) for line in notes(tmp_path)]
    assert [line["fit"] for line in seen if "fit" in line] == [["person-0", "person-1"]]
    calibrations = [line for line in seen if "last_s" in line]
    assert len(calibrations) == 2
    assert all(29.9 < line["last_s"] < 30 and line["ecg_s"] == 30 for line in calibrations)
    known = {(*line["seen"], line["calibrations"]) for line in seen if "seen" in line}
    assert known == {("person-2", 1), ("person-3", 1)}
    entry = by_name(done)["spy"]
    assert (entry.dataset.name, entry.dataset.base_name) == ("toy+calibrated", "toy")
    assert entry.dataset.duration_s == 4 * (50 - 35)
    assert min(entry.scores["f1"]) > 0.95


def test_only_calibration_lets_an_ecg_be_ranked_on_a_fitted_clock(tmp_path):
    plugin, data = [write_plugin(tmp_path, PLAIN)], Fitted(duration_s=45)
    with pytest.raises(InputError, match="--track calibrated"):
        run_toy(tmp_path, plugin, data, tasks=["ecg"])
    unseen = run_toy(tmp_path, plugin, data)
    assert {entry.task.name for entry in unseen.entries} == {"beats", "rate"}
    calibrated = run_toy(tmp_path, plugin, data, track="calibrated", tasks=["ecg"])
    entry = by_name(calibrated, "ecg")["plain"]
    assert min(entry.scores["correlation"]) > 0.97
    assert entry.reports["delay_ms"] == pytest.approx(1000 * ECHO_DELAY_S, abs=10)
    assert notes(tmp_path) == ["2"], "the tracks share a fit"


def test_a_recording_too_short_to_calibrate_on_is_listed(tmp_path):
    class Uneven(Toy):
        def items(self):
            *others, last = super().items()
            return [*others, replace(last, settings={"seed": 9, "duration_s": 20})]

    plugin = [write_plugin(tmp_path, PLAIN)]
    done = run_toy(tmp_path, plugin, Uneven(duration_s=45), track="calibrated", tasks=["beats"])
    entry = by_name(done)["plain"]
    assert entry.subjects == ("person-2", "person-3")
    assert entry.dataset.left_out == {"person-4": "its 20.0 s are too short to calibrate on"}
    with pytest.raises(InputError, match="too short to calibrate on"):
        run_toy(tmp_path, plugin, track="calibrated")


def test_transfer_trains_on_all_of_one_set_and_tests_all_of_the_other(tmp_path):
    plugin = [write_plugin(tmp_path, PLAIN)]
    sources = [Toy(seeds=seeds, name="lab") for seeds in [(1, 2, 3), (1, 2, 4)]]
    one, other = (
        by_name(run_toy(tmp_path, plugin, train_on=source, tasks=["beats"]))["plain"]
        for source in sources
    )
    assert notes(tmp_path) == ["3", "3"]
    assert (one.dataset.name, one.dataset.track) == ("toy+from-lab", "transfer")
    assert len(one.subjects) == 5
    assert min(one.scores["f1"]) > 0.9
    assert one.dataset.fingerprint != other.dataset.fingerprint


def test_transfer_refuses_a_subject_who_is_in_both_sets(tmp_path, cli):
    with pytest.raises(InputError, match="share the subjects 'person-4'"):
        run_toy(tmp_path, ["metronome"], train_on=Toy(seeds=(71005,), name="lab"))
    one, other = (write_toy_folder(tmp_path / name) for name in "ab")
    status, _, errors = cli("run", "--data", one, "--train-data", other)
    assert status == 2
    assert "'person-0', 'person-1'" in errors


def test_seeds_are_averaged_within_a_subject_on_the_same_folds(tmp_path):
    body = """
    class Seeded(Method):
        name = "seeded"
        def fit(self, recordings):
            note(f"{self.seed} {[r.subject for r in recordings]}")
        def heart_rate(self, radar):
            return 100.0 + 10 * self.seed
    """
    plugin = [write_plugin(tmp_path, body)]
    single = by_name(run_toy(tmp_path, plugin), "rate")["seeded"]
    repeated = by_name(run_toy(tmp_path, plugin, repeats=3), "rate")["seeded"]
    assert notes(tmp_path) == [f"{seed} ['person-0', 'person-1']" for seed in range(3)]
    errors = np.array(single.scores["heart_rate_error_bpm"])
    assert repeated.scores["heart_rate_error_bpm"] == pytest.approx(errors + 10, abs=1e-3)
    assert repeated.seed_means == pytest.approx(errors.mean() + np.array([0, 10, 20]), abs=1e-3)
    assert single.seed_means == ()


def test_the_chips_estimate_reaches_no_method_but_the_vendors(tmp_path, monkeypatch):
    from benchmark.plugins.discovery import Source

    class Logged(Toy):
        def on_chip_rate_bpm(self, item):
            return 73.125

    body = """
    class Asks(Method):
        name = "asks"
        needs = Needs(on_chip_rate=True)
        def heart_rate(self, radar, on_chip_bpm):
            return on_chip_bpm

    class Looks(Method):
        name = "looks"
        def fit(self, recordings):
            note(recordings)
        def heart_rate(self, *given):
            note(given)
            return 70.0
    """
    sources = [Source("methods.ti_on_chip")]
    monkeypatch.setattr("benchmark.runner.planning.catalogue.method_sources", lambda: sources)
    done = by_name(
        run_toy(tmp_path, ["ti-on-chip", write_plugin(tmp_path, body)], Logged()), "rate"
    )
    assert [done[name].status for name in done] == ["unsupported", "scored", "scored"]
    assert "73.125" not in "".join(notes(tmp_path))
    assert by_name(run_toy(tmp_path, ["ti-on-chip"]), "rate")["ti-on-chip"].status == "unsupported"


def test_an_unreadable_dataset_spares_the_others(tmp_path, cli):
    good, bad = (write_toy_folder(tmp_path / name) for name in ("good", "bad"))
    (bad / "1.csv").write_text("no radar")
    status, _, errors = cli("run", "--data", bad, "--data", good, "--task", "beats")
    assert status == 1
    assert "failed: bad: not scored" in errors
    assert "beats,good," in (tmp_path / "runs/latest/scores.csv").read_text()


def test_the_released_track_data_still_names_a_board():
    from benchmark.runner.planning.tracks import TrackData

    assert TrackData().label("sim") == "sim"
    assert TrackData("transfer", [], "vsd").label("sim") == "sim+from-vsd"


def test_several_training_sets_train_together_in_any_order(tmp_path):
    body = """
    class Lists(Method):
        name = "lists"
        def fit(self, recordings):
            note(" ".join(r.subject for r in recordings))
        def beats(self, radar):
            return true_beats(radar)
    """
    plugin = [write_plugin(tmp_path, body)]
    sets = [Toy(seeds=(1, 2), name="b"), Toy(seeds=(3,), name="a")]
    one, other = (
        by_name(run_toy(tmp_path, plugin, train_on=order, tasks=["beats"]))["lists"]
        for order in (sets, sets[::-1])
    )
    assert notes(tmp_path) == ["a/person-0 b/person-0 b/person-1"]
    assert one == other
    assert (one.dataset.name, one.dataset.base_name) == ("toy+from-a+b", "toy")
    assert one.reports["delay_ms"] == pytest.approx(1000 * ECHO_DELAY_S, abs=10)
    with pytest.raises(InputError, match="b and toy share the subjects 'person-4'"):
        run_toy(tmp_path, plugin, train_on=[sets[1], Toy(seeds=(71005,), name="b")])


def test_each_training_option_counts_on_the_command_line_and_in_verify(tmp_path, cli):
    whole = write_toy_folder(tmp_path / "all", subjects=3)
    header, *rows = (whole / "recordings.csv").read_text().splitlines()
    for name, row in zip("xyz", rows, strict=True):
        shutil.copytree(whole, tmp_path / name)
        (tmp_path / name / "recordings.csv").write_text(f"{header}\n{row}")
    data = ("--data", "z", "--train-data", "x", "--train-data", "y", "--jobs", 1)
    status, _, errors = cli("run", "--method", "metronome", "--task", "beats", *data)
    assert (status, "times" in errors) == (0, False)
    [entry] = (tmp_path / "runs/latest/entries").rglob("*.json")
    assert json.loads(entry.read_text())["dataset"]["name"] == "z+from-x+y"
    assert cli("verify", entry, *data)[0] == 0
    assert "made on the folder 'y'" in cli("verify", entry, *data[:4])[2]


def test_a_task_that_a_method_could_enter_says_why_it_is_skipped(tmp_path):
    plugin = [write_plugin(tmp_path, PLAIN + "    scg = ecg\n")]
    assert list(map(str, run_toy(tmp_path, plugin, Fitted()).skipped)) == [
        "skipped ecg on toy: the clock is fitted, so the absolute delay is not known. "
        "Use --track calibrated.",
        "skipped hrv on toy: no test recording has a minute in which normal intervals fill 45 s. "
        "Recordings may be longer with --profile standard.",
        "skipped rhythm on toy: it needs 5 test subjects with 10 irregular intervals each, and "
        "this data has 0; sim-rhythms and replay-vhd have enough.",
        "skipped scg on toy: no recording has an SCG.",
    ]
