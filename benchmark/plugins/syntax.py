"""A Python file as a syntax tree, and a text of that tree which is the same on every Python.

`ast.unparse` and `ast.dump` will not do for a hash: both change between versions of Python.
"""

import ast
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from benchmark.system.threads import PARSER_LOCK

DESCRIPTIVE_ATTRIBUTES = {"citation", "departures", "claims", "credit", "caveats"}


def parse(source: bytes) -> ast.Module:
    """The syntax tree of a file, without docstrings and descriptive class attributes."""
    with PARSER_LOCK:
        tree = ast.parse(source)
    for node in statements(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [line for line in node.body if not _only_describes(line, node)]
    return tree


def statements(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a tree as `ast.walk` does, but skip the expressions, which are most of its nodes."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, ()):
            yield from statements(statement)


def names_used(tree: ast.AST, name: str) -> list[tuple[str, ...]]:
    """The attributes that follow each use of `name`: `("b", "c")` for `name.b.c`."""
    attributes = {id(n.value): n for n in ast.walk(tree) if isinstance(n, ast.Attribute)}
    uses = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id == name:
            chain: list[ast.Attribute] = []
            while outer := attributes.get(id(chain[-1] if chain else node)):
                chain.append(outer)
            uses.append(tuple(link.attr for link in chain))
    return uses


def canonical_text(node: Any) -> str:
    """The tree as ASCII text. Published hashes rest on it, so its form must never change.

    Empty fields are left out, because a new version of Python adds fields that old code leaves
    empty, such as `type_params` in 3.12.
    """
    if isinstance(node, ast.Constant):
        return f"Constant({hex(node.value) if type(node.value) is int else ascii(node.value)})"
    if isinstance(node, ast.JoinedStr):
        return f"JoinedStr({canonical_text(fstring_parts(node))})"
    if isinstance(node, ast.AST):
        fields = [
            f"{name}={canonical_text(value)}"
            for name in sorted(node._fields)
            if (value := getattr(node, name, None)) not in (None, []) and name != "ctx"
        ]
        return f"{type(node).__name__}({','.join(fields)})"
    if isinstance(node, list):
        return f"[{','.join(map(canonical_text, node))}]"
    return ascii(node)


def fstring_parts(node: ast.JoinedStr) -> list[ast.expr]:
    """The texts and fields of an f-string, without the extra splits that Python 3.12 makes."""
    parts: list[ast.expr] = []
    for is_text, values in groupby(node.values, lambda value: isinstance(value, ast.Constant)):
        if not is_text:
            parts += values
        elif text := "".join(vars(value)["value"] for value in values):
            parts.append(ast.Constant(text))
    return parts


def _only_describes(line: ast.stmt, parent: ast.AST) -> bool:
    if isinstance(line, ast.Expr):
        return isinstance(line.value, ast.Constant)
    if isinstance(line, ast.Assign | ast.AnnAssign) and isinstance(parent, ast.ClassDef):
        target = line.targets[0] if isinstance(line, ast.Assign) else line.target
        return isinstance(target, ast.Name) and target.id in DESCRIPTIVE_ATTRIBUTES
    return False
