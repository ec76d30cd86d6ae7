"""The inverse velocity model: the rows kept, J*, its determinant, its inverse, where that fails."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, Matrix

from capax_kinematics.language import tr
from capax_tools.explain.determinants import Minors
from capax_tools.explain.document import Bullets, Inline, Math, Name, packed
from capax_tools.explain.formulas import (
    INVERSE,
    TIMES,
    TRANSPOSE,
    both,
    bracketed,
    equal,
    joined,
    leads_with_minus,
    listed,
    relating,
    sentence,
    symbol,
)
from capax_tools.explain.jacobian import RATES, TWIST, carried
from capax_tools.explain.page import Page
from capax_tools.explain.singularities import Factor
from capax_tools.explain.square import SparseJacobian, Square, choose_rows, sparse_jacobian

_SQUARE, _SQUARE_INVERSE = Math("J*", r"J^{\ast}"), Math("J*^-1", r"J^{\ast-1}")
_KEPT = Math("dX*/dt", r"\dot{X}^{\ast}")
#: A factor of the determinant that is longer than this, in characters, gets a name.
_LONG_FACTOR = 24


def write_inverse_velocity(page: Page) -> None:
    """Add the section, and that on the singular configurations."""
    algebra, square = page.algebra, None
    page.section(tr("Inverse velocity model"))
    if len(algebra.q) <= 6:
        jacobian = sparse_jacobian(algebra, page.samples[0])
        minors = Minors(algebra, jacobian.matrix)
        square = choose_rows(algebra, jacobian.matrix, minors, page.samples)
    if square is None:
        _redundant(page)
        return
    _square(page, jacobian, square.rows)
    if square.determinant.complete or square.factors:
        _determinant(page, square)
    if not _inverse(page, jacobian.matrix, minors, square.rows):
        words = tr("The inverse has no short form. The command {command} applies it in numbers.")
        page.say(words, command=Name("capax rates"))
    page.section(tr("Singular configurations"))
    _singularities(page, jacobian, square)


def _redundant(page: Page) -> None:
    words = tr(
        "The arm has more joints than independent velocities, so no choice of rows makes a square "
        "matrix with an inverse. The pseudo-inverse gives the smallest joint rates, and so does "
        "the command {command}:"
    )
    page.say(words, command=Name("capax rates"))
    page.show(equal(RATES, Math("J^+ ", "J^{+}") + TWIST))
    page.section(tr("Singular configurations"))
    _refer_to_jacobian(page)


def _refer_to_jacobian(page: Page) -> None:
    words = tr(
        "The arm is singular where the rank of $J$, or of its three linear rows, drops. No short "
        "formula says where, but the command {command} tells for any configuration."
    )
    page.say(words, command=Name("capax jacobian"))


def _in_frame(frame: int, name: Math) -> Math:
    return Math(str(frame), f"{{}}^{{{frame}}}") + name if frame else name


def _row_names(jacobian: SparseJacobian, rows: Sequence[int]) -> list[Math]:
    vectors = ("VW" if any(jacobian.offset) else "V", "omega_")
    names = [vector + axis for vector in vectors for axis in "xyz"]
    return [_in_frame(jacobian.frames[row // 3], symbol(names[row])) for row in rows]


def _square(page: Page, jacobian: SparseJacobian, rows: Sequence[int]) -> None:
    velocity = symbol("V")
    if any(jacobian.offset):
        words = tr(
            "The matrix has more zeros at the point $W$ of the last axis, whose velocity is:"
        )
        page.say(words)
        velocity = symbol("VW")
        page.show(equal(velocity, carried(page, jacobian.offset)))
    if any(jacobian.frames):
        words = tr(
            "The entries are shorter in axes that turn with the arm. If {A} is the rotation of "
            "frame $i$ in frame 0, the velocities in those axes are:"
        )
        page.say(words, A=relating("A", 0, "i"))
        vectors = zip(jacobian.frames, (velocity, symbol("omega")), strict=True)
        turned = [
            equal(_in_frame(k, vector), relating("A", 0, k) + TRANSPOSE + TIMES + vector)
            for k, vector in vectors
            if k
        ]
        page.blocks.append(packed(turned))
    if len(rows) == 6:
        page.say(
            tr("With six joints, all six rows are kept. They make the square matrix {J}:"),
            J=_SQUARE,
        )
    else:
        if any(jacobian.frames):
            page.say(tr("In these axes the Jacobian becomes:"))
            page.show_matrices((symbol("J'"), jacobian.matrix))
        words = tr(
            "Only as many velocities can be chosen as there are joints. Keep the rows {rows}, "
            "which make the square matrix {J}:"
        )
        page.say(words, rows=listed(_row_names(jacobian, rows)), J=_SQUARE)
    kept = bracketed([[name] for name in _row_names(jacobian, rows)])
    page.show(equal(_KEPT, kept, _SQUARE + TIMES + RATES))
    page.show_matrices((_SQUARE, jacobian.matrix[list(rows), :]))


def _short(page: Page, value: Expr) -> Expr:
    return page.shorthand.shorten(Matrix([value]))[0]


def _determinant(page: Page, square: Square) -> None:
    page.say(tr("Its determinant is:"))
    sums = dict.fromkeys(_positive(_short(page, factor.value)) for factor in square.factors)
    long = [each for each in sums if page.write(each).width > _LONG_FACTOR]
    names = [page.algebra.notation.symbol(f"Delta{i + 1}") for i in range(len(long))]
    for name, value in zip(names, long, strict=True):
        page.shorthand.adopt(name, value)
    value = _short(page, square.determinant.value)
    if not square.determinant.complete:
        value *= sympy.Symbol("Delta")
    page.show(*page.write.equation(Math("det ", r"\det ") + _SQUARE, value))
    page.define([value, *long], zip(names, long, strict=True))


def _inverse(page: Page, matrix: Matrix, minors: Minors, rows: Sequence[int]) -> bool:
    """Add the inverse, by blocks if the wrist leaves a block of zeros. Say whether there is one."""
    page.say(tr("Where {J} has an inverse, the joint rates are:"), J=_SQUARE)
    page.show(equal(RATES, _SQUARE_INVERSE + TIMES + _KEPT))
    if len(rows) < 6 or any(matrix[:3, 3:]):
        if (inverse := minors.inverse(rows, range(len(rows)))) is not None:
            page.show_matrices((_SQUARE_INVERSE, inverse))
        return inverse is not None
    carrier, wrist = (minors.inverse(part, part) for part in (range(3), range(3, 6)))
    if carrier is None or wrist is None:
        return False
    first, below, second = (symbol(f"J{index}") for index in (11, 21, 22))
    coupling = both("-") + joined([second + INVERSE, below, first + INVERSE], TIMES)
    page.say(tr("The wrist does not move its centre, so the inverse is found by 3 by 3 blocks:"))
    blocks = bracketed([[first, both("0")], [below, second]])
    inverted = bracketed([[first + INVERSE, both("0")], [coupling, second + INVERSE]])
    page.blocks.append(packed([equal(_SQUARE, blocks), equal(_SQUARE_INVERSE, inverted)]))
    page.show_matrices(
        (first + INVERSE, carrier), (second + INVERSE, wrist), (below, matrix[3:, :3])
    )
    return True


def _singularities(page: Page, jacobian: SparseJacobian, square: Square) -> None:
    if not (square.determinant.complete or square.factors):
        _refer_to_jacobian(page)
        return
    cases = [(factor, when) for factor in square.factors if (when := _when(page, factor))]
    singular = [[*when, *_meaning(factor)] for factor, when in cases if not factor.other_rows]
    if singular:
        page.say(tr("The arm is singular, and the tool loses a direction of motion, where:"))
        page.blocks.append(Bullets(singular))
    if not square.determinant.complete:
        page.say(
            tr("The factor $Delta$ has no short form, and may be zero in other configurations.")
        )
    elif square.never_singular or not cases:
        page.say(tr("The arm has no singular configuration."))
    words = tr("{when} Keep the rows {rows} there.")
    others = [
        sentence(words, when=when, rows=listed(_row_names(jacobian, factor.other_rows)))
        for factor, when in cases
        if factor.other_rows
    ]
    if others:
        words = tr(
            "In these cases {J} has no inverse although the arm is not singular. Only the choice "
            "of rows fails:"
        )
        page.say(words, J=_SQUARE)
        page.blocks.append(Bullets(others))
    if others and not square.never_singular:
        words = tr(
            "At a few special configurations among these, the arm may be singular too. The "
            "command {command} tells."
        )
        page.say(words, command=Name("capax jacobian"))


def _positive(value: Expr) -> Expr:
    return -value if leads_with_minus(value) else value


def _when(page: Page, factor: Factor) -> Inline:
    """Say when a factor is zero, or nothing if it never is."""
    algebra, value = page.algebra, _positive(_short(page, factor.value))
    zero = equal(page.write(value), both("0"))
    if factor.roots is None or value in algebra.q:
        return [zero, "."]
    joint, values = factor.roots
    if not values:
        return []
    turns = [row.joint == "R" for row in algebra.table.rows if row.joint][joint]
    first, *others = (page.write.quantity(each, turns, 1) for each in values)
    words = tr("{zero}, that is {first} or {second}.") if others else tr("{zero}, at {first}.")
    return sentence(
        words, zero=zero, first=equal(page.write(algebra.q[joint]), first), second=others
    )


def _meaning(factor: Factor) -> Inline:
    meanings = {
        "shoulder": tr(
            "Shoulder singularity: turning the base no longer takes the wrist or the tool out of "
            "the arm's plane."
        ),
        "elbow": tr("Elbow singularity: the arm is stretched out or folded back."),
        "wrist": tr(
            "Wrist singularity: the wrist's axes lie in one plane, and one rotation is lost."
        ),
    }
    return [" ", meanings[factor.name]] if factor.name else []
