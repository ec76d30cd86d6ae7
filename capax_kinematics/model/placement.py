"""From joint axes to a DH table.

Each z lies on a joint's axis, and each x on the common normal of two successive axes. That leaves
choices: which way x points, where it stands between parallel axes, and its direction between
coincident ones. They are made together, for the fewest entries other than zero in the table, the
base and the tool. The joints keep their zeros and directions, so a q means what it meant.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Literal, NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.axis import Axis
from capax_kinematics.model.chain import Chain, Drive
from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.model.regrouping import regroup
from capax_kinematics.rotations import inverse, rpy_from_matrix, screw_x, transform

#: Axes nearer to parallel than this, in radians, are made so. 3.14 for pi is off by 1.6e-3.
ALMOST_PARALLEL = 2e-3
#: So are those nearer than this, if their common normal lies over `_FAR_ARM_LENGTHS` away.
NEARLY_PARALLEL = 0.02
_FAR_ARM_LENGTHS = 10
_ALMOST_COINCIDENT = 1e-6  # m
_NOISE = 1e-11  # m or rad
#: A direction with less than this across an axis runs along it, and cannot serve as an x.
_LEAST_ACROSS = 1e-3
#: A table costs 1 for each entry that is not zero. These settle ties, the first before the second.
_NEGATIVE_A_COST, _NEGATIVE_ALPHA_COST = 1e-3, 1e-5
#: An entry of the base or the tool costs more, so that a table runs from base_link to tool0.
_FRAME_ENTRY_COST = 1.1
#: Costs are compared to so many decimals, so that the order of a sum settles no tie.
_COST_PLACES = 9


class _Normal(NamedTuple):
    """A common normal: its feet on the earlier and the later axis, and its direction."""

    start: Array
    end: Array
    x: Array


def table_in(geometry: Table | Chain, convention: Convention) -> Table:
    """Return an arm's table in a convention: its own regrouped, or else one placed on its axes."""
    if isinstance(geometry, Table):
        return regroup(geometry, convention)
    return place_frames(geometry, convention)


def place_frames(chain: Chain, convention: Convention) -> Table:
    """Return the table of a chain. It is exact unless `straightened_joints` names a joint."""
    axes, tool = _straight_axes(chain), _tool_pose(chain)
    normals = _choose_normals(axes, tool)
    rows = [
        Row(*_row(*pair, *frames), joint, follows=follows)
        for pair, frames, (joint, follows) in zip(
            pairwise([*axes, axes[-1]]), pairwise(normals), _motions(chain), strict=True
        )
    ]
    a, alpha, rest = _split_tool(normals[-1], axes[-1], tool)
    rows[-1] = replace(rows[-1], a=a, alpha=alpha)
    table = Table(
        "standard", tuple(rows), _without_noise(_frame(normals[0], axes[0])), _without_noise(rest)
    )
    return regroup(table, convention)


def straightened_joints(chain: Chain) -> list[int]:
    """Return the indices of the rows whose axes `place_frames` moves to make them parallel."""
    return [
        i
        for i, (true, used) in enumerate(zip(_axes(chain), _straight_axes(chain), strict=True))
        if np.abs(np.subtract(true, used)).max() > _NOISE
    ]


def _axes(chain: Chain) -> list[Axis]:
    """Return each row's axis."""
    links = chain.link_poses(np.zeros(len(chain.prismatic)))
    return [Axis.z_of(links[line.stop]) for line in chain.lines]


def _motions(chain: Chain) -> Iterator[tuple[Literal["R", "P"] | None, tuple[Drive, ...]]]:
    """Yield each row's own joint and what it follows. A follower may point the other way."""
    directions = chain.link_poses(np.zeros(len(chain.prismatic)))[1:, :3, 2]
    for line in chain.lines:
        signs = np.sign(directions @ directions[line[-1]]).tolist()
        follows = tuple(
            drive._replace(factor=signs[axis] * drive.factor)
            for axis in line
            if (drive := chain.followers.get(axis))
        )
        kind: Literal["R", "P"] = "P" if chain.drives[line[-1]].slides else "R"
        yield None if line[-1] in chain.followers else kind, follows


def _tool_pose(chain: Chain) -> Array:
    return np.asarray(chain.link_poses(np.zeros(len(chain.prismatic)))[-1] @ chain.fixed[-1])


def _straight_axes(chain: Chain) -> list[Axis]:
    """Turn each axis that is almost parallel to the one before it, about its link's origin."""
    size = float(np.linalg.norm(chain.fixed[1:, :3, 3], axis=1).sum())
    first, *others = _axes(chain)
    axes = [first]
    for axis in others:
        before = axes[-1]
        sine = before.sine_to(axis)
        if sine < ALMOST_PARALLEL or (
            sine < NEARLY_PARALLEL
            and _length(before.nearest_to_axis(axis) - before.point) > _FAR_ARM_LENGTHS * size
        ):
            foot = before.nearest_to_point(axis.point)
            point = foot if _length(foot - axis.point) < _ALMOST_COINCIDENT else axis.point
            axes.append(
                Axis(point, math.copysign(1, before.direction @ axis.direction) * before.direction)
            )
        else:
            axes.append(axis)
    return axes


def _skew_normal(first: Axis, second: Axis) -> _Normal:
    cross = np.cross(first.direction, second.direction)
    start = first.nearest_to_axis(second)
    return _Normal(start, second.nearest_to_point(start), cross / _length(cross))


def _normal(first: Axis, second: Axis, near: Array, x: Array) -> _Normal:
    """Return the common normal. What is free of it passes by `near` and runs along `x`."""
    if first.sine_to(second) > _NOISE:
        return _skew_normal(first, second)
    start, end = first.nearest_to_point(near), second.nearest_to_point(near)
    gap = _length(end - start)
    return _Normal(start, end, (end - start) / gap if gap > _ALMOST_COINCIDENT / 2 else x)


def _perpendicular_part(axis: Axis, *directions: Array) -> Array:
    """Return the part across the axis of the first direction that is not along it."""
    parts = (
        direction - axis.direction * float(direction @ axis.direction) for direction in directions
    )
    part = next(part for part in parts if _length(part) > _LEAST_ACROSS)
    return part / _length(part)


def _candidates(axes: Sequence[Axis], tool: Array) -> list[list[_Normal]]:
    """List the normals worth trying before the first joint, between each two, and after the last.

    A free normal gives a zero only where it continues the one before it or the one after it.
    """
    pairs = list(pairwise([axes[0], *axes, axes[-1]]))
    origin, tip = np.zeros(3), tool[:3, 3]
    onward = [_Normal(origin, origin, _perpendicular_part(axes[0], *np.eye(3)))]
    backward = [
        _Normal(tip, tip, _perpendicular_part(axes[-1], tip - axes[-1].point, *tool[:3, :3].T))
    ]
    for first, second in pairs:
        onward.append(_normal(first, second, onward[-1].end, onward[-1].x))
    for first, second in reversed(pairs):
        backward.append(_normal(first, second, backward[-1].start, backward[-1].x))
    return [
        [
            placed._replace(x=sign * turned.x)
            for placed, turned, sign in product(options, options, (1, -1))
        ]
        for options in zip(onward[1:], backward[:0:-1], strict=True)
    ]


def _choose_normals(axes: Sequence[Axis], tool: Array) -> list[_Normal]:
    """Find the cheapest sequence of candidates, keeping the best way to reach each in turn."""
    first, *others = _candidates(axes, tool)
    paths = [(_frame_cost(_frame(normal, axes[0])), [normal]) for normal in first]
    for pair, candidates in zip(pairwise([*axes, axes[-1]]), others, strict=True):
        paths = [
            min(
                (
                    (cost + _row_cost(*_row(*pair, way[-1], new)), [*way, new])
                    for cost, way in paths
                ),
                key=lambda path: round(path[0], _COST_PLACES),
            )
            for new in candidates
        ]

    def total(path: tuple[float, list[_Normal]]) -> float:
        a, alpha, rest = _split_tool(path[1][-1], axes[-1], tool)
        return round(path[0] + _row_cost(0, 0, a, alpha) + _frame_cost(rest), _COST_PLACES)

    return min(paths, key=total)[1]


def _row_cost(theta: float, d: float, a: float, alpha: float) -> float:
    """Count what is not zero. Between equals, prefer a positive a, then a positive alpha."""
    signs = _NEGATIVE_A_COST * (a < 0) + _NEGATIVE_ALPHA_COST * (alpha < 0)
    return sum(map(bool, (theta, d, a, alpha))) + signs


def _frame_cost(frame: Array) -> float:
    """Count what is not zero in the xyz and the rpy of a base or a tool."""
    entries = np.concatenate([frame[:3, 3], rpy_from_matrix(_without_noise(frame)[:3, :3])])
    return _FRAME_ENTRY_COST * int(np.count_nonzero(np.abs(entries) > _NOISE))


def _row(
    axis: Axis, following: Axis, before: _Normal, after: _Normal
) -> tuple[float, float, float, float]:
    """Return the standard theta, d, a and alpha."""
    d = float((after.start - before.end) @ axis.direction)
    a = float((after.end - after.start) @ after.x)
    theta, alpha = (
        _angle(before.x, after.x, axis.direction),
        _angle(axis.direction, following.direction, after.x),
    )
    return theta, _zero_if_noise(d), _zero_if_noise(a), alpha


def _split_tool(normal: _Normal, axis: Axis, tool: Array) -> tuple[float, float, Array]:
    """Return the a and the alpha that the last row can take from the tool, and what remains."""
    rest = inverse(_frame(normal, axis)) @ tool
    a = _zero_if_noise(float(rest[0, 3]))
    unit_x, _, unit_z = np.eye(3)
    alpha = _angle(unit_z, rest[:3, 2], unit_x) if abs(rest[0, 2]) < _NOISE else 0.0
    return a, alpha, inverse(screw_x(alpha, a)) @ rest


def _frame(normal: _Normal, axis: Axis) -> Array:
    return transform(
        normal.end, np.column_stack([normal.x, np.cross(axis.direction, normal.x), axis.direction])
    )


def _angle(start: Array, end: Array, about: Array) -> float:
    """Return the turn in (-pi, pi], exact at the multiples of 90 degrees."""
    angle = math.atan2(float(np.linalg.det(np.array([start, end, about]))), float(start @ end))
    quarters = round(angle / (math.pi / 2))
    if abs(angle - quarters * math.pi / 2) > _NOISE:
        return angle
    return math.pi if quarters == -2 else quarters * math.pi / 2


def _zero_if_noise(length: float) -> float:
    return length if abs(length) > _NOISE else 0.0


def _without_noise(frame: Array) -> Array:
    return np.where(np.abs(frame) > _NOISE, frame, 0.0)


def _length(vector: Array) -> float:
    return math.hypot(*vector)
