"""The templates, with every value escaped."""

import re
from functools import cache
from string import ascii_lowercase
from typing import Any

from jinja2 import (
    BytecodeCache,
    Environment,
    FileSystemBytecodeCache,
    PackageLoader,
    StrictUndefined,
)

from leaderboard.entries import tracks
from leaderboard.entries.cards import Metric
from leaderboard.reports import ladders, wording
from leaderboard.site import (
    absence,
    address,
    board_views,
    columns,
    content,
    directory,
    figures,
    front,
)
from leaderboard.standings import claims, families, overview, stability, sweeps


def fill(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def _letters(number: int) -> str:
    """The letters for a number in a lettered list: a to z, then aa."""
    return _letters((number - 1) // 26) + ascii_lowercase[(number - 1) % 26] if number else ""


def _short_label(metric: Metric) -> str:
    """A label such as "error" or "RMSSD error", for use under the task's title."""
    *others, last = wording.label(metric).split(" ")
    return " ".join([*filter(str.isupper, others), last])


def _uncapitalised(title: str) -> str:
    """A title as it is written within a sentence. An abbreviation keeps its capitals."""
    return title if title[:2].isupper() else title[:1].lower() + title[1:]


def _compiled_templates() -> BytecodeCache | None:
    """Compiling takes a third of the time of a run's page. Jinja picks a private folder."""
    try:
        return FileSystemBytecodeCache(pattern="precordia-%s.cache")
    except (OSError, RuntimeError):
        return None


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("leaderboard.site"),
        bytecode_cache=_compiled_templates(),
        autoescape=True,
        undefined=StrictUndefined,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": lambda value: wording.number(value).replace("-", "−"),
        "general": lambda value, unit="": f"{value:g}{unit}",
        "plain": wording.number,
        "excerpts": figures.excerpts,
        "letters": _letters,
        "counted": wording.counted,
        "board_id": address.board_id,
        "method_id": address.method_id,
        "minus": lambda text: text.replace("-", "−"),
        "short_label": _short_label,
        "uncapitalised": _uncapitalised,
        "split_at_docs": re.compile(rf"docs/({'|'.join(address.MANUAL_PAGES)})\.md").split,
        "titled": lambda task: f"{task.name}: {task.title}",
        "doubt": wording.doubt_text,
        "on_chip": overview.on_chip,
    }
    environment.tests["repeated"] = lambda board: bool(stability.seed_spreads(board))
    environment.globals |= {
        "absence": absence,
        "address": address,
        "VERIFIED": content.VERIFIED,
        "board_views": board_views,
        "claims": claims,
        "columns": columns,
        "directory": directory,
        "families": families,
        "figures": figures,
        "front": front,
        "ladders": ladders,
        "overview": overview,
        "stability": stability,
        "sweeps_of": sweeps.sweeps,
        "tracks": tracks,
        "wording": wording,
    }
    return environment
