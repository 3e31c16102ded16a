import csv
import json

import pytest

from tests.toy import write_plugin, write_toy_folder

pytestmark = pytest.mark.usefixtures("only_controls")


def test_a_failing_method_gives_status_1_and_the_others_results(tmp_path, cli):
    body = """
    class Bad(Method):
        name = "bad"
        def beats(self, radar):
            raise RuntimeError("out of ideas in " + os.fsdecode(b"caf\\xe9.bin"))
    """
    data = write_toy_folder(tmp_path / "my lab")
    status, output, errors = cli("run", "--data", data, "--method", write_plugin(tmp_path, body))
    out = tmp_path / "runs/latest"
    assert status == 1
    assert "out of ideas" in errors
    assert "RuntimeError: out of ideas" in (out / "logs/bad.log").read_text()
    assert "metronome" in output
    assert "metronome" in (out / "leaderboard/index.html").read_text(encoding="utf-8")
    with (out / "scores.csv").open() as file:
        header, *rows = csv.reader(file)
    assert header == ["task", "dataset", "method", "subject", "metric", "value"]
    assert {tuple(row[:3]) for row in rows} == {("beats", "my lab", "metronome")}

    assert cli("submit", out, "--results", tmp_path / "results", "--allow-failures")[0] == 0
    assert [path.name for path in (tmp_path / "results").rglob("*.json")] == ["metronome.json"]
    assert cli("leaderboard", "--results", "results", "--out", "page")[0] == 0
    assert (tmp_path / "page/scores.csv").read_bytes() == (out / "scores.csv").read_bytes()


def test_a_newcomer_stands_beside_the_published_entries(tmp_path, cli, monkeypatch):
    body = """
    class Mine(Method):
        name = "{}"
        def beats(self, radar):
            return true_beats(radar)[::{}]
    """
    monkeypatch.setattr("benchmark.publishing.run_folder.PUBLISHED", tmp_path / "results")
    run = ["run", "--data", write_toy_folder(tmp_path / "lab"), "--method"]
    assert cli(*run, write_plugin(tmp_path, body.format("veteran", 1), "old"))[0] == 0
    assert cli("submit", "runs/latest", "--results", "results", "--vouch")[0] == 0

    broken = ["--method", write_plugin(tmp_path, "import no_such_library", "broken")]
    newcomer = write_plugin(tmp_path, body.format("newcomer", 2))
    status, output, _ = cli(*run, newcomer, *broken, "--full")
    page = (tmp_path / "runs/latest/leaderboard/index.html").read_text(encoding="utf-8")
    assert status == 1
    assert "newcomer ranks 2 of 2 in beats on lab" in output
    assert 'data-method="veteran"' in page
    assert "broken.py has no scores" in page
    assert "veteran" not in (tmp_path / "runs/latest/scores.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "metronom"], "Did you mean 'metronome'?"),
        (["--task", "beat"], "Did you mean 'beats'?"),
        (["--dataset", "replay_vhd"], "Did you mean 'replay-vhd'?"),
        (["--profile", "standart"], "Did you mean 'standard'?"),
        (["--method", "absent.py"], "absent.py does not exist"),
        (["--data", "nowhere"], "nowhere"),
        (["--data", "lab", "--task", "scg"], "lab has no scg reference"),
        (["--data", "lab", "--method", "zero-offset"], "nothing to score"),
        (["--data", "lab", "--data", "old/lab"], "has the name of another dataset"),
        (["--out", "lab/recordings.csv"], "is in the way"),
    ],
)
def test_bad_usage_gives_status_2_and_one_message(tmp_path, cli, arguments, message):
    write_toy_folder(tmp_path / "lab")
    status, output, errors = cli("run", *arguments)
    assert (status, output) == (2, "")
    assert errors.count("error:") == 1
    assert message in errors


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("recordings.csv", ""),
        ("recordings.csv", "subject,radar,carrier_ghz,beats\n"),
        ("0.csv", "time_s,i,q\n" + "".join(f"{k / 50},nan,nan\n" for k in range(600))),
        ("0.csv", None),
    ],
    ids=["empty manifest", "header alone", "NaNs", "missing file"],
)
def test_a_bad_folder_gives_status_2_and_names_the_file(tmp_path, cli, name, content):
    path = write_toy_folder(tmp_path / "lab") / name
    path.unlink() if content is None else path.write_text(content)
    status, _, errors = cli("run", "--data", "lab")
    assert status == 2
    assert name in errors


def test_list_prints_json_and_nothing_else(cli):
    listed = json.loads(cli("list", "--json")[1])
    assert {task["name"] for task in listed["tasks"]} == {
        "scg",
        "fiducials",
        "ecg",
        "beats",
        "rate",
        "hrv",
        "rhythm",
        "sync",
    }
    assert "sim" in [dataset["name"] for dataset in listed["datasets"]]
    metronome = next(method for method in listed["methods"] if method["name"] == "metronome")
    assert (metronome["kind"], metronome["tasks"]) == ("control", ["beats", "fiducials", "rhythm"])


def test_score_subtracts_no_delay(tmp_path, cli):
    (tmp_path / "true.csv").write_text("time_s\n1\n2\n3\n4\n")
    (tmp_path / "late.csv").write_text("time_s\n1.3\n2.3\n3.3\n4.3\n")
    (tmp_path / "near.csv").write_text("time_s\n1\n2.03\n3\n4\n")
    late, near = (
        json.loads(
            cli(
                "score",
                "--task",
                "beats",
                "--reference",
                "true.csv",
                "--prediction",
                name,
                "--json",
            )[1]
        )
        for name in ("late.csv", "near.csv")
    )
    assert late["f1"] == 0
    assert near["interval_error_ms"] == pytest.approx((30 + 30 + 0) / 3)


def test_a_gap_in_a_file_is_reported_again_by_a_run_from_the_cache(tmp_path, cli):
    path = write_toy_folder(tmp_path / "lab", subjects=1) / "0.csv"
    lines = path.read_text().splitlines()
    path.write_text("\n".join(lines[:100] + lines[110:]))
    for _ in range(2):
        status, _, errors = cli("run", "--data", "lab", "--method", "metronome")
        assert status == 0
        assert f"warning: {path}" in errors
