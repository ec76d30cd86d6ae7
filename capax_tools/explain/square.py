"""The square matrix J*: the axes and the point that leave it the most zeros, and the rows kept."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import sympy
from sympy import Matrix

from capax_kinematics.arrays import Array
from capax_kinematics.symbolic.moves import NOISE, Algebra, Move
from capax_tools.explain.determinants import Determinant, Minors
from capax_tools.explain.families import has_spherical_wrist
from capax_tools.explain.singularities import Factor, evaluated, factors_of, rank

#: Numbers that agree to this share are the same.
_CONSTANT = 1e-9


@dataclass(frozen=True)
class SparseJacobian:
    """The 6 x n Jacobian, with V and omega each in the axes of a frame of its own."""

    matrix: Matrix
    frames: tuple[int, int]
    #: From the point of J to the point of this matrix, in the axes of the last frame.
    offset: Matrix


@dataclass(frozen=True)
class Square:
    """A choice of as many rows as there are joints."""

    rows: tuple[int, ...]
    determinant: Determinant
    factors: list[Factor]
    #: Whether it is sure that other rows serve wherever these fail.
    never_singular: bool


def sparse_jacobian(algebra: Algebra, sample: Array) -> SparseJacobian:
    """Return the Jacobian at the tool or, with six joints, on the last axis."""
    at = [i for i, move in enumerate(algebra.moves) if move.joint is not None]
    moves, offset = [*algebra.moves, algebra.shift(algebra.tool)], sympy.zeros(3, 1)
    if len(at) == 6:
        moves, rest = algebra.moves[: at[-1] + 1], algebra.transform(algebra.moves[at[-1] + 1 :])
        offset = -rest[:3, :3].T * rest[:3, 3]
    frame, linear = _linear_rows(algebra, moves, at)
    known = dict(zip(algebra.q, sample.tolist(), strict=True))

    def exact_zeros(matrix: Matrix) -> Matrix:
        return matrix.applyfunc(
            lambda x: x if abs(algebra.notation.evaluate(x, known)) > NOISE else 0
        )

    linear, turning = exact_zeros(linear), frame
    tilted = any(move.tilts for move in moves[at[0] : at[-1]])
    if has_spherical_wrist(algebra):
        turning = moves[at[3]].row
    elif tilted and len(at) < 6 and not any(linear[:, -1]):  # the last joint only rolls the tool
        turning = moves[at[-1]].row
    angular = Matrix.hstack(*(_spin(algebra, i, turning) for i in at))
    return SparseJacobian(
        linear.col_join(exact_zeros(angular)), (frame, turning), exact_zeros(offset)
    )


def _linear_rows(algebra: Algebra, moves: list[Move], at: list[int]) -> tuple[int, Matrix]:
    """Return the frame that turns with the base, if that helps, and the rows of V in its axes."""
    tilts = [i for i in range(at[0], at[-1]) if moves[i].tilts]
    base = next((i for i in at if moves[i].kind == "turn"), None)
    if base is None or not tilts or tilts[0] < base:
        return 0, algebra.jacobian(moves)[:3, :]
    # Only slides along its own axis come before the base's turn, so it can be left at zero.
    frame = moves[base].row + 1
    moves = [replace(move, angle=()) if i == base else move for i, move in enumerate(moves)]
    moves = moves[at[0] :]
    back = algebra.rotation([move for move in moves if move.row < frame]).T
    beyond = algebra.jacobian([move for move in moves if move.row >= frame])[:3, :]
    return frame, (back * algebra.jacobian(moves)[:3, : len(at) - beyond.cols]).row_join(beyond)


def _spin(algebra: Algebra, index: int, frame: int) -> Matrix:
    """Return the angular velocity that a joint's move gives, in the axes of a frame."""
    move = algebra.moves[index]
    start = len(algebra.between(0, frame))
    if move.kind == "shift":
        return sympy.zeros(3, 1)
    if index >= start:
        return move.direction * algebra.rotation(algebra.moves[start:index], short=True)[:, 2]
    return move.direction * algebra.rotation(algebra.moves[index + 1 : start], short=True)[2, :].T


def choose_rows(algebra: Algebra, matrix: Matrix, minors: Minors, samples: Array) -> Square | None:
    """Return the best choice of rows, or None if the joints are never independent.

    It has as many linear velocities as can be. Next, it fails as seldom as can be where the arm is
    not singular, and if possible not at q = 0.
    """
    count = matrix.cols
    zero, *ordinary = (
        evaluated(algebra, matrix, dict(zip(algebra.q, q.tolist(), strict=True)))
        for q in (0 * samples[0], *samples)
    )
    choices = [
        rows
        for rows in combinations(range(6), count)
        if rank(ordinary[0], rows) == count
        and sum(row < 3 for row in rows) == rank(ordinary[0], range(3))
    ]
    # If the squares of their determinants have a constant sum, one choice or another always serves.
    sums = [sum(np.linalg.det(each[list(rows)]) ** 2 for rows in choices) for each in ordinary]
    never_singular = bool(np.allclose(sums, sums[0], _CONSTANT, 0))
    squares = []
    for rows in choices:
        determinant = minors.determinant(rows, range(count))
        factors = factors_of(algebra, matrix, determinant, samples)
        squares.append(Square(rows, determinant, factors, never_singular))

    def faults(square: Square) -> tuple[bool, int, bool]:
        needless = sum(bool(factor.other_rows) for factor in square.factors)
        return not square.determinant.complete, needless, rank(zero, square.rows) < count

    return min(squares, key=faults, default=None)
