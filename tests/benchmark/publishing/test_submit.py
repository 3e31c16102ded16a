import pytest

from benchmark.publishing.submit import submit
from leaderboard.entries.entry import Entry
from leaderboard.entries.store import entry_bytes, entry_files, read_entry

pytestmark = pytest.mark.usefixtures("only_controls")


def outside_entry(task, licence):
    metric = {"name": "score", "unit": "", "better": "higher", "definition": ""}
    excerpt = {"subject": "a", "role": "median", "style": "waveform", "x_range": (0, 1)}
    excerpt |= {"x_label": "", "y_label": "", "reference": {}, "prediction": {}}
    dataset = {"name": "lab", "version": 1, "tier": "real", "summary": "", "fingerprint": ""}
    return Entry(
        task={"name": task, "version": 1, "title": "", "summary": "", "metrics": [metric]},
        dataset=dataset | {"subjects": ["a"], "recordings": 1, "duration_s": 9, "licence": licence},
        method={"name": "outsider", "kind": "baseline", "summary": "", "source_hash": ""},
        profile="standard",
        seed=0,
        status="scored",
        subjects=["a"],
        scores={"score": [1]},
        samples={"excerpts": [excerpt]},
    )


@pytest.mark.parametrize(
    ("task", "licence", "excerpts", "saved"),
    [("ecg", "CC BY 4.0", 1, 1), ("ecg", "none stated", 0, 0), ("beats", "none stated", 0, 1)],
)
def test_no_waveform_of_a_dataset_without_a_licence_is_submitted(
    tmp_path, task, licence, excerpts, saved
):
    run, results = tmp_path / "run", tmp_path / "results"
    run.mkdir()
    (run / "outsider.json").write_bytes(entry_bytes(outside_entry(task, licence)))
    (run / "outsider.predictions.npz").write_bytes(b"outputs")
    outcomes = submit(run, results)
    (path,) = entry_files(results)
    assert len(read_entry(path).samples.excerpts) == excerpts
    assert len(list(results.rglob("*.npz"))) == saved
    assert any("no licence" in outcome for outcome, _ in outcomes) == (not saved)
