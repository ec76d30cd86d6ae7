"""An arm's matrices as SymPy objects."""

from __future__ import annotations

from functools import cached_property

import sympy
from sympy import ImmutableMatrix, Matrix, Symbol

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import Table
from capax_kinematics.symbolic.moves import Algebra, exact


class SymbolicModel:
    """The matrices of a DH table, in the joint variables `q` and the table's named lengths.

    Turns about parallel axes come summed, as cos(q2 - q3). `matrix.subs(model.parameters)` puts
    the lengths in, in metres.
    """

    def __init__(self, table: Table) -> None:
        self._algebra = Algebra(table)
        self.q: tuple[Symbol, ...] = tuple(self._algebra.q)
        self.parameters: dict[Symbol, float] = dict(self._algebra.notation.parameters)

    @cached_property
    def elementary(self) -> tuple[ImmutableMatrix, ...]:
        """The 4x4 matrix of each row of the table."""
        return tuple(map(self._spelled_out, self._algebra.elementary()))

    @cached_property
    def transform(self) -> ImmutableMatrix:
        """The product of the rows: the last DH frame in dh_0."""
        return self._spelled_out(self._algebra.transform(self._algebra.moves, short=True))

    @cached_property
    def fk(self) -> ImmutableMatrix:
        """tool0 in base_link, as `Robot.fk` gives it."""
        table = self._algebra.table
        product = self._algebra.transform(self._algebra.moves, short=True)
        return self._spelled_out(_constant(table.base) * product * _constant(table.tool))

    @cached_property
    def jacobian(self) -> ImmutableMatrix:
        """The 6 x n Jacobian at tool0 in base axes, as `Robot.jacobian` gives it."""
        algebra = self._algebra
        base = _constant(algebra.table.base[:3, :3])
        at_tool = algebra.jacobian([*algebra.moves, algebra.shift(algebra.tool)])
        return self._spelled_out(sympy.diag(base, base) * at_tool)

    def _spelled_out(self, matrix: Matrix) -> ImmutableMatrix:
        return ImmutableMatrix(self._algebra.notation.spell_out(matrix))


def _constant(matrix: Array) -> Matrix:
    return Matrix([[exact(entry) for entry in row] for row in matrix.tolist()])
