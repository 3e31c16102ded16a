"""The leaderboard as a static folder, which needs no network and reads without JavaScript."""

from collections.abc import Iterable, Mapping

from leaderboard.entries.entry import Entry
from leaderboard.entries.ladders import Ladders
from leaderboard.entries.source_hashes import CurrentHashes
from leaderboard.entries.stress import Stress
from leaderboard.site.content import Content
from leaderboard.site.known import KnownDataset, KnownMethod
from leaderboard.site.pages import site_files
from leaderboard.standings.boards import board_key, boards, comparable
from leaderboard.standings.overview import worth_showing


def render(
    entries: Iterable[Entry],
    *,
    published: Iterable[Entry] = (),
    current_hashes: CurrentHashes | None = None,
    stress: Stress | None = None,
    local: bool = False,
    method_files: Mapping[str, str] | None = None,
    unloaded: Mapping[str, str] | None = None,
    fetch_commands: Mapping[str, str] | None = None,
    ladders: Ladders | None = None,
    known_datasets: Iterable[KnownDataset] = (),
    known_methods: Iterable[KnownMethod] = (),
    manual: bool = False,
) -> dict[str, bytes]:
    """The folder's files by relative path: `index.html`, the other pages, and the CSV files.

    Of `published`, those that can be compared with one of `entries` are set beside it.
    `current_hashes` are the methods' source hashes today, by name: an entry with another is marked.
    `method_files` has the file of each method that is run as one, and `unloaded` the reason for
    each file or module that could not be imported. `fetch_commands` are by dataset. Unless
    the page is `local`, each of `known_datasets` and `known_methods` gets a page even if it has no
    entries. With `manual`, the pages link to the manual, which must be put in `manual/`.
    """
    own, others = list(entries), list(published)
    cells = {(board_key(entry), entry.method.name) for entry in own}
    alike = comparable(others, own)
    beside = [entry for entry in alike if (board_key(entry), entry.method.name) not in cells]
    content = Content(
        worth_showing(boards([*beside, *own])),
        published=beside,
        left_out=len(others) - len(alike),
        current_hashes=current_hashes or {},
        local=local,
        method_files=method_files or {},
        unloaded=unloaded or {},
        fetch_commands=fetch_commands or {},
        known_datasets=tuple(known_datasets),
        known_methods={known.card.name: known for known in known_methods},
        manual=manual,
    )
    files = site_files(content, stress, ladders)
    return {path: text.encode(errors="replace") for path, text in files.items()}
