"""A DH table as a list of elementary moves, and their products in the course's short form.

Nothing is simplified after the fact. Turns about parallel axes are added before any matrix is
multiplied, which is where c23 and s234 come from, and products are nested from the tool inwards.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.model.dh import COLUMNS, Convention, Table
from capax_kinematics.symbolic.notation import PLAIN_NAME, Angle, Kind, Notation, Part

#: An angle or a length under this is rounding noise.
NOISE = 1e-12


@dataclass(frozen=True)
class Move:
    """A turn about z, a twist about x, or a shift."""

    kind: Literal["turn", "twist", "shift"]
    row: int
    angle: Angle = ()
    quarters: int = 0  #: quarter turns, on top of `angle`
    vector: tuple[Expr, Expr, Expr] = (0, 0, 0)
    joint: int | None = None  #: counted from 0
    direction: int = 1

    @property
    def tilts(self) -> bool:
        """Whether z after this move is no longer parallel to z before it."""
        return self.kind == "twist" and bool(self.angle or self.quarters % 2)


@dataclass
class Group:
    """A run of moves with parallel z axes. Its product is T(offset) `turn` T(link) `twist`."""

    angle: Angle = ()
    offset: Matrix = field(default_factory=lambda: sympy.zeros(3, 1))
    turn: Matrix = field(default_factory=lambda: sympy.eye(3))  #: Rz(angle)
    link: Matrix = field(default_factory=lambda: sympy.zeros(3, 1))
    twist: Matrix = field(default_factory=lambda: sympy.eye(3))  #: constant
    joints: list[int] = field(default_factory=list)

    @property
    def rotation(self) -> Matrix:
        """The rotation of the whole group."""
        return self.turn * self.twist


def cell_name(convention: Convention, field_name: str, row: int) -> str:
    """Return the name of a cell, such as "a2", for a field of `Row` and a row counted from 0."""
    letter = next(key for key, value in COLUMNS[convention].items() if value == field_name)
    previous = convention == "modified" and field_name in ("a", "alpha")
    return f"{letter}{row if previous else row + 1}"


def exact(value: float) -> Expr:
    """Return an integer if `value` is one but for rounding, and else a float."""
    whole = round(value)
    return sympy.Integer(whole) if abs(value - whole) < NOISE else sympy.Float(value)


class Algebra:
    """The moves of one table, and the products of any run of them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.notation = Notation(table.parameters, table.unknown)
        self.q: list[Symbol] = []
        self._gathered = cache(self._gather)
        #: For each row, what its cells hold, by the fields of `Row`.
        self.cells: list[dict[str, Expr]] = []
        self.moves = [move for row in range(len(table.rows)) for move in self._read_row(row)]
        #: The tool's origin in the last frame.
        self.tool = tuple(
            self.notation.symbol(f"t{axis}", exact(value)) if abs(value) > NOISE else 0
            for axis, value in zip("xyz", table.tool[:3, 3].tolist(), strict=True)
        )

    def shift(self, vector: Sequence[Expr]) -> Move:
        """Return a move that goes on from the last row."""
        return Move("shift", len(self.table.rows), vector=(vector[0], vector[1], vector[2]))

    def between(self, start: int, end: int) -> list[Move]:
        """Return the moves that lead from one DH frame to a later one."""
        return [move for move in self.moves if start <= move.row < end]

    def groups(self, moves: Sequence[Move]) -> list[Group]:
        """Gather the moves into runs of parallel axes. Do not change these: they are shared."""
        return list(self._gathered(tuple(moves)))

    def _gather(self, moves: tuple[Move, ...]) -> list[Group]:
        groups = [Group()]
        for move in moves:
            group = groups[-1]
            if move.joint is not None:
                group.joints.append(move.joint)
            if move.kind == "shift":
                group.link += group.twist * Matrix(move.vector)
            elif move.kind == "turn" and move.angle:
                group.offset += group.turn * group.link
                group.link = sympy.zeros(3, 1)
                group.angle += tuple(p if group.twist[2, 2] == 1 else -p for p in move.angle)
                group.turn = _about_z(*self.notation.cos_sin(group.angle))
            elif move.angle or move.quarters:
                about = _about_z if move.kind == "turn" else _about_x
                group.twist *= about(*self.notation.cos_sin(move.angle, move.quarters))
                if move.tilts:
                    groups.append(Group())
        return groups

    def rotation(self, moves: Sequence[Move], *, short: bool = False) -> Matrix:
        """Return the rotation of a run of moves. With `short`, inner sums are abbreviated."""
        first, *others = (group.rotation for group in self.groups(moves))
        others = [each for each in others if each != sympy.eye(3)] or [sympy.eye(3)]
        middle = sympy.eye(3)
        for factor in others[:-1]:
            middle *= factor
            middle = self._abbreviated(middle, "direction") if short else middle
        return first * (middle * others[-1])

    def position(self, moves: Sequence[Move], *, short: bool = False) -> Matrix:
        """Return the translation of a run of moves. With `short`, inner sums are abbreviated."""
        return self._point_beyond(self.groups(moves), short=short)

    def transform(self, moves: Sequence[Move], *, short: bool = False) -> Matrix:
        """Return the 4x4 product of a run of moves."""
        top = self.rotation(moves, short=short).row_join(self.position(moves, short=short))
        return top.col_join(Matrix([[0, 0, 0, 1]]))

    def elementary(self) -> list[Matrix]:
        """Return each row's own matrix."""
        return [self.transform(self.between(row, row + 1)) for row in range(len(self.table.rows))]

    def jacobian(self, moves: Sequence[Move]) -> Matrix:
        """Return the Jacobian of the frame where the moves end, in the axes where they start."""
        columns = []
        for index, move in enumerate(moves):
            if move.joint is None:
                continue
            turns = [each for each in moves[:index] if each.kind != "shift"]
            axis = self.rotation(turns, short=True)[:, 2] * move.direction
            if move.kind == "shift":
                columns.append(axis.col_join(sympy.zeros(3, 1)))
                continue
            *before, own = self.groups(turns)
            lever = self._point_beyond(
                self.groups([*turns, *moves[index:]])[len(before) :], short=True
            )
            velocity = (own.twist[:, 2] * move.direction).cross(lever)
            columns.append(self._point_beyond(before, velocity, short=True).col_join(axis))
        return Matrix.hstack(*columns)

    def _point_beyond(
        self, groups: Sequence[Group], end: Matrix | None = None, *, short: bool
    ) -> Matrix:
        """Return the point that lies at `end` beyond the groups."""
        point = sympy.zeros(3, 1) if end is None else end
        for group in reversed(groups):
            point = group.link + group.twist * point
            if short and (group.angle or group.twist[2, 2].free_symbols):
                point[:2, 0] = self._abbreviated(point[:2, 0], "position")
            if short and group.twist[2, 2].free_symbols:
                point[2] = self.notation.abbreviate(point[2], "position")
            point = group.offset + group.turn * point
        return point

    def _abbreviated(self, value: Matrix, kind: Kind) -> Matrix:
        return value.T.applyfunc(lambda entry: self.notation.abbreviate(entry, kind)).T

    def _read_row(self, index: int) -> list[Move]:
        row = self.table.rows[index]
        joint = len(self.q) if row.joint else None
        variable = sympy.S.Zero
        if joint is not None:
            self.q.append(Symbol(f"q{joint + 1}"))
            variable = row.direction * self.q[joint]
        a, d = self._length(index, "a"), self._length(index, "d")
        twists, alpha = self._angle(
            index, "alpha", cell_name(self.table.convention, "alpha", index)
        )
        turns, theta = self._angle(index, "theta", f"delta{index + 1}")
        angle: Angle = (Part(1, theta),) if theta else ()
        if row.joint == "R":
            theta += variable
            angle = (Part(row.direction, row.direction * theta, joint),)
        else:
            d += variable
        turning, sliding = (joint, None) if row.joint == "R" else (None, joint)
        along_z = [
            Move("turn", index, angle, joint=turning, direction=row.direction),
            Move("turn", index, quarters=turns),
            Move("shift", index, vector=(0, 0, d), joint=sliding, direction=row.direction),
        ]
        along_x = [
            Move("shift", index, vector=(a, 0, 0)),
            Move("twist", index, (Part(1, alpha),) if alpha else (), twists),
        ]
        quarter = sympy.pi / 2
        self.cells.append(
            {"theta": theta + turns * quarter, "d": d, "a": a, "alpha": alpha + twists * quarter}
        )
        return along_z + along_x if self.table.convention == "standard" else along_x + along_z

    def _length(self, index: int, name: str) -> Expr:
        """Return 0, +- the one length that the cell names, or a symbol called after the cell."""
        if abs(getattr(self.table.rows[index], name)) < NOISE:
            return sympy.S.Zero
        value = self._constant(index, name)
        if any(each.is_Symbol and PLAIN_NAME.fullmatch(each.name) for each in (value, -value)):
            return value
        return self.notation.symbol(cell_name(self.table.convention, name, index), value)

    def _angle(self, index: int, name: str, symbol: str) -> tuple[int, Expr]:
        """Return whole quarter turns and 0, or else no quarter turn and a symbol."""
        quarters = getattr(self.table.rows[index], name) / (math.pi / 2)
        if abs(quarters - round(quarters)) < NOISE:
            return round(quarters), sympy.S.Zero
        return 0, self.notation.symbol(symbol, self._constant(index, name))

    def _constant(self, index: int, name: str) -> Expr:
        row = self.table.rows[index]
        factors = row.symbols.get(name, {})
        named = sum(factor * self.table.parameters[key] for key, factor in factors.items())
        terms = (exact(factor) * Symbol(key) for key, factor in factors.items())
        return sympy.Add(*terms, exact(getattr(row, name) - named))


def _about_z(cos: Expr, sin: Expr) -> Matrix:
    return Matrix([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _about_x(cos: Expr, sin: Expr) -> Matrix:
    return Matrix([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
