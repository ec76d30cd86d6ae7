"""The solution being written: its blocks so far, and the ways to add formulas to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, count

import numpy as np
from sympy import Expr, Matrix

from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.symbolic.moves import NOISE, Algebra
from capax_tools.explain.document import (
    WIDTH,
    Block,
    Display,
    Heading,
    Inline,
    Math,
    Paragraph,
    packed,
)
from capax_tools.explain.formulas import Printer, bracketed, equal, sentence
from capax_tools.explain.shorthand import Shorthand, column_letters

#: An entry of up to so many characters is no wider than a name for it would be.
_SHORT_ENTRY = 6


def named_after(letter: str, end: str) -> Math:
    """Return a name such as T_tool, for the "base" or the "tool"."""
    word = end if end == "base" else tr("tool")
    return Math(f"{letter}_{word}", rf"{letter}_{{\mathrm{{{word}}}}}")


class Page:
    """One arm's solution. `samples` are configurations with nothing special about them."""

    def __init__(self, algebra: Algebra, samples: Array) -> None:
        self.algebra, self.samples = algebra, samples
        self.last = len(algebra.table.rows)  #: the number of the last frame
        self.letters = column_letters(algebra.table.convention)
        self.write = Printer()
        self.blocks: list[Block] = []
        ordinary = dict(zip(algebra.q, samples[0].tolist(), strict=True))
        self.shorthand = Shorthand(algebra.notation, ordinary)
        self._entry_names = (f"k{i}" for i in count(1))

    @property
    def ends(self) -> dict[str, Array]:
        """The base and the tool, but for one that is the identity."""
        ends = {"base": self.algebra.table.base, "tool": self.algebra.table.tool}
        return {key: m for key, m in ends.items() if not np.allclose(m, np.eye(4), 0, NOISE)}

    def section(self, title: str) -> None:
        """Start a section."""
        self.blocks.append(Heading(1, sentence(title)))

    def say(self, words: str, /, **blanks: str | Math | Inline) -> None:
        """Add a paragraph."""
        self.blocks.append(Paragraph(sentence(words, **blanks)))

    def show(self, *formulas: Math) -> None:
        """Add formulas, one to a line."""
        self.blocks.append(Display([[formula] for formula in formulas]))

    def numbers(self, matrix: Sequence[Sequence[float]]) -> Math:
        """Return a matrix of numbers."""
        return bracketed([[self.write.number(entry, 6) for entry in row] for row in matrix])

    def fits(self, name: Math, matrix: Matrix) -> bool:
        """Tell whether a matrix fits on a line after its name."""
        return equal(name, self.write.matrix(matrix)).width <= WIDTH

    def show_matrices(self, *named: tuple[Math, Matrix], shorten: bool = True) -> None:
        """Add matrices side by side, and then define the letters that are new in them.

        Where one is too wide for a line, its longest entries are written out below it.
        """
        formulas, long_entries, shown = [], [], []
        for name, whole in named:
            matrix = Matrix(self.shorthand.shorten(whole) if shorten else whole)
            shown += list(matrix)
            long_entries += self._narrow(name, matrix)
            formulas.append(equal(name, self.write.matrix(matrix)))
        self.blocks.append(packed(formulas))
        self.define(shown, long_entries)

    def define(self, shown: Iterable[Expr], others: Iterable[tuple[Expr, Expr]] = ()) -> None:
        """Define the letters that are new in what was just shown, and some others."""
        pairs = chain(self.shorthand.introduce(shown).items(), others)
        lines = [line for name, value in pairs for line in self.equation(name, value)]
        if lines:
            self.say(tr("where:"))
            self.show(*lines)

    def equation(self, left: Expr, right: Expr) -> list[Math]:
        """Return an equation, on as many lines as it needs."""
        return self.write.equation(self.write(left), right)

    def _narrow(self, name: Math, matrix: Matrix) -> list[tuple[Expr, Expr]]:
        """Replace the longest entries with names until the matrix fits, and return those."""
        widths = np.array([[self.write(entry).width for entry in row] for row in matrix.tolist()])
        excess = equal(name, self.write.matrix(matrix)).width - WIDTH
        room, most = widths.max(axis=0).sum() - excess, widths.max()
        while most > _SHORT_ENTRY and np.minimum(widths, most).max(axis=0).sum() > room:
            most -= 1
        named = []
        for i, j in np.argwhere(widths > most).tolist():
            named.append((self.algebra.notation.symbol(next(self._entry_names)), matrix[i, j]))
            matrix[i, j] = named[-1][0]
        return named
