"""Writes a dataset, with its folds, as a `--data` folder that any language can read."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy.io import savemat

from benchmark.datasets.base import Dataset
from benchmark.datasets.exported import write_references
from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.exchange.layout import MANIFEST, ORIGIN, Origin, recording_ids
from benchmark.plugins.discovery import find_tasks
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_KINDS, Waveform
from benchmark.runner.caching.recordings import Stored
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.plan import Plan
from benchmark.runner.planning.protocol import Evaluation
from benchmark.runner.run import prepare_evaluations
from benchmark.runner.scoring.method_run import dataset_card
from benchmark.system.files import scratch_folder
from benchmark.system.output_folder import OutputFolder

Format: TypeAlias = Literal["npz", "mat"]

COLUMNS = (
    *("recording", "subject", "fold", "radar", *REFERENCE_KINDS),
    *("carrier_ghz", "offset_s", "clock", "tier", "verbatim"),
)


def export(dataset: Dataset, out: Path, kind: Format = "npz", seed: int = 0) -> int:
    """Export `dataset` and return its number of recordings. Only an earlier export is replaced."""
    folder = OutputFolder(out, "export")
    folder.reserve([MANIFEST, ORIGIN])
    plan = Plan([dataset], profile=dataset.profile, seed=seed)
    out.mkdir(parents=True, exist_ok=True)
    # Files are staged in `out`, because the system's temporary folder may be small.
    with Display() as display, scratch_folder(out) as staged:
        evaluations = prepare_evaluations(dataset, list(find_tasks().values()), plan, display)
        first, rows = evaluations[0], []
        ids = recording_ids([recording.name for recording in first.recordings])
        folds = _test_folds(first)
        with display.counter(f"Writing {dataset.name}", len(ids)) as advance:
            for stored in first.recordings:
                row = _write_recording(staged, ids[stored.name], stored, evaluations, kind)
                rows.append(row | {"fold": folds.get(stored.subject, ""), "tier": dataset.tier})
                advance()
        files = {p.relative_to(staged).as_posix(): p for p in staged.rglob("*") if p.is_file()}
        folder.write({**files, ORIGIN: _origin(first, seed), MANIFEST: _manifest(rows)})
    return len(rows)


def _test_folds(evaluation: Evaluation) -> dict[str, int]:
    """The fold in which each subject is tested, from 1. Every other subject trains for it."""
    everyone = {recording.subject for recording in evaluation.recordings}
    if any({*fold.training, *fold.test} != everyone for fold in evaluation.folds):
        raise InputError(
            f"the folds of {evaluation.store.dataset.name} leave subjects out, and the `fold` "
            "column cannot express that.\n  Use this dataset from Python instead."
        )
    return {name: at for at, fold in enumerate(evaluation.folds, 1) for name in fold.test}


def _write_recording(
    folder: Path, name: str, stored: Stored, evaluations: Sequence[Evaluation], kind: Format
) -> dict[str, Any]:
    """Write one recording's files, and return its row of the manifest."""
    store = evaluations[0].store
    store.ensure(stored)
    radar, truth = store.cache.get("signals", stored.radar), store.references(stored)
    _write_arrays(folder / f"radar/{name}.{kind}", _radar_arrays(radar))
    for evaluation in evaluations:
        if stored in evaluation.calls:
            for number, trial in enumerate(evaluation.trials(stored), 1):
                for wave in trial.inputs:
                    path = folder / f"inputs/{name}/{evaluation.task.name}-{number}.{kind}"
                    _write_arrays(path, _waveform_arrays(wave))
    return {
        "recording": name,
        "subject": stored.subject,
        "radar": f"radar/{name}.{kind}",
        **write_references(truth, folder, f"references/{name}"),
        "carrier_ghz": radar.carrier_hz / 1e9,
        "offset_s": 0,
        "clock": truth.clock,
        "verbatim": "yes",
    }


def _radar_arrays(radar: Radar) -> dict[str, Any]:
    arrays: dict[str, Any] = {
        "rate_hz": float(radar.rate_hz),
        "carrier_hz": float(radar.carrier_hz),
    }
    if radar.motion_m is None:
        geometry = {"ranges_m": radar.ranges_m, "antennas_m": radar.antennas_m}
        return arrays | {"profiles": radar.profiles} | geometry
    points = {} if radar.motion_points_m is None else {"points_m": radar.motion_points_m}
    return arrays | {"motion_m": radar.motion_m} | points


def _waveform_arrays(wave: Waveform) -> dict[str, Any]:
    return {"values": wave.columns, "rate_hz": float(wave.rate_hz), "start_s": float(wave.start_s)}


def _write_arrays(path: Path, arrays: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".mat":
        savemat(path, arrays, oned_as="column")
    else:
        np.savez(path, **arrays)


def _manifest(rows: Sequence[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _origin(evaluation: Evaluation, seed: int) -> bytes:
    dataset = evaluation.store.dataset
    origin = Origin(
        dataset=dataset.name,
        folder=str(dataset.path) if isinstance(dataset, Folder) else "",
        profile=dataset.profile,
        seed=seed,
        fingerprint=dataset_card(evaluation).fingerprint,
        credit=dataset.credit,
        licence=dataset.licence,
    )
    return f"{origin.model_dump_json(indent=1)}\n".encode()
