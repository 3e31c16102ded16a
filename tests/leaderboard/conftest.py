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


@pytest.fixture(scope="session")
def tracks(made_entry):
    """Six real people in each track, with our own model, a paper, a vendor's chip and a control."""
    lab = {"name": "lab", "tier": "real", "credit": "Lent by a lab.", "licence": "none stated"}
    calibrated = lab | {"name": "lab+calibrated", "track": "calibrated"}
    transfer = lab | {"name": "lab+from-toy", "track": "transfer", "trained_on": "toy"}
    ours, chip = {"ours": True}, {"needs": ["the radar's own estimate"]}
    claims = {"claims": [{"task": "beats", "metric": "error_ms", "value": "5-7"}]}
    hardness = np.arange(6.0)
    return [
        made_entry("net", 20 + hardness, card=ours, data=lab, seed_means=(21.5, 22.5, 23.5)),
        made_entry("paper", 40 + hardness, "paper", claims, lab),
        made_entry("chip", 60 + hardness, card=chip, data=lab),
        made_entry("net", 5 + hardness, card=ours, data=calibrated),
        made_entry("paper", 10 + hardness, "paper", claims, calibrated),
        made_entry("net", 50 + hardness, card=ours, data=transfer),
        made_entry(
            "paper", (), "paper", claims, transfer, reason="its network is tied to 12 antennas"
        ),
        *(
            made_entry("guess", 99.6 + hardness, "control", data=d)
            for d in (lab, calibrated, transfer)
        ),
    ]
