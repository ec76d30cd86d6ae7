"""What it means when a factor of det J* is zero.

The arm is singular where all six rows of J, or the three linear ones, have less rank than
elsewhere. That is what `capax jacobian` reports. At any other zero of det J*, only the rows that
were kept fail, and other rows serve.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.arrays import Array
from capax_kinematics.symbolic.moves import NOISE, Algebra
from capax_tools.explain.determinants import Determinant, DiagonalBlock

#: A singular value below this is zero.
_RANK_TOLERANCE = 1e-8
#: The angles between which a change of sign is looked for, and the halvings that then find it.
_SCAN, _HALVINGS = np.radians(np.arange(-175, 200, 15)).tolist(), 50


class Factor(NamedTuple):
    """A factor that the joints can cancel."""

    value: Expr
    #: If it has one joint alone, that joint and its values that are meant.
    roots: tuple[int, list[float]] | None
    #: "shoulder", "elbow" or "wrist", if the arm is singular there in one of those ways.
    name: str = ""
    #: If the arm is not singular there, rows that keep their rank.
    other_rows: tuple[int, ...] = ()


def evaluated(algebra: Algebra, matrix: Matrix, known: dict[Symbol, float]) -> Array:
    """Return a matrix in numbers."""
    rows = matrix.tolist()
    return np.array([[algebra.notation.evaluate(entry, known) for entry in row] for row in rows])


def rank(matrix: Array, rows: Iterable[int]) -> int:
    """Return the rank of some rows."""
    return int(np.linalg.matrix_rank(matrix[list(rows)], _RANK_TOLERANCE))


def factors_of(
    algebra: Algebra, jacobian: Matrix, determinant: Determinant, samples: Array
) -> list[Factor]:
    """Return the factors of the determinant of some rows of a 6 x n Jacobian."""
    ordinary = dict(zip(algebra.q, samples[0].tolist(), strict=True))
    found: dict[Expr, list[Factor]] = {}
    for block in determinant.blocks:
        for power in sympy.Mul.make_args(block.determinant or 1):
            factor = power.as_base_exp()[0]
            if algebra.notation.joints_in(factor) and -factor not in found:
                name = _name(algebra, block, factor)
                found[factor] = [
                    Factor(factor, roots, "" if others else name, others)
                    for roots, others in _cases(algebra, jacobian, factor, ordinary)
                ]
    return [case for cases in found.values() for case in cases]


def _cases(
    algebra: Algebra, jacobian: Matrix, factor: Expr, ordinary: dict[Symbol, float]
) -> list[tuple[tuple[int, list[float]] | None, tuple[int, ...]]]:
    """Return a factor's roots, if it has plain ones, with the rows that serve there.

    Two roots can differ: with links of equal length, folded back is not like stretched out.
    """
    solved = _roots(algebra, factor)
    if jacobian.cols == 6 or (solved and not solved[1]):
        return [(solved, ())]
    if solved is None:
        zero = _a_zero(algebra, factor, ordinary)
        return [(None, _other_rows(algebra, jacobian, zero, ordinary) if zero else ())]
    joint, values = solved
    by_rows: dict[tuple[int, ...], list[float]] = {}
    for value in values:
        rows = _other_rows(algebra, jacobian, ordinary | {algebra.q[joint]: value}, ordinary)
        by_rows.setdefault(rows, []).append(value)
    return [((joint, some), rows) for rows, some in by_rows.items()]


def _roots(algebra: Algebra, factor: Expr) -> tuple[int, list[float]] | None:
    """Return the joint and its values that cancel a factor, if it is linear in one joint alone."""
    notation = algebra.notation
    variables = notation.joints_in(factor)
    if len(variables) != 1 or notation.has_unknowns(factor):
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


def _other_rows(
    algebra: Algebra, jacobian: Matrix, zero: dict[Symbol, float], ordinary: dict[Symbol, float]
) -> tuple[int, ...]:
    """Return rows that keep their rank at a zero, or none if the arm is singular there."""
    count = jacobian.cols
    there, elsewhere = (evaluated(algebra, jacobian, dict(each)) for each in (zero, ordinary))
    if rank(there, range(3)) < rank(elsewhere, range(3)):
        return ()
    return next((rows for rows in combinations(range(6), count) if rank(there, rows) == count), ())


def _a_zero(
    algebra: Algebra, factor: Expr, ordinary: dict[Symbol, float]
) -> dict[Symbol, float] | None:
    """Cancel a factor by changing a joint, or else a length: no answer rests on the lengths."""
    notation = algebra.notation
    turns = {algebra.q[m.joint] for m in algebra.moves if m.joint is not None and m.kind == "turn"}
    trigonometric = {each for pair in notation.trigonometry.values() for each in pair}
    lengths = sorted(factor.free_symbols - trigonometric, key=str)
    for variable in [*sorted(notation.joints_in(factor), key=str), *lengths]:

        def at(angle: float, variable: Symbol = variable) -> dict[Symbol, float]:
            # The tangent of half the angle runs through every length.
            return ordinary | {variable: angle if variable in turns else math.tan(angle / 2)}

        angles = _SCAN if variable in turns else _SCAN[:-1]
        angle = _bisect(lambda angle: notation.evaluate(factor, at(angle)), angles)
        if angle is not None:
            return at(angle)
    return None


def _bisect(function: Callable[[float], float], points: list[float]) -> float | None:
    for low, high in pairwise(points):
        if function(low) * function(high) < 0:
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                same = function(low) * function(middle) > 0
                low, high = (middle, high) if same else (low, middle)  # noqa: PLW2901
            return low
    return None


def _name(algebra: Algebra, block: DiagonalBlock, factor: Expr) -> str:
    rows, columns = block.rows, block.columns
    groups = [group.joints for group in algebra.groups(algebra.moves) if group.joints]
    kinds = [row.joint for row in algebra.table.rows if row.joint]
    turns = [column for column in columns if kinds[column] == "R"]
    if min(rows) >= 3:
        return "wrist" if len(turns) > 1 else ""
    if len(turns) == len(rows) == 1 and turns[0] in groups[0] and len(groups) > 1:
        return "shoulder"
    parallel = any(set(turns) <= set(group) for group in groups)
    bends = not algebra.notation.joints_in(factor).isdisjoint(algebra.q[j] for j in columns)
    return "elbow" if parallel and bends and min(len(turns), sum(r < 3 for r in rows)) > 1 else ""
