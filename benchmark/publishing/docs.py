"""Rewrites the tables of results in the README and docs/. `make docs` runs it."""

import re
from pathlib import Path

from benchmark.publishing import learning_curves
from benchmark.publishing.context import read_results
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.files import write_atomically
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.store import PUBLISHED
from leaderboard.reports.headlines import headline_table
from leaderboard.reports.readme import leaders_table, papers_table
from leaderboard.standings.boards import boards
from leaderboard.standings.statistics import FEWEST_SUBJECTS

README = PROJECT_ROOT / "README.md"
RESULTS = PROJECT_ROOT / "docs/results.md"


def generated_docs() -> dict[Path, str]:
    """What each file should hold, given the published entries."""
    entries = read_results(PUBLISHED, read_catalogue())
    entries = [entry for entry in entries if len(entry.dataset.subjects) >= FEWEST_SUBJECTS]
    found = boards(entries)
    measured = (entry for entry in entries if entry.dataset.tier != "sim")
    return {
        README: _filled(README, headlines=leaders_table(found), papers=papers_table(found)),
        RESULTS: _filled(RESULTS, headlines=headline_table(measured)),
        learning_curves.PAGE: learning_curves.curves_page(),
    }


def _filled(page: Path, **tables: str) -> str:
    """The page, with each table between the comments `<!-- NAME -->` and `<!-- end of NAME -->`."""
    text = page.read_text(encoding="utf-8")
    for name, table in tables.items():
        before, after = re.split(rf"(?s)(?<=<!-- {name} -->).*(?=<!-- end of {name} -->)", text)
        text = f"{before}\n\n{table}\n\n{after}"
    return text


if __name__ == "__main__":
    for path, text in generated_docs().items():
        write_atomically(path, text.encode())
