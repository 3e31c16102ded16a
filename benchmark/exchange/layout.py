"""The layout of an exported folder, and the record of the dataset that it came from."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import BaseModel, ValidationError

from benchmark.formats.notices import refusal
from benchmark.profiles import Profile

MANIFEST = "recordings.csv"
ORIGIN = "export.json"
PREDICTIONS = "predictions"


class Origin(BaseModel):
    """What `import` needs in order to score on the same board as `run`."""

    format_version: Literal[1] = 1
    dataset: str
    folder: str = ""
    """The path of a `--data` folder; empty for a dataset that is known by name."""
    profile: Profile
    seed: int
    fingerprint: str
    credit: str = ""
    licence: str = ""


def read_origin(folder: Path) -> Origin | None:
    path = folder / ORIGIN
    try:
        return Origin.model_validate_json(path.read_bytes()) if path.is_file() else None
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{'.'.join(map(str, first['loc'])) or 'its text'}: {first['msg']}"
        raise refusal(path, cause, "Export again, or upgrade Precordia if it is newer") from error


def recording_ids(names: Sequence[str]) -> dict[str, str]:
    """Give each recording a unique name that is safe as a file name and as a CSV cell."""
    ids: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        has_suffix = re.fullmatch(r"\.[A-Za-z]\w{0,3}", PurePosixPath(name).suffix)
        stem = name.rpartition(".")[0] if has_suffix else name
        plain = re.sub(r"[^A-Za-z0-9_-]+", "-", stem).strip("-")[-80:].lstrip("-") or "recording"
        unique, copy = plain, 1
        while unique.casefold() in taken:
            unique = f"{plain}-{(copy := copy + 1)}"
        taken.add(unique.casefold())
        ids[name] = unique
    return ids
