"""Refuse a variable that may be read before it is set: Python raises, but C reads any value."""

import ast
from collections.abc import Iterator

from joiner.declarations import Declarations
from joiner.sources import Source


def check_assignments(source: Source, known: Declarations) -> Iterator[str]:
    """Yield each read of a C variable that some path reaches without an assignment."""
    for function, owner in source.functions():
        variables = {name for name, kind in known.scope_of(function, owner).items() if kind}
        early: list[ast.Name] = []
        _follow(function.body, variables - {each.arg for each in function.args.args}, early)
        yield from (f"{source.at(n)}: {n.id} may have no value yet. Give it one." for n in early)


def _follow(block: list[ast.stmt], unset: set[str], early: list[ast.Name]) -> set[str]:
    """Add the block's reads of unset variables to `early`. Return those that may stay unset."""
    for node in block:
        match node:
            case ast.If(test, body, other):
                early += _reads(test, unset)
                unset = _follow(body, unset, early) | _follow(other, unset, early)
            case ast.For(target, values, body, other):
                early += _reads(values, unset)
                _follow(body, unset - _writes(target), early)  # perhaps no times
                _follow(other, unset, early)
            case ast.While(test, body, other):
                early += _reads(test, unset)
                _follow(body, unset, early)
                _follow(other, unset, early)
            case ast.With(_, body):
                unset = _follow(body, unset, early)
            case ast.Return() | ast.Raise() | ast.Break() | ast.Continue():
                early += _reads(node, unset)
                return set()
            case ast.AugAssign(ast.Name(name) as target) if name in unset:
                early.append(target)
            case ast.AnnAssign(value=None):
                pass
            case _:
                early += _reads(node, unset)
                unset = unset - _writes(node)
    return unset


def _reads(node: ast.AST, unset: set[str]) -> list[ast.Name]:
    loops = (each for each in ast.walk(node) if isinstance(each, ast.comprehension))
    unset = unset.difference(*(_writes(loop.target) for loop in loops))
    return [name for name in _names(node, ast.Load) if name.id in unset]


def _writes(node: ast.AST) -> set[str]:
    return {name.id for name in _names(node, ast.Store)}


def _names(node: ast.AST, use: type[ast.expr_context]) -> list[ast.Name]:
    return [n for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, use)]
