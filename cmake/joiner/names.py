"""Refuse the names that would mean something else once every file shares one namespace."""

import ast
import builtins
from collections.abc import Iterator

from joiner.declarations import is_constant
from joiner.sources import MARKS, Primitives, Source, is_dropped

#: What the translation writes into functions, or replaces in them.
RESERVED = (
    *("abs", "complex", "cython", "fabs", "make_complex", "floor_quotient", "floor_remainder"),
    *("in_bounds", "sized_floats", "inf", "nan", "Floats"),
)


def check_names(sources: list[Source], primitives: Primitives) -> Iterator[str]:
    """Yield each clash between files, and each local name that hides one that is replaced."""
    owners = dict.fromkeys(dir(builtins), "Python's built-ins")
    owners |= dict.fromkeys([*primitives.names, *MARKS], "the primitives")
    imported: dict[str, str] = {}
    replaced = dict.fromkeys(RESERVED, "the translation")
    for source in sources:
        for name, node in source.bindings():
            if is_dropped(node):
                continue
            origin = _origin(name, node)
            if name in owners and (origin is None or imported.get(name) != origin):
                yield (
                    f"{source.at(node)}: the name {name} is taken, by {owners[name]}. "
                    "Compiled, all the kernels share one namespace."
                )
                continue
            owners.setdefault(name, source.at(node))
            if origin:
                imported[name] = origin
            if is_constant(node) or isinstance(node, ast.ClassDef):
                replaced[name] = source.at(node)
    for source in sources:
        yield from _check_uses(source, set(owners) - set(dir(builtins)), replaced)


def _origin(name: str, node: ast.stmt) -> str | None:
    """Return what an import binds to a name, or None if the statement is no import."""
    if not isinstance(node, ast.Import | ast.ImportFrom):
        return None
    alias = next(a for a in node.names if (a.asname or a.name.partition(".")[0]) == name)
    return f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name


def _check_uses(source: Source, shared: set[str], replaced: dict[str, str]) -> Iterator[str]:
    foreign = shared - {name for name, _ in source.bindings()}
    local_uses: set[ast.AST] = set()
    for function, _ in source.functions():
        local = dict(_locals(function))
        for name in local.keys() & replaced.keys():
            yield f"{source.at(local[name])}: {name} hides the {name} of {replaced[name]}."
        local_uses |= {n for n in ast.walk(function) if isinstance(n, ast.Name) and n.id in local}
    for node in ast.walk(source.tree):
        match node:
            case ast.Name(name, ast.Load()) if name in foreign and node not in local_uses:
                yield f"{source.at(node)}: {name} is not imported, and would be another file's."


def _locals(function: ast.FunctionDef) -> Iterator[tuple[str, ast.AST]]:
    for node in ast.walk(function):
        match node:
            case ast.arg(name) | ast.Name(name, ast.Store()) | ast.ExceptHandler(_, str(name)):
                yield name, node
