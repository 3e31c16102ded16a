"""The templates, with every value escaped."""

from functools import cache
from string import ascii_lowercase
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from leaderboard.reports import wording
from leaderboard.site import columns, content, figures, sparklines
from leaderboard.standings import claims, overview
from leaderboard.standings.boards import TIERS


def fill(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def _letters(number: int) -> str:
    """As a lettered list counts: a to z, then aa."""
    return _letters((number - 1) // 26) + ascii_lowercase[(number - 1) % 26] if number else ""


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("leaderboard.site"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": lambda value: wording.number(value).replace("-", "−"),
        "letters": _letters,
        "counted": wording.counted,
        "board_id": content.board_id,
        "method_id": content.method_id,
    }
    environment.globals |= {
        "TIERS": TIERS,
        "VERIFIED": content.VERIFIED,
        "claims": claims,
        "columns": columns,
        "figures": figures,
        "overview": overview,
        "sparklines": sparklines,
        "wording": wording,
    }
    return environment
