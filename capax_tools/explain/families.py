"""Which steps solve which arm, and the numbers that those steps give."""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from sympy import Matrix

from capax_kinematics.arrays import Array
from capax_kinematics.symbolic.moves import Algebra
from capax_tools.explain.inverse import Derivation, OutsideFamiliesError

#: The formulas find a configuration or a pose if they come this near to it, in m and rad.
_FOUND = 1e-7


class Branch(NamedTuple):
    """A choice of signs, and the joint values that the formulas then give."""

    signs: tuple[int, ...]
    q: Array


def derive(algebra: Algebra, samples: Array) -> Derivation | None:
    """Return the inverse step by step, or None for an arm of no family.

    Parallel axes alone do not make a family: a link of no length leaves a joint undetermined. So
    the formulas are kept only if they find `samples`, ordinary configurations, from their poses.
    """
    if len(algebra.q) > 6:
        return None
    derivation = Derivation(algebra)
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
    wrist = _has_spherical_wrist(derivation)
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

    tool = derivation.tool_point()
    if wrist or len(groups) == 4:
        derivation.choose_point("wrist_centre" if wrist else "last_axes_meet", 0 * tool)
    elif planar and len(groups) == 3 and any(tool[:2]):
        derivation.choose_point("roll_axis_point", Matrix([0, 0, tool[2]]))
    else:
        derivation.choose_point("tool_point", tool)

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


def _has_spherical_wrist(derivation: Derivation) -> bool:
    if len(derivation.at) != 6:
        return False
    moves = derivation.moves[derivation.at[3] :]
    shape = [group.joints for group in derivation.algebra.groups(moves)]
    centre = derivation.algebra.position(moves)
    turning = all(move.kind == "turn" for move in moves if move.joint is not None)
    return turning and shape == [[3], [4], [5]] and not derivation.notation.joints_in(centre)
