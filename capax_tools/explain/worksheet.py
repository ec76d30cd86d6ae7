"""Numbered steps and their equations, with the ways to write one down. No arm is solved here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.symbolic.moves import NOISE, Algebra
from capax_kinematics.symbolic.notation import Angle, forwards, label, total
from capax_tools.explain.document import Math


class Line(NamedTuple):
    """An equation. One that `computes` gives the symbol on its left from what is known."""

    left: Expr
    right: Expr
    computes: bool = True


class MatrixLine(NamedTuple):
    """A matrix under its name, written in one way or in two that are to be compared."""

    name: Math
    forms: tuple[Matrix, ...]


@dataclass
class Step:
    """Translated words, the formulas that fill their blanks, and the equations that follow."""

    words: str
    blanks: dict[str, Expr | Math] = field(default_factory=dict)
    matrices: list[MatrixLine] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def root(value: Expr) -> Expr:
    """Return the square root, left as it is written."""
    return sympy.Pow(value, sympy.S.Half, evaluate=False)


def atan2(sine: Expr, cosine: Expr) -> Expr:
    """Return the angle, left as it is written."""
    return sympy.atan2(sine, cosine, evaluate=False)


class Worksheet:
    """The steps so far. Each equation goes under the step that was begun last."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra, self.notation = algebra, algebra.notation
        self.steps: list[Step] = []
        #: The +-1 that choose between branches.
        self.signs: list[Symbol] = []

    def _read_angle(
        self, angle: Angle, known: Matrix, model: Matrix, signs: dict[Symbol, Symbol] | None = None
    ) -> Symbol:
        """Solve known = M (cos, sin), where M is a multiple of an orthogonal matrix."""
        matrix = Matrix(list(model)).jacobian(self.notation.cos_sin(forwards(angle)))
        if sum(map(bool, matrix)) == 2:  # only the sign of the common factor matters
            matrix = matrix.xreplace(signs or {}).applyfunc(self._sign_if_constant)
        cos, sin = matrix.T * Matrix(list(known))
        return self._conclude(angle, atan2(sin, cos))

    def _conclude(self, angle: Angle, value: Expr) -> Symbol:
        """Give the joint, or the sum of joints, from the value of an angle."""
        angle = forwards(angle)
        joints = [part.joint for part in angle if part.joint is not None]
        if len(joints) == 1:
            q = self.algebra.q[joints[0]]
            self._compute(q, value - (total(angle) - q))
        else:
            q = self.notation.symbol(f"q{label(angle)}")
            self.steps[-1].lines.insert(0, Line(q, total(angle), computes=False))
            self._compute(q, value)
            for symbol, function in zip(
                self.notation.cos_sin(angle), (sympy.cos, sympy.sin), strict=True
            ):
                self._compute(symbol, function(q))
        self.steps[-1].blanks["q"] = q
        return q

    def _named(self, names: Sequence[str], values: Matrix, *, force: bool = False) -> Matrix:
        """Compute under a name each of `values` that holds a sum, or with `force` every one."""
        return Matrix(
            [
                self._compute(self.notation.symbol(name), value)
                if force or value.has(sympy.Add)
                else value
                for name, value in zip(names, values, strict=True)
            ]
        )

    def _new_sign(self) -> Symbol:
        self.signs.append(self.notation.symbol(f"eps{len(self.signs) + 1}"))
        return self.signs[-1]

    def _zero_if_nil(self, value: Expr) -> Expr:
        """Return 0 for lengths that cancel, as the offsets along two parallel axes may."""
        nil = not self.notation.joints_in(value) and abs(self.notation.evaluate(value)) < NOISE
        return sympy.S.Zero if nil else value

    def _sign_if_constant(self, value: Expr) -> Expr:
        if not value or self.notation.joints_in(value):
            return value
        sign = self.notation.sign(value)
        return value if sign is None else sympy.Integer(sign or -1)

    def _begin(self, words: str, **blanks: Expr | Math) -> None:
        self.steps.append(Step(words, blanks))

    def _state(self, left: Matrix, right: Matrix) -> None:
        for known, model in zip(left, right, strict=True):
            sign = -1 if (-known).is_Symbol else 1
            self.steps[-1].lines.append(Line(sign * known, sign * model, computes=False))

    def _compute(self, symbol: Symbol, value: Expr) -> Symbol:
        self.steps[-1].lines.append(Line(symbol, value))
        return symbol
