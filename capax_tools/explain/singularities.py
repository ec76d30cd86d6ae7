"""A determinant of the Jacobian, in factors.

Written at the wrist and in axes that turn with the base, the Jacobian is block triangular but for
the order of its rows and columns. Each block's determinant is small enough to factor, and each
block is one kind of singularity.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Matrix

from capax_kinematics.arrays import Array
from capax_kinematics.symbolic.moves import NOISE, Algebra
from capax_kinematics.symbolic.notation import Angle

#: Past so many terms a block is given up: while it is worked out, and as a result.
_MOST_WORKING_TERMS, _MOST_TERMS = 400, 24
#: The most choices of rows whose determinants are shown.
_MOST_DETERMINANTS = 3


class Factor(NamedTuple):
    """A factor that the joints can cancel, and the singularity's name if it has one."""

    value: Expr
    name: str


@dataclass(frozen=True)
class Determinant:
    """The determinant of some rows of the Jacobian, on its first `joints` columns."""

    rows: tuple[int, ...]
    joints: int
    frame: int  #: the DH frame in whose axes the rows are
    value: Expr
    factors: tuple[Factor, ...]
    complete: bool  #: False if `value` leaves out a factor that has no short form


class _TooLongError(Exception):
    pass


def determinants(algebra: Algebra, sample: Array) -> list[Determinant] | None:
    """Return the determinants worth showing, or None for an arm with too many joints for one.

    Six joints have det J. Fewer have that of the tool's linear velocities and of as many angular
    ones as make a square, or else a few other choices of rows. `sample` is a configuration with
    nothing special about it.
    """
    count = len(algebra.q)
    if count > 6:
        return None
    jacobian, frame = _sparse_jacobian(algebra)
    known = dict(zip(algebra.q, sample.tolist(), strict=True))
    jacobian = jacobian.applyfunc(
        lambda entry: entry if abs(algebra.notation.evaluate(entry, known)) > NOISE else 0
    )
    groups = [group.joints for group in algebra.groups(algebra.moves) if group.joints]
    if 1 < count < 6 and groups[-1] == [count - 1] and not any(jacobian[:3, -1]):
        count -= 1  # a roll, which does not move the tool's origin
    rows = [row for row in range(6) if any(jacobian[row, :count])]
    if count == 6:
        rows = list(range(6))
    elif len(rows) < count:
        return None
    found = []
    for chosen in combinations(rows, count):
        value, factors, complete = _factored(algebra, jacobian, chosen, groups)
        if value or count == 6:
            found.append(Determinant(chosen, count, frame, value, factors, complete))
            linear = [row for row in rows if row < 3]
            if len(found) == _MOST_DETERMINANTS or set(linear) <= set(chosen):
                break
    return found


def roots(algebra: Algebra, factor: Expr) -> tuple[int, list[float]] | None:
    """Return the joint and its values that cancel a factor, if it is linear in one joint alone."""
    notation = algebra.notation
    variables = notation.joints_in(factor)
    if len(variables) != 1:
        return None
    (q,) = variables
    joint = algebra.q.index(q)
    moving = [each for each in factor.free_symbols if notation.joints_in(each)]
    if sympy.Poly(factor, *moving).total_degree() > 1:
        return None
    at_0, at_90, at_180 = (notation.evaluate(factor, {q: k * math.pi / 2}) for k in range(3))
    if moving == [q]:
        return joint, [at_0 / (at_0 - at_90) * math.pi / 2]
    mean = (at_0 + at_180) / 2  # the factor is mean + size cos(q - phase)
    size, phase = math.hypot(at_0 - mean, at_90 - mean), math.atan2(at_90 - mean, at_0 - mean)
    if abs(mean) > size:
        return joint, []
    values = (phase + sign * math.acos(-mean / size) for sign in (1, -1))
    return joint, sorted({round(math.pi - (math.pi - q + NOISE) % math.tau, 10) for q in values})


def _sparse_jacobian(algebra: Algebra) -> tuple[Matrix, int]:
    """Return the Jacobian in the axes and at the point that leave the most zeros, and the frame."""
    moves = algebra.moves
    joints = [i for i, move in enumerate(moves) if move.joint is not None]
    whole = len(joints) == 6  # then det J is the same in any axes and at any point
    moves = moves[: joints[-1] + 1] if whole else [*moves, algebra.shift(algebra.tool)]
    tilts = [i for i in range(joints[-1]) if moves[i].tilts]
    base = next((i for i in joints if moves[i].kind == "turn"), None)
    if base is None or not tilts or any(joints[0] < i < base for i in tilts):
        return algebra.jacobian(moves), 0
    # Only slides along its own axis come before the base's turn, so it can be left at zero.
    frame = moves[base].row + 1
    moves = [replace(move, angle=()) if i == base else move for i, move in enumerate(moves)]
    moves = moves[joints[0] :]
    back = algebra.rotation([move for move in moves if move.row < frame and not whole]).T
    return sympy.diag(back, back) * algebra.jacobian(moves), frame


def _factored(
    algebra: Algebra, jacobian: Matrix, rows: Sequence[int], groups: list[list[int]]
) -> tuple[Expr, tuple[Factor, ...], bool]:
    blocks = list(_blocks(jacobian, list(rows), list(range(len(rows)))))
    if any(len(block_rows) != len(columns) for block_rows, columns in blocks):
        return sympy.S.Zero, (), True
    orders = [[index for block in blocks for index in block[side]] for side in (0, 1)]
    swaps = sum(a > b for order in orders for a, b in combinations(order, 2))
    value, factors, complete = sympy.Integer(-1) ** swaps, {}, True
    for block_rows, columns in blocks:
        try:
            block = _block_determinant(algebra, jacobian.extract(block_rows, columns))
        except _TooLongError:
            complete = False
            continue
        value *= block
        for factor in (each.as_base_exp()[0] for each in sympy.Mul.make_args(block)):
            if variables := algebra.notation.joints_in(factor):
                name = _name(algebra, block_rows, columns, groups)
                bends = not variables.isdisjoint(algebra.q[column] for column in columns)
                factors[factor] = Factor(factor, name if bends or name != "elbow" else "")
    return value, tuple(factors.values()), complete


def _blocks(
    matrix: Matrix, rows: list[int], columns: list[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """Split off, again and again, the fewest rows that use no more columns than they number."""
    while rows:
        for chosen in (each for n in range(len(rows)) for each in combinations(rows, n + 1)):
            used = [column for column in columns if any(matrix[row, column] for row in chosen)]
            if len(used) <= len(chosen):
                break
        yield list(chosen), used
        rows = [row for row in rows if row not in chosen]
        columns = [column for column in columns if column not in used]


def _name(algebra: Algebra, rows: list[int], columns: list[int], groups: list[list[int]]) -> str:
    kinds = [row.joint for row in algebra.table.rows if row.joint]
    turns = [column for column in columns if kinds[column] == "R"]
    if min(rows) >= 3:
        return "wrist" if len(turns) > 1 else ""
    if len(turns) == len(rows) == 1 and turns[0] in groups[0] and len(groups) > 1:
        return "shoulder"
    parallel = any(set(turns) <= set(group) for group in groups)
    return "elbow" if parallel and len(turns) > 1 and sum(row < 3 for row in rows) > 1 else ""


def _block_determinant(algebra: Algebra, block: Matrix) -> Expr:
    """Return the determinant in factors. A single entry keeps its c23, a block does not."""
    notation = algebra.notation
    block = notation.spell_out(block, notation.abbreviations)
    if len(block) > 1:
        split: dict[Expr, Expr] = {}
        for angle, pair in list(notation.trigonometry.items()):
            if len(angle) > 1 and block.free_symbols & set(pair):
                split |= dict(zip(pair, _by_single_angles(algebra, angle), strict=True))
        block = block.xreplace(split)
    pairs = [pair for pair in notation.trigonometry.values() if block.free_symbols & set(pair)]
    sines = [sin for _, sin in pairs]
    others = block.free_symbols.union(cos for cos, _ in pairs) - set(sines)
    ring = sympy.ring([*sines, *sorted(others, key=lambda symbol: symbol.name)], sympy.ZZ)[0]
    identities = [ring(sin) ** 2 + ring(cos) ** 2 - 1 for cos, sin in pairs]

    def reduced(polynomial: Any) -> Any:
        if len(polynomial) > _MOST_WORKING_TERMS:
            raise _TooLongError
        return polynomial.rem(identities) if identities else polynomial

    entries = [[reduced(ring(entry)) for entry in row] for row in block.tolist()]

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        result = ring.zero if columns else ring.one
        for i, column in enumerate(columns):
            rest = minor(columns[:i] + columns[i + 1 :])
            result += (-1) ** i * reduced(entries[-len(columns)][column] * rest)
        return result

    determinant = minor(tuple(range(block.rows)))
    if len(determinant) > _MOST_TERMS:
        raise _TooLongError
    value = sympy.factor(determinant.as_expr())
    for cos, sin in pairs:
        value = value.subs((cos - 1) * (cos + 1), -(sin**2))
    return value


def _by_single_angles(algebra: Algebra, angle: Angle) -> tuple[Expr, Expr]:
    cos, sin = sympy.S.One, sympy.S.Zero
    for part in angle:
        c, s = algebra.notation.cos_sin((part,))
        cos, sin = cos * c - sin * s, sin * c + cos * s
    return cos, sin
