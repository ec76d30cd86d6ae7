"""From joint axes to a DH table.

Each z lies on a joint's axis, and each x on the common normal of two successive axes. That leaves
choices: which way x points, where it stands between parallel axes, and its direction between
coincident ones. They are made together, for the fewest entries other than zero in the table, the
base and the tool. The joints keep their zeros and directions, so a q means what it meant.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.model.regrouping import regroup
from capax_kinematics.rotations import inverse, rpy_from_matrix, screw_x, transform

#: Axes nearer to parallel than this, in radians, are made so. 3.14 for pi is off by 1.6e-3.
ALMOST_PARALLEL = 2e-3
#: So are those nearer than this, if their common normal lies over `_FAR` arm lengths away.
NEARLY_PARALLEL = 0.02
_FAR = 10
_ALMOST_COINCIDENT = 1e-6  # m
_NOISE = 1e-11  # m or rad


class _Axis(NamedTuple):
    point: Array
    z: Array

    def foot(self, point: Array) -> Array:
        """Return the point of this axis that is nearest to another."""
        return self.point + self.z * float((point - self.point) @ self.z)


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
        Row(*_row(*pair, *frames), joint="P" if slides else "R")
        for pair, frames, slides in zip(
            pairwise([*axes, axes[-1]]), pairwise(normals), chain.prismatic, strict=True
        )
    ]
    a, alpha, rest = _split_tool(normals[-1], axes[-1], tool)
    rows[-1] = replace(rows[-1], a=a, alpha=alpha)
    table = Table("standard", tuple(rows), _tidy(_frame(normals[0], axes[0])), _tidy(rest))
    return regroup(table, convention)


def straightened_joints(chain: Chain) -> list[int]:
    """Return the indices of the joints whose axes `place_frames` moves to make them parallel."""
    return [
        i
        for i, (true, used) in enumerate(zip(_axes(chain), _straight_axes(chain), strict=True))
        if np.abs(np.subtract(true, used)).max() > _NOISE
    ]


def _axes(chain: Chain) -> list[_Axis]:
    links = chain.link_poses(np.zeros(len(chain.prismatic)))
    return [_Axis(link[:3, 3], link[:3, 2]) for link in links[1:]]


def _tool_pose(chain: Chain) -> Array:
    return np.asarray(chain.link_poses(np.zeros(len(chain.prismatic)))[-1] @ chain.fixed[-1])


def _straight_axes(chain: Chain) -> list[_Axis]:
    """Turn each axis that is almost parallel to the one before it, about its link's origin."""
    size = float(np.linalg.norm(chain.fixed[1:, :3, 3], axis=1).sum())
    first, *others = _axes(chain)
    axes = [first]
    for axis in others:
        before = axes[-1]
        sine = _length(np.cross(before.z, axis.z))
        if sine < ALMOST_PARALLEL or (
            sine < NEARLY_PARALLEL
            and _length(_skew_normal(before, axis).start - before.point) > _FAR * size
        ):
            foot = before.foot(axis.point)
            point = foot if _length(foot - axis.point) < _ALMOST_COINCIDENT else axis.point
            axes.append(_Axis(point, math.copysign(1, before.z @ axis.z) * before.z))
        else:
            axes.append(axis)
    return axes


def _skew_normal(first: _Axis, second: _Axis) -> _Normal:
    cross = np.cross(first.z, second.z)
    along = np.cross(second.point - first.point, second.z) @ cross / (cross @ cross)
    start = first.point + along * first.z
    return _Normal(start, second.foot(start), cross / _length(cross))


def _normal(first: _Axis, second: _Axis, near: Array, x: Array) -> _Normal:
    """Return the common normal. What is free of it passes by `near` and runs along `x`."""
    if _length(np.cross(first.z, second.z)) > _NOISE:
        return _skew_normal(first, second)
    start, end = first.foot(near), second.foot(near)
    gap = _length(end - start)
    return _Normal(start, end, (end - start) / gap if gap > _ALMOST_COINCIDENT / 2 else x)


def _across(axis: _Axis, *directions: Array) -> Array:
    """Return the part across the axis of the first direction that is not along it."""
    parts = (direction - axis.z * float(direction @ axis.z) for direction in directions)
    part = next(part for part in parts if _length(part) > 1e-3)
    return part / _length(part)


def _candidates(axes: Sequence[_Axis], tool: Array) -> list[list[_Normal]]:
    """List the normals worth trying before the first joint, between each two, and after the last.

    A free normal gives a zero only where it continues the one before it or the one after it.
    """
    pairs = list(pairwise([axes[0], *axes, axes[-1]]))
    origin, tip = np.zeros(3), tool[:3, 3]
    onward = [_Normal(origin, origin, _across(axes[0], *np.eye(3)))]
    backward = [_Normal(tip, tip, _across(axes[-1], tip - axes[-1].point, *tool[:3, :3].T))]
    for pair, mirrored in zip(pairs, reversed(pairs), strict=True):
        onward.append(_normal(*pair, onward[-1].end, onward[-1].x))
        backward.append(_normal(*mirrored, backward[-1].start, backward[-1].x))
    return [
        [
            placed._replace(x=sign * turned.x)
            for placed, turned, sign in product(options, options, (1, -1))
        ]
        for options in zip(onward[1:], backward[:0:-1], strict=True)
    ]


def _choose_normals(axes: Sequence[_Axis], tool: Array) -> list[_Normal]:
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
                key=lambda path: round(path[0], 9),
            )
            for new in candidates
        ]

    def total(path: tuple[float, list[_Normal]]) -> float:
        a, alpha, rest = _split_tool(path[1][-1], axes[-1], tool)
        return round(path[0] + _row_cost(0, 0, a, alpha) + _frame_cost(rest), 9)

    return min(paths, key=total)[1]


def _row_cost(theta: float, d: float, a: float, alpha: float) -> float:
    """Count what is not zero. Between equals, prefer a positive a, then a positive alpha."""
    return sum(map(bool, (theta, d, a, alpha))) + 1e-3 * (a < 0) + 1e-5 * (alpha < 0)


def _frame_cost(frame: Array) -> float:
    """Count likewise, a little higher, so that the table starts at base_link and ends at tool0."""
    entries = np.concatenate([frame[:3, 3], rpy_from_matrix(_tidy(frame)[:3, :3])])
    return 1.1 * int(np.count_nonzero(np.abs(entries) > _NOISE))


def _row(
    axis: _Axis, following: _Axis, before: _Normal, after: _Normal
) -> tuple[float, float, float, float]:
    """Return the standard theta, d, a and alpha."""
    d = float((after.start - before.end) @ axis.z)
    a = float((after.end - after.start) @ after.x)
    theta, alpha = _angle(before.x, after.x, axis.z), _angle(axis.z, following.z, after.x)
    return theta, _snap(d), _snap(a), alpha


def _split_tool(normal: _Normal, axis: _Axis, tool: Array) -> tuple[float, float, Array]:
    """Return the a and the alpha that the last row can take from the tool, and what remains."""
    rest = inverse(_frame(normal, axis)) @ tool
    a = _snap(float(rest[0, 3]))
    unit_x, _, unit_z = np.eye(3)
    alpha = _angle(unit_z, rest[:3, 2], unit_x) if abs(rest[0, 2]) < _NOISE else 0.0
    return a, alpha, inverse(screw_x(alpha, a)) @ rest


def _frame(normal: _Normal, axis: _Axis) -> Array:
    return transform(normal.end, np.column_stack([normal.x, np.cross(axis.z, normal.x), axis.z]))


def _angle(start: Array, end: Array, about: Array) -> float:
    """Return the turn in (-pi, pi], exact at the multiples of 90 degrees."""
    angle = math.atan2(float(np.linalg.det(np.array([start, end, about]))), float(start @ end))
    quarters = round(angle / (math.pi / 2))
    if abs(angle - quarters * math.pi / 2) > _NOISE:
        return angle
    return math.pi if quarters == -2 else quarters * math.pi / 2


def _snap(length: float) -> float:
    return length if abs(length) > _NOISE else 0.0


def _tidy(frame: Array) -> Array:
    return np.where(np.abs(frame) > _NOISE, frame, 0.0)


def _length(vector: Array) -> float:
    return math.hypot(*vector)
