"""Which steps solve which arm, and the numbers that those steps give."""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from sympy import Matrix

from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.symbolic.moves import Algebra
from capax_tools.explain.orientation import Derivation
from capax_tools.explain.position import OutsideFamiliesError
from capax_tools.explain.shorthand import Shorthand

#: The formulas find a configuration or a pose if they come this near to it, in m and rad.
_FOUND = 1e-7


class Branch(NamedTuple):
    """A choice of signs, and the joint values that the formulas then give."""

    signs: tuple[int, ...]
    q: Array


def derive(algebra: Algebra, shorthand: Shorthand, samples: Array) -> Derivation | None:
    """Return the inverse step by step, or None for an arm of no family.

    Parallel axes alone do not make a family: a link of no length leaves a joint undetermined. So
    the formulas are kept only if they find `samples`, ordinary configurations, from their poses.
    """
    if len(algebra.q) > 6:
        return None
    derivation = Derivation(algebra, shorthand)
    try:
        _solve(derivation)
    except OutsideFamiliesError:
        return None
    for sample in samples:
        errors = (np.sin((branch.q - sample) / 2) for branch in branches(derivation, sample))
        if not any(np.abs(error).max() < _FOUND for error in errors):
            return None
    return derivation


def pose_at(algebra: Algebra, q: Array) -> Array:
    """Return the product of the table's rows."""
    chain, last = algebra.table.chain(), algebra.table.mounts()[-1]
    return np.asarray(np.linalg.solve(algebra.table.base, chain.link_poses(q)[-1] @ last.offset))


def branches(derivation: Derivation, sample: Array) -> list[Branch]:
    """Return the branches that reach the pose of the configuration `sample`."""
    algebra, found = derivation.algebra, []
    pose = pose_at(algebra, sample)
    turns = [row.joint == "R" for row in algebra.table.rows if row.joint]
    lines = [line for step in derivation.steps for line in step.lines if line.computes]
    for signs in product((1, -1), repeat=len(derivation.signs)):
        known = dict(
            zip([*derivation.goal, *derivation.signs], [*pose[:3].flat, *signs], strict=True)
        )
        try:
            for line in lines:
                known[line.left] = algebra.notation.evaluate(line.right, known)
        except (ValueError, KeyError):  # out of reach, or a step that needs a later one
            continue
        q = np.array([known[symbol] for symbol in algebra.q])
        q = np.where(turns, math.pi - (math.pi - q) % math.tau, q)
        if np.abs(pose_at(algebra, q) - pose).max() < _FOUND:
            found.append(Branch(signs, q))
    return found


def _solve(derivation: Derivation) -> None:
    algebra = derivation.algebra
    kinds = [row.joint for row in algebra.table.rows if row.joint]
    groups = [group.joints for group in algebra.groups(derivation.moves[derivation.at[0] :])]
    if not all(groups):
        raise OutsideFamiliesError
    wrist = has_spherical_wrist(algebra)
    if wrist:
        groups = [kept for group in groups if (kept := [joint for joint in group if joint < 3])]
    slides = [joint for joint in groups[0] if kinds[joint] == "P"]
    turns = [joint for joint in groups[0] if kinds[joint] == "R"]
    shape = " ".join("".join(str(kinds[joint]) for joint in group) for group in groups[1:])
    planar = shape.split()[:1] in (["R"], ["RR"], ["RRR"]) and shape.split()[1:] in (
        [],
        ["R"],
        ["R", "R"],
    )
    if len(slides) > 1 or len(turns) > 3 or (shape and len(turns) != 1):
        raise OutsideFamiliesError
    if not (planar or shape in ("", "P", "R P")):
        raise OutsideFamiliesError

    _choose_point(derivation, wrist, len(groups), planar)
    derivation.carry_point(derivation.at[0])
    for joint in slides:
        derivation.slide(joint)
    if not shape:
        _in_plane(derivation, turns, [])
    else:
        derivation.turn(turns[0])
        if planar:
            _in_plane(derivation, groups[1], groups[2:])
        else:
            if shape == "R P":
                derivation.turn(groups[1][0])
            derivation.slide(groups[-1][0])
    if wrist:
        derivation.orient(3)


def _choose_point(derivation: Derivation, wrist: bool, groups: int, planar: bool) -> None:
    """Choose the point W that the first joints place."""
    tool = derivation.tool_point()
    if wrist:
        apart = tr(
            "The last three axes meet at the wrist centre $W$, whose position depends only on the "
            "first three joints:"
        )
        at_origin = tr(
            "The last three axes meet at $P$, the wrist centre. So $P$ gives the first three "
            "joints, and the orientation then gives the others."
        )
        derivation.choose_point(0 * tool, apart, at_origin)
    elif groups == 4:
        words = tr("The last two joints do not move the point $W$ where their axes meet:")
        derivation.choose_point(0 * tool, words)
    elif planar and groups == 3 and any(tool[:2]):
        words = tr(
            "The last joint does not move the point $W$ of its axis that is nearest to the tool:"
        )
        derivation.choose_point(Matrix([0, 0, tool[2]]), words)
    else:
        derivation.choose_point(tool, tr("The point to place is the tool's origin $W$:"))


def _in_plane(derivation: Derivation, turns: list[int], later: list[list[int]]) -> None:
    """Solve parallel turns, and the groups after them, which only orient the tool."""
    if not turns:
        return
    if len(turns) < 3 and any(derivation.point_after(turns[-1])[:2]):
        _place(derivation, turns)
        if later:
            derivation.orient(later[0][0])
        return
    if len(derivation.at) == 6 and turns[-1] < 3:
        raise OutsideFamiliesError  # the first three joints cannot place the wrist centre
    angle, known = derivation.orient(turns[0])
    if len(turns) > 1:
        derivation.remove_last_link(turns[0], turns[-1])
        _place(derivation, turns[:-1])
        derivation.difference(turns[-1], angle, known)


def _place(derivation: Derivation, turns: list[int]) -> None:
    if len(turns) == 1:
        derivation.one_link(*turns)
    else:
        derivation.two_links(*turns)


def has_spherical_wrist(algebra: Algebra) -> bool:
    """Tell whether there are six joints, of which the last three turn about one point."""
    at = [i for i, move in enumerate(algebra.moves) if move.joint is not None]
    if len(at) != 6:
        return False
    moves = algebra.moves[at[3] : at[5] + 1]
    shape = [group.joints for group in algebra.groups(moves)]
    turning = all(move.kind == "turn" for move in moves if move.joint is not None)
    fixed_centre = not algebra.notation.joints_in(algebra.position(moves))
    return turning and shape == [[3], [4], [5]] and fixed_centre
