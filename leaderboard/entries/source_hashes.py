"""Whether a stored result was made by a method's present code."""

from collections.abc import Collection, Mapping
from typing import TypeAlias

CurrentHashes: TypeAlias = Mapping[str, str | Collection[str]]
"""By method: its source hash today, or every hash that a release has given to the same code."""


def has_changed(method: str, source_hash: str, current: CurrentHashes) -> bool:
    """Whether the method's code differs from `source_hash`. False if its code is not installed."""
    known = current.get(method, source_hash)
    return source_hash not in ([known] if isinstance(known, str) else known)
