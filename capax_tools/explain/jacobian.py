"""The Jacobian from its parts: each joint's axis, a point of it, the lever, and the column."""

from __future__ import annotations

import numpy as np
from sympy import Matrix

from capax_kinematics.language import tr
from capax_kinematics.symbolic.moves import NOISE, Move
from capax_tools.explain.document import Math
from capax_tools.explain.formulas import (
    CROSS,
    both,
    bracketed,
    equal,
    joined,
    parenthesised,
    symbol,
)
from capax_tools.explain.page import Page, named_after

RATES = Math("dq/dt", r"\dot{q}")
TWIST = bracketed([[symbol("V")], [symbol("omega")]])
#: TeX's matrices have at most so many columns.
_MOST_COLUMNS = 10


def write_jacobian(page: Page) -> None:
    """Add the section."""
    algebra = page.algebra
    # With six joints the tool would hide the zeros that the wrist leaves in the matrix.
    at_tool = any(algebra.tool) and len(algebra.q) < 6
    moves = [*algebra.moves, algebra.shift(algebra.tool)] if at_tool else algebra.moves
    point = named_after("P", "tool") if at_tool else symbol(f"P{page.last}")
    page.section(tr("Jacobian"))
    words = tr(
        "The Jacobian $J$ gives, from the joint rates, the velocity $V$ of the point {point} and "
        "the angular velocity $omega$, in the axes of frame 0:"
    )
    page.say(words, point=point)
    page.show(equal(TWIST, both("J ") + RATES))
    if at_tool:
        page.say(tr("That point is the tool's origin:"))
    else:
        page.say(tr("That point is the origin of the last frame:"))
    page.show_matrices((point, algebra.position(moves, short=True)))
    words = tr(
        "Each joint gives one column. Its axis $z_i$ and the origin $P_i$ are the third and the "
        "fourth column of the matrix that gives frame $i$ in frame 0."
    )
    page.say(words)
    jacobian = algebra.jacobian(moves)
    for move in moves:
        if move.joint is not None:
            _column(page, moves, move, point, jacobian[:, move.joint])
    page.say(tr("Side by side, the columns make:"))
    _whole(page, page.shorthand.shorten(jacobian))
    if any(algebra.tool) and not at_tool:
        velocity = carried(page, Matrix(algebra.tool))
        page.say(tr("The velocity of the tool's origin is {velocity}."), velocity=velocity)
    if not np.allclose(algebra.table.base[:3, :3], np.eye(3), 0, NOISE):
        words = tr(
            "For the axes of the base frame, multiply $V$ and $omega$ by the rotation of {base}."
        )
        page.say(words, base=named_after("T", "base"))


def carried(page: Page, offset: Matrix) -> Math:
    """Return the velocity of the point that lies at `offset` in the last frame."""
    terms: list[Math] = []
    for length, letter in zip(offset, page.letters, strict=False):
        if length:
            factor = page.write(length)
            bare = length.is_Symbol or not (terms or length.is_Add)
            terms.append((factor if bare else parenthesised(factor)) + both(f" {letter}"))
    lever = parenthesised(joined(terms, both(" + ")))
    return both("V + ") + symbol("omega") + CROSS + lever


def _column(page: Page, moves: list[Move], move: Move, point: Math, column: Matrix) -> None:
    algebra = page.algebra
    assert move.joint is not None
    frame = move.row + (algebra.table.convention != "standard")
    before = algebra.between(0, frame)
    z, origin = symbol(f"z{frame}"), symbol(f"P{frame}")
    axis = z if move.direction > 0 else both("-") + z
    parts = [(z, algebra.rotation(before, short=True)[:, 2])]
    if origin != point:
        parts.append((origin, algebra.position(before, short=True)))
    if move.kind == "shift":
        words, rule = (
            tr("Joint {joint} slides along {axis}, and so needs no lever:"),
            [axis, both("0")],
        )
    else:
        words = tr("Joint {joint} turns about {axis}, which passes through {origin}:")
        lever = point + both(" - ") + origin
        turns = [each for each in before if each.kind != "shift"]
        parts.append((lever, algebra.position([*turns, *moves[len(before) :]], short=True)))
        rule = [axis + CROSS + parenthesised(lever), axis]
    page.say(words, joint=str(move.joint + 1), axis=axis, origin=origin)
    name = equal(symbol(f"J{move.joint + 1}"), bracketed([[each] for each in rule]))
    page.show_matrices(*parts, (name, column))


def _whole(page: Page, jacobian: Matrix) -> None:
    names = [symbol(f"J{i + 1}") for i in range(jacobian.cols)]
    if len(names) > _MOST_COLUMNS:
        names[2:-1] = [Math("...", r"\cdots")]
    if page.fits(symbol("J"), jacobian) and jacobian.cols <= _MOST_COLUMNS:
        page.show_matrices((symbol("J"), jacobian))
    else:
        page.show(equal(symbol("J"), bracketed([names])))
