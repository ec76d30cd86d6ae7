"""An arm's matrices as SymPy objects."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise

import sympy
from sympy import ImmutableMatrix, Matrix, Symbol

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.symbolic.moves import Algebra, exact


class SymbolicModel:
    """The matrices of a DH table, in its joint variables and its named lengths.

    `Robot.symbolic` makes one. Numbers are in metres and radians. Turns about parallel axes come
    added up, as in cos(q2 - q3). Each matrix is worked out when it is first used.

    Attributes:
        q: The joint variables q1 to qn, as SymPy symbols.
        parameters: The value of each named length or angle, by its symbol, in metres or radians.
            `matrix.subs(model.parameters)` puts these values into a matrix.
    """

    def __init__(self, table: Table) -> None:
        """Take the table whose matrices are wanted, such as `robot.table`."""
        # The matrices are worked out with a variable for each axis, which then gives way to its q.
        chain = table.chain()
        axis_rows = [_one_row_an_axis(row, table.convention) for row in table.rows]
        self._algebra = Algebra(
            replace(table, rows=tuple(row for rows in axis_rows for row in rows))
        )
        self._row_ends = [0, *accumulate(map(len, axis_rows))]
        self._coupling = _constant(chain.coupling)
        self.q: tuple[Symbol, ...] = tuple(self._algebra.q[: len(chain.prismatic)])
        self.parameters: dict[Symbol, float] = dict(self._algebra.notation.parameters)

    @cached_property
    def elementary(self) -> tuple[ImmutableMatrix, ...]:
        """The 4x4 matrix of each row of the table: the pose of DH frame i in DH frame i - 1."""
        rows = (self._algebra.between(*ends) for ends in pairwise(self._row_ends))
        return tuple(self._spelled_out(self._algebra.transform(moves)) for moves in rows)

    @cached_property
    def transform(self) -> ImmutableMatrix:
        """The 4x4 product of the rows' matrices: the pose of the last DH frame in DH frame 0."""
        return self._spelled_out(self._algebra.transform(self._algebra.moves, short=True))

    @cached_property
    def fk(self) -> ImmutableMatrix:
        """The 4x4 pose of tool0 in base_link, as `Robot.fk` gives it: base, `transform`, tool."""
        table = self._algebra.table
        product = self._algebra.transform(self._algebra.moves, short=True)
        return self._spelled_out(_constant(table.base) * product * _constant(table.tool))

    @cached_property
    def jacobian(self) -> ImmutableMatrix:
        """The 6 x n Jacobian at tool0, in the axes of base_link, as `Robot.jacobian` gives it."""
        algebra = self._algebra
        base = _constant(algebra.table.base[:3, :3])
        at_tool = algebra.jacobian([*algebra.moves, algebra.shift(algebra.tool)])
        return self._spelled_out(sympy.diag(base, base) * at_tool * self._coupling)

    def _spelled_out(self, matrix: Matrix) -> ImmutableMatrix:
        values = dict(zip(self._algebra.q, self._coupling * Matrix(self.q), strict=True))
        changes = {axis: value for axis, value in values.items() if axis != value}
        return ImmutableMatrix(self._algebra.notation.spell_out(matrix).xreplace(changes))


def _one_row_an_axis(row: Row, convention: Convention) -> list[Row]:
    """Make each follower a joint, in a row of its own beside the screw about z."""
    followers = [Row(0.0, 0.0, 0.0, 0.0, "P" if drive.slides else "R") for drive in row.follows]
    if convention == "standard" or not followers:
        return [*followers, row]
    along_x = {key: names for key, names in row.symbols.items() if key in ("a", "alpha")}
    return [
        Row(0.0, 0.0, row.a, row.alpha, None, symbols=along_x),
        *followers,
        replace(row, a=0.0, alpha=0.0),
    ]


def _constant(matrix: Array) -> Matrix:
    return Matrix([[exact(entry) for entry in row] for row in matrix.tolist()])
