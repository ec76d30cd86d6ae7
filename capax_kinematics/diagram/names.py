"""What the lengths and angles are called, in Matplotlib's mathematical text.

A full diagram has the symbols of the worked solution. Some of those are named after their cell,
such as d1, so a blank diagram has what they stand for instead: L01 + L12, or 100 mm.
"""

from __future__ import annotations

import re

import sympy
from sympy import Expr, Symbol

from capax_kinematics.diagram.plan import TOOL, Cell
from capax_kinematics.language import with_decimal_mark
from capax_kinematics.model.dh import Table
from capax_kinematics.symbolic.moves import Algebra
from capax_kinematics.units import ANGLE_UNITS, decimal, millimetres

_SYMBOL = re.compile(r"(alpha|beta|gamma|delta|theta|[A-Za-z])_?([0-9]*|[a-z])('*)")
_ANGLES = ("theta", "alpha")


def typeset(name: str) -> str:
    """Set a name such as L23 or alpha2 with its index low. Any other is left as it is."""
    if not (match := _SYMBOL.fullmatch(name)):
        return name
    letter, index, primes = match.groups()
    letter = f"\\{letter}" if len(letter) > 1 else letter
    return f"${letter}{primes}_{{{index}}}$" if index else f"${letter}{primes}$"


def quantity(value: float, *, angle: bool) -> str:
    """Write an angle in degrees, or a length in millimetres."""
    if angle:
        written = with_decimal_mark(decimal(value / ANGLE_UNITS["deg"], 2)) + "°"
    else:
        written = millimetres(value, 2)
    return written.replace("-", "−")


class Names:
    """Writes the table's cells, and keeps the definitions of the names that it has used."""

    def __init__(self, table: Table, *, blank: bool) -> None:
        self._algebra, self._blank, self._unknown = Algebra(table), blank, table.unknown
        self._notation = self._algebra.notation
        self._sums: dict[Symbol, str] = {}
        self._values: dict[Symbol, str] = {}

    @property
    def definitions(self) -> list[str]:
        """An equation for each name that `of` has used, unless it has no value."""
        return [*self._sums.values(), *self._values.values()]

    def of(self, cell: Cell, sign: int) -> str:
        """Write a cell's size: the cell itself if `sign` is 1, and its opposite if it is -1."""
        row, field = cell
        angle = field in _ANGLES
        if row == TOOL:
            value = self._algebra.tool["xyz".index(field)]
        else:
            value = self._algebra.cells[row][field]
        if self._blank:
            value = self._notation.spell_out(value)
        self._define(value, angle)
        return self._sum(sign * value, angle)

    def _define(self, value: Expr, angle: bool) -> None:
        for symbol in sorted(value.free_symbols - set(self._algebra.q), key=str):
            if symbol in self._notation.definitions:
                meaning = self._notation.definitions[symbol]
            elif symbol.name in self._unknown:
                continue
            else:
                meaning = sympy.Float(self._notation.parameters[symbol])
            equations = self._sums if meaning.free_symbols else self._values
            equations[symbol] = f"{typeset(symbol.name)} = {self._sum(meaning, angle)}"
            self._define(meaning, angle)

    def _sum(self, value: Expr, angle: bool) -> str:
        """Write a sum, with what is added before what is taken away and numbers last."""
        terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(value))
        written = ""
        for factor, name in sorted(terms, key=lambda t: (bool(t[0] < 0), t[1] == 1, str(t[1]))):
            size = abs(float(factor))
            written += [("", "−"), (" + ", " − ")][bool(written)][bool(factor < 0)]
            if name == 1:
                written += quantity(size, angle=angle)
            else:
                times = "" if size == 1 else with_decimal_mark(decimal(size, 4)) + " "
                written += times + typeset(name.name)
        return written
