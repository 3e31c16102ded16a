import numpy as np
import pytest

from leaderboard.entries.cards import DatasetCard, MethodCard, Metric, TaskCard
from leaderboard.entries.entry import Entry

METRICS = (
    Metric(name="error_ms", unit="ms", better="lower", definition="How far off.", ranks=True),
    Metric(name="ao_score", unit="", better="higher", definition="One point's.", ranks=True),
    Metric(name="f1", unit="", better="higher", definition="Found and true."),
)


@pytest.fixture(scope="session")
def made_entry():
    """`made_entry(name, errors)` on a made-up task. `card` and `data` change those cards."""

    def make(name, errors=(), kind="baseline", card=None, data=None, more=None, **fields):
        subjects = tuple(f"s{index:02}" for index in range(len(errors)))
        scores = {"error_ms": errors, **(more or {})} if len(errors) else {}
        dataset = {"name": "toy", "version": 1, "tier": "sim", "summary": "", "fingerprint": "f"}
        method = {"name": name, "kind": kind, "summary": "It guesses.", "source_hash": "old"}
        defaults = {
            "task": TaskCard(name="beats", version=1, title="Beats", summary="", metrics=METRICS),
            "dataset": DatasetCard(
                **dataset | (data or {}), subjects=subjects, recordings=9, duration_s=60
            ),
            "method": MethodCard(**method | (card or {})),
            "profile": "standard",
            "seed": 0,
            "status": "scored" if scores else "unsupported",
            "subjects": subjects,
            "scores": {metric: list(values) for metric, values in scores.items()},
        }
        return Entry(**defaults | fields)

    return make


@pytest.fixture(scope="session")
def field(made_entry):
    """Twelve subjects; two equal leaders, a clear third, a useless method and the unranked."""
    hardness, wobble = np.linspace(0, 22, 12), np.resize([1.0, -1.0], 12)
    return [
        made_entry("twin-a", 10 + hardness + wobble, more={"f1": [0.8] * 12}),
        made_entry("twin-b", 10.2 + hardness - wobble, "paper", more={"f1": [0.9] * 12}),
        made_entry("third", 30 + hardness, more={"f1": [0.95] * 12}),
        made_entry("useless", 99.9 + hardness + wobble),
        made_entry("guess", 100 + hardness, "control"),
        made_entry("told", hardness, "oracle"),
        made_entry("needy", kind="paper", reason="needs 4 antennas"),
    ]
