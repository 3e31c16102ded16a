"""How much work a run does."""

from typing import Literal, TypeAlias, get_args

Profile: TypeAlias = Literal["quick", "standard", "paper"]
"""`quick` is a smoke test, `standard` is for published results, and `paper` is full size."""

PROFILES: tuple[Profile, ...] = get_args(Profile)
