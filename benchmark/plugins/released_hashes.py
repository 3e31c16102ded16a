"""The source hashes that earlier releases gave a method, so that their entries stay current.

Releases f5d88b7 and e3ccde6 hashed the text of `ast.unparse`, which depends on the version of
Python. Both of its spellings are rebuilt here, whichever Python is running.

Their hashes also cover `Method`, `Radar` and `Recording`, which have gained members since without
changing any result. The released hashes of those files stand in for the present ones.
"""

import ast
import hashlib
from collections.abc import Collection
from functools import cache
from pathlib import Path

from benchmark.plugins.source_hash import CODE_SUFFIXES, combined_hash, hash_of_files
from benchmark.plugins.syntax import fstring_parts, parse
from benchmark.system.locations import PROJECT_ROOT


def _files(*names: str) -> frozenset[Path]:
    return frozenset(PROJECT_ROOT / "benchmark" / f"{name}.py" for name in names)


_SINCE_E3CCDE6 = _files("method", "radar", "recording", "numerics/interpolation", "parameters")
_SINCE_F5D88B7 = _SINCE_E3CCDE6 | _files("dsp/filters")

EXTENDED_FILES = _SINCE_F5D88B7
EXTENDED_HASH = "f8ed609b7aadd783667a35853e80bce4626d152b729922b85f4daf229882f85c"
"""`hash_of_files(EXTENDED_FILES)` when they were last seen to give the results of both releases.

After an edit to one of them no released hash is recognised, until this is renewed.
"""

_E3CCDE6 = (
    "324ced97a000bf89235b7593901d0c45dc65991d2f03061ca3a7a9addb408d5e",  # method.py
    "05d4e688fb946378fd5ae9a9fb5be139be7b4d6a62afe6b1ef2311b3e365ff25",  # radar.py
    "deea5220c45662895cc246d1dc2dc7dfadf5dca35595d64dc4af310a72b8021e",  # recording.py
    "6f08737871cd98f4a533ac7dd0eb743cb196195362be47dc795b21f6d1593b0b",  # numerics/interpolation.py
)
_E3CCDE6_PARAMETERS = (
    "9fd176853de8f801026ec269f7c3ce15be0f3810484284d1d32af3feffd5297c",
    "3834f0137835dbe5780620f4e955a0db9b13a0bae1650b9c4fb5e9e7a483db55",
)
"""The hash of parameters.py in each of the two spellings."""
_F5D88B7 = (
    "99f5800197078fd755aa00ab12d548139036332ec5825e938aad1818f2ad36e5",  # method.py
    "7c500aa7790afaf945e05a19a76b8df4edaae8e626c0922274d4c9cc51819a15",  # radar.py
    "23c94a6c1b9379d6499fb43bfd5db044b36384d55d59a8b7a3838219a37cc676",  # recording.py
    "91399ed783d1ed0bf08124aa371fd7b56a795b9bd8b5b0c405be681403111221",  # dsp/filters.py
)
_RELEASES = (
    *((_SINCE_E3CCDE6, (*_E3CCDE6, parameters)) for parameters in _E3CCDE6_PARAMETERS),
    (_SINCE_F5D88B7, _F5D88B7),
    # In f5d88b7 only a method that imported errors.py itself had that file in its hash.
    (_SINCE_F5D88B7 | _files("errors"), _F5D88B7),
)
"""Present files, and the hashes that take their place."""


def released_hashes(files: Collection[Path]) -> tuple[str, ...]:
    """Each hash that a release may have stamped on a method with these source files."""
    if hash_of_files(EXTENDED_FILES) != EXTENDED_HASH:
        return ()
    found = {
        combined_hash([*released, *(_file_hash(path, reuses) for path in set(files) - replaced)])
        for replaced, released in _RELEASES
        for reuses in (True, False)
    }
    return tuple(sorted(found))


def _file_hash(path: Path, reuses_quotes: bool) -> str:
    content = path.read_bytes()
    if path.suffix in CODE_SUFFIXES:
        content = _unparsed(content)[reuses_quotes]
    return hashlib.sha256(content).hexdigest()


@cache
def _unparsed(source: bytes) -> tuple[bytes, bytes]:
    """The code as Python 3.11 writes it, and as 3.12.3 does."""
    speller = _FStrings(reuses_quotes=False)
    text = ast.unparse(speller.visit(parse(source))).encode()
    if not speller.has_quotes:
        return text, text
    return text, ast.unparse(_FStrings(reuses_quotes=True).visit(parse(source))).encode()


class _FStrings(ast.NodeTransformer):
    """Replaces each f-string with its spelling, in the first kind of quote that is free.

    Python 3.12.3 and 3.13.1 count a quote as free if it is used only inside the braces.
    """

    def __init__(self, reuses_quotes: bool) -> None:
        self.reuses_quotes, self.has_quotes = reuses_quotes, False

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.Name:
        inside = self._inside(node)
        self.has_quotes |= "'" in inside or '"' in inside
        texts = [part for part in node.values if isinstance(part, ast.Constant)]
        taken = " ".join(map(self._inside, texts)) if self.reuses_quotes else inside
        quote = next((mark for mark in ("'", '"', '"""') if mark not in taken), "'''")
        return ast.Name(f"f{quote}{inside}{quote}")

    def _inside(self, node: ast.expr) -> str:
        if isinstance(node, ast.JoinedStr):
            return "".join(map(self._inside, fstring_parts(node)))
        if isinstance(node, ast.FormattedValue):
            code = ast.unparse(self.visit(node.value))
            code = f"({code})" if isinstance(node.value, ast.IfExp | ast.Lambda) else code
            conversion = f"!{chr(node.conversion)}" if node.conversion >= 0 else ""
            layout = f":{self._inside(node.format_spec)}" if node.format_spec else ""
            return "{" + " " * code.startswith("{") + code + conversion + layout + "}"
        text = vars(node)["value"].replace("{", "{{").replace("}", "}}")
        return "".join(repr(character)[1:-1] for character in text)
