"""Read the little TeX that our formulas use, for the formats that set them without LaTeX."""

from __future__ import annotations

import re
from collections import deque
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Role: TypeAlias = Literal["variable", "number", "word", "operator", "relation", "mark"]


@dataclass(frozen=True)
class Atom:
    """A variable is italic. An operator or a relation has space round it, and a mark has none."""

    role: Role
    text: str


@dataclass(frozen=True)
class Space:
    """A gap, in ems."""

    width: float


@dataclass(frozen=True)
class Scripts:
    """Something with an index, an exponent, or both."""

    base: Row
    below: Row = ()
    above: Row = ()


@dataclass(frozen=True)
class Fraction:
    """One row over another."""

    above: Row
    below: Row


@dataclass(frozen=True)
class Enclosed:
    """A row under a root or a dot, or between parentheses as tall as it is."""

    by: Literal["root", "dot", "parentheses"]
    content: Row


@dataclass(frozen=True)
class Table:
    """A matrix between square brackets."""

    rows: tuple[tuple[Row, ...], ...]


Node: TypeAlias = Atom | Space | Scripts | Fraction | Enclosed | Table
Row: TypeAlias = tuple[Node, ...]

_TOKEN = re.compile(
    r"\\(?:begin|end|mathrm|operatorname)\{\w+\}|\\left\(|\\right\)|\\[A-Za-z]+|\\."
    r"|\d+(?:(?:\.|\{,\})\d+)?|\S"
)
_GREEK = dict(
    zip(
        ["alpha", "beta", "delta", "varepsilon", "theta", "rho", "sigma", "varphi", "psi", "omega"],
        "αβδεθρσφψω",
        strict=True,
    )
)
_FIXED: dict[str, Node] = {
    **{f"\\{name}": Atom("variable", letter) for name, letter in _GREEK.items()},
    **{f"\\{name}": Atom("word", name) for name in ("cos", "sin", "arccos", "det")},
    **{mark: Atom("mark", mark) for mark in "(),;/"},
    r"\Delta": Atom("word", "Δ"),
    r"\cdots": Atom("mark", "⋯"),
    "'": Atom("mark", "′"),
    r"\ast": Atom("mark", "∗"),
    "+": Atom("operator", "+"),
    "-": Atom("operator", "−"),
    r"\times": Atom("operator", "×"),
    "=": Atom("relation", "="),
    r"\Rightarrow": Atom("mark", "⇒"),
    r"\ ": Space(0.25),
    r"\qquad": Space(2),
}
_THIN_SPACE = Space(0.17)
_END_MATRIX = r"\end{bmatrix}"


def parse(tex: str) -> Row:
    """Return the parts of a formula. Raises ValueError for TeX beyond what is read here."""
    tokens = deque([*_TOKEN.findall(tex), ""])
    # A formula that opens with a space goes on from some text, so its sign is an operator.
    return _row(tokens, "", goes_on=tex.startswith(" "))


def _row(tokens: deque[str], *ends: str, goes_on: bool = False) -> Row:
    """Read up to one of the tokens `ends`, which is left unread."""
    nodes: list[Node] = []
    while tokens[0] not in ends:
        token = tokens.popleft()
        if token == "^" and tokens[0] == r"\circ":
            tokens.popleft()
            nodes.append(Atom("mark", "°"))
        elif token in ("_", "^"):
            last = nodes.pop()
            base = last if isinstance(last, Scripts) else Scripts((last,))
            script = _argument(tokens)
            nodes.append(
                replace(base, below=script) if token == "_" else replace(base, above=script)
            )
        else:
            node = _node(token, tokens)
            if isinstance(node, Atom) and node.role == "operator" and _is_sign(nodes, goes_on):
                node = Atom("mark", node.text)
            nodes += [_THIN_SPACE] * _needs_space(nodes[-1] if nodes else None, node) + [node]
    return tuple(nodes)


def _needs_space(left: Node | None, right: Node) -> bool:
    """Tell whether a function's name would touch a factor, as in "det J"."""
    if isinstance(left, Scripts):
        return isinstance(right, Atom) and right.role == "word" and len(right.text) > 1
    return left == Atom("word", "det")


def _is_sign(before: list[Node], goes_on: bool) -> bool:
    """Tell whether a + or a - that comes next has nothing on its left to work on."""
    last = next((node for node in reversed(before) if not isinstance(node, Space)), None)
    if isinstance(last, Atom):
        return last.role in ("operator", "relation") or last.text in "(,;⇒∗"
    return last is None and not goes_on


def _argument(tokens: deque[str]) -> Row:
    if tokens.popleft() != "{":
        raise ValueError("An argument must be between braces.")
    return _closed(tokens, "}")


def _closed(tokens: deque[str], end: str) -> Row:
    row = _row(tokens, end)
    tokens.popleft()
    return row


def _node(token: str, tokens: deque[str]) -> Node:
    if token in _FIXED:
        return _FIXED[token]
    if token[:1].isdigit():
        return Atom("number", token.replace("{,}", ","))
    if token.isalpha():
        return Atom("variable", token)
    if word := re.fullmatch(r"\\(?:mathrm|operatorname)\{(\w+)\}", token):
        return Atom("word", word[1])
    match token:
        case "{":
            return Scripts(_closed(tokens, "}"))
        case r"\frac":
            return Fraction(_argument(tokens), _argument(tokens))
        case r"\sqrt" | r"\dot":
            return Enclosed("root" if token == r"\sqrt" else "dot", _argument(tokens))
        case r"\left(":
            return Enclosed("parentheses", _closed(tokens, r"\right)"))
        case r"\begin{bmatrix}":
            return _table(tokens)
    raise ValueError(f"{token!r} is not in the TeX that formulas may use.")


def _table(tokens: deque[str]) -> Table:
    rows: list[list[Row]] = [[]]
    while True:
        rows[-1].append(_row(tokens, "&", r"\\", _END_MATRIX))
        token = tokens.popleft()
        if token == _END_MATRIX:
            return Table(tuple(map(tuple, rows)))
        if token != "&":
            rows.append([])
