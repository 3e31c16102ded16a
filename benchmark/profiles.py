"""How much work a run does."""

from typing import Literal, TypeAlias, get_args

Profile: TypeAlias = Literal["quick", "standard", "paper"]
"""`quick` is a smoke test, `standard` the published board, `paper` the papers' own sizes."""

PROFILES: tuple[Profile, ...] = get_args(Profile)
