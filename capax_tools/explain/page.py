"""The solution being written: its blocks so far, and the ways to add formulas to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, count

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.symbolic.moves import Algebra
from capax_tools.explain.document import WIDTH, Block, Display, Heading, Math, Paragraph, packed
from capax_tools.explain.formulas import Printer, both, bracketed, equal, leads_with_minus, symbol
from capax_tools.explain.phrases import Phrases


def transform_name(start: int | str, end: int | str) -> Math:
    """Return the name of the pose of frame `end` in frame `start`."""
    return Math(f"{start}T{end}", f"{{}}^{{{start}}}T_{{{end}}}")


class Page:
    """One arm's solution in one language."""

    def __init__(self, algebra: Algebra, language: str) -> None:
        self.algebra = algebra
        self.phrase = Phrases(language)
        self.write = Printer(self.phrase.word("decimal_mark"))
        self.blocks: list[Block] = []
        self._named: dict[Symbol, Expr] = {}
        self._names: dict[str, Iterator[str]] = {
            "direction": chain("uvw", (f"u{i}" for i in count(1))),
            "position": chain("r", (f"p{i}" for i in count(1))),
        }

    def section(self, key: str) -> None:
        """Start a section."""
        self.blocks.append(Heading(1, self.phrase(key)))

    def say(self, key: str, **blanks: str | Math) -> None:
        """Add a paragraph."""
        self.blocks.append(Paragraph(self.phrase(key, **blanks)))

    def show(self, *formulas: Math) -> None:
        """Add formulas, one to a line."""
        self.blocks.append(Display([[formula] for formula in formulas]))

    def end_name(self, end: str) -> Math:
        """Return the name of the "base" or the "tool" transform."""
        word = end if end == "base" else self.phrase.word(end)
        return Math(f"T_{word}", rf"T_{{\mathrm{{{word}}}}}")

    def numbers(self, matrix: Sequence[Sequence[float]]) -> Math:
        """Return a matrix of numbers."""
        return bracketed([[self.write.number(entry, 6) for entry in row] for row in matrix])

    def abbreviated(self, matrix: Matrix) -> Matrix:
        """Name the sums that a matrix repeats, add their definitions, and return it with them."""
        notation = self.algebra.notation
        again = {sign * notation.definitions[s]: sign * s for s in self._named for sign in (1, -1)}
        matrix = matrix.xreplace(again)
        uses = Counter(_symbols(matrix))
        fresh = [each for each in notation.abbreviations if each not in self._named]
        for each in reversed(fresh):
            if uses[each]:
                uses.update(_symbols([notation.definitions[each]]))
        replaced, lines = dict(self._named), []
        for each in filter(uses.get, fresh):
            definition = notation.definitions[each]
            value = definition.xreplace(replaced)
            if uses[each] == 1 and definition.free_symbols.isdisjoint(notation.abbreviations):
                replaced[each] = value
                continue
            name = notation.symbol(next(self._names[notation.abbreviations[each]]))
            sign = -1 if leads_with_minus(value) else 1
            replaced[each] = self._named[each] = sign * name
            lines += self.write.equation(self.write(name), sign * value)
        if lines:
            self.say("with")
            self.show(*lines)
        return matrix.xreplace(replaced)

    def show_columns(self, matrix: Matrix, names: Sequence[str], rows: Sequence[str]) -> None:
        """Add a matrix column by column, or entry by entry if even a column is too wide."""
        columns = [matrix[:, j] for j in range(matrix.cols)]
        named = [
            equal(symbol(name), self.write.matrix(column))
            for name, column in zip(names, columns, strict=True)
        ]
        if all(each.width <= WIDTH for each in named):
            self.blocks.append(packed(named))
            return
        for name, column in zip(names, columns, strict=True):
            lefts = (
                symbol(name + row) if len(name) == 1 else symbol(name) + both(row) for row in rows
            )
            self.show(*chain(*map(self.write.equation, lefts, column)))


def _symbols(values: Sequence[Expr]) -> Iterator[Symbol]:
    return (node for value in values for node in sympy.preorder_traversal(value) if node.is_Symbol)
