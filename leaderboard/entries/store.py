"""Entries as files: one small JSON for each task, dataset and method."""

import hashlib
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from leaderboard.entries.entry import FORMAT_VERSION, Entry
from leaderboard.entries.ladders import FILE_NAME as LADDERS_FILE
from leaderboard.entries.ladders import Ladders
from leaderboard.entries.stress import FILE_NAME as STRESS_FILE
from leaderboard.entries.stress import Stress
from leaderboard.errors import BadEntry

PUBLISHED = Path(__file__).parents[1] / "results"
RUN_ENTRIES = "entries"
LARGEST_ENTRY_BYTES = 20_000_000


def entry_path(entry: Entry) -> str:
    """The path of an entry within a results folder."""
    setting = entry.profile + (f"-seed{entry.seed}" if entry.seed else "")
    dataset, task, method = (safe_name(c.name) for c in (entry.dataset, entry.task, entry.method))
    return f"{setting}/{dataset}/{task}/{method}.json"


def safe_name(name: str) -> str:
    """A file name that is valid everywhere, and differs for different names."""
    plain = re.sub(r"[^a-z0-9_-]+", "-", name.lower()).strip("-")[:80]
    return (
        name
        if plain == name
        else f"{plain}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}".lstrip("-")
    )


def entry_bytes(entry: Entry) -> bytes:
    """JSON with one line for each field of each section: small, yet easy to review."""

    def line(key: str, value: Any, depth: int) -> str:
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        if isinstance(value, dict) and value and depth == 1:
            text = "{\n" + ",\n".join(line(k, v, 2) for k, v in value.items()) + "\n }"
        return f"{' ' * depth}{json.dumps(key, ensure_ascii=False)}: {text}"

    fields = entry.model_dump(mode="json")
    fields["samples"] = entry.samples.model_dump(mode="json", exclude_defaults=True)
    lines = [line(key, value, 1) for key, value in fields.items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="replace")


def read_entry(path: Path) -> Entry:
    if path.stat().st_size > LARGEST_ENTRY_BYTES:
        raise BadEntry(f"{path} is too large for an entry ({LARGEST_ENTRY_BYTES:,} bytes at most).")
    try:
        fields = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise BadEntry(f"{path} is not JSON: {error}.\n  Copy it again from its run.") from error
    version = fields.get("format_version") if isinstance(fields, dict) else None
    if not isinstance(version, int):
        raise BadEntry(
            f"{path} is not an entry: it has no format_version.\n  `run` writes entries."
        )
    if version > FORMAT_VERSION:
        raise BadEntry(f"{path} has the later format {version}.\n  Upgrade Precordia to read it.")
    try:
        return Entry.model_validate(fields)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "entry"
        raise BadEntry(
            f"{path} is not a valid entry: {where}: {first['msg']}.\n  Copy it again from its run."
        ) from error


def entry_files(folder: Path) -> list[Path]:
    """Every entry under a results folder or a run's folder."""
    files = (folder / RUN_ENTRIES if (folder / RUN_ENTRIES).is_dir() else folder).rglob("*.json")
    others = (folder / STRESS_FILE, folder / LADDERS_FILE)
    return sorted(p for p in files if not p.name.startswith(".") and p not in others)


def read_entries(files: Iterable[Path]) -> list[Entry]:
    """Read these entries. No two may be for the same method and board."""
    found: dict[tuple[str, int, int, str], tuple[Path, Entry]] = {}
    for path in files:
        entry = read_entry(path)
        cell = (
            entry_path(entry),
            entry.task.version,
            entry.dataset.version,
            entry.dataset.fingerprint,
        )
        if cell in found:
            raise BadEntry(f"{path} and {found[cell][0]} are for the same cell.\n  Remove one.")
        found[cell] = path, entry
    return [entry for _, entry in found.values()]


def read_stress(folder: Path) -> Stress | None:
    """The stress curves of a results folder, if it has them."""
    path = folder / STRESS_FILE
    try:
        return Stress.model_validate_json(path.read_bytes()) if path.exists() else None
    except ValidationError as error:
        cause = error.errors()[0]["msg"]
        raise BadEntry(
            f"{path} holds no valid curves: {cause}.\n  `stress` writes them."
        ) from error


def read_ladders(folder: Path) -> Ladders | None:
    """The papers' ladders of a results folder, if it has them."""
    path = folder / LADDERS_FILE
    try:
        return Ladders.model_validate_json(path.read_bytes()) if path.exists() else None
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join(filter(None, [".".join(map(str, first["loc"])), first["msg"]]))
        raise BadEntry(
            f"{path} holds no ladders that this version can read: {cause}.\n"
            "  `ladders` writes them."
        ) from error
