"""Name a singularity from how the joints' axes line up, whatever table described them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.velocity.rates import (
    LINEAR_ROWS,
    SINGULAR,
    arm_size,
    full_rank,
    ordinary_configurations,
    rank,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: Axes within this angle are parallel, and a point within this share of the arm's size is on one.
_ALIGNED = 0.01


class _Axis(NamedTuple):
    origin: Array
    direction: Array

    def sweep(self, point: Array) -> Array:
        """Return the velocity of a point that turns about this axis at 1 rad/s."""
        return np.cross(self.direction, point - self.origin)

    def distance(self, point: Array) -> float:
        return math.hypot(*self.sweep(point))

    def is_parallel(self, other: _Axis) -> bool:
        return math.hypot(*np.cross(self.direction, other.direction)) < _ALIGNED

    def nearest(self, other: _Axis, otherwise: Array) -> Array:
        """Return this axis's point nearest to another axis or, if parallel, to `otherwise`."""
        if self.is_parallel(other):
            along = (otherwise - self.origin) @ self.direction
        else:
            across = np.cross(other.direction, np.cross(self.direction, other.direction))
            along = (other.origin - self.origin) @ across / (self.direction @ across)
        return np.asarray(self.origin + along * self.direction)


def is_singular(
    arm: ArmDescription,
    q: ArrayLike,
    rows: Sequence[str] | None = None,
    axes: str = "base",
    tolerance: float = SINGULAR,
) -> bool:
    """Tell whether the chosen rows of the Jacobian have less rank than elsewhere.

    By default these are all six or the three linear ones, since an arm with few joints keeps its
    rank even at full stretch.
    """
    return any(
        rank(arm, q, each, axes, tolerance) < full_rank(arm, each, axes)
        for each in ([None, LINEAR_ROWS] if rows is None else [rows])
    )


def singularity(
    arm: ArmDescription,
    q: ArrayLike,
    rows: Sequence[str] | None = None,
    axes: str = "base",
    tolerance: float = SINGULAR,
) -> tuple[str, ...]:
    """Return which of "shoulder", "elbow" and "wrist" the arm is in, or "other", or nothing."""
    if not is_singular(arm, q, rows, axes, tolerance):
        return ()
    here = _margins(arm, kinematics_of(arm).joint_vector(q, "q"))
    usual = [_margins(arm, other) for other in ordinary_configurations(arm)]
    near = math.sqrt(tolerance)
    # What holds in every configuration, as on a planar arm, is no singularity.
    names = [name for name in here if here[name] < near < max(m.get(name, 0) for m in usual)]
    return tuple(names) or ("other",)


def wrist_point(arm: ArmDescription, q: Array) -> Array:
    """Return the point of the last joint's axis that is nearest to the axis before it.

    Where those are parallel it is the point nearest to the tool, and after a slide the tool itself.
    """
    turns, tool = _turns(arm, q), kinematics_of(arm).fk(q)[:3, 3]
    if arm.joints[-1].prismatic or len(turns) < 2:
        return tool
    return turns[-1].nearest(turns[-2], tool)


def _turns(arm: ArmDescription, q: Array) -> list[_Axis]:
    links = zip(arm.chain.link_poses(q)[1:], arm.chain.prismatic, strict=True)
    return [_Axis(pose[:3, 3], pose[:3, 2]) for pose, slides in links if not slides]


def _margins(arm: ArmDescription, q: Array) -> dict[str, float]:
    """Measure, without unit, how far the arm is from each singularity that it can have."""
    turns, size = _turns(arm, q), arm_size(arm)
    if len(turns) < 2:
        return {}
    has_wrist = full_rank(arm) == 6 and not any(arm.chain.prismatic[-3:])
    carrier = turns[:-3] if has_wrist else turns
    wrist = wrist_point(arm, q)
    carried = wrist if has_wrist else kinematics_of(arm).fk(q)[:3, 3]
    margins: dict[str, float] = {}
    if carrier and not turns[0].is_parallel(turns[1]):
        # The other joints move the point in a plane. The base turn fails to take it out of that.
        base, normal = turns[0], turns[1].direction
        if len(carrier) == 1:
            slides = kinematics_of(arm).jacobian(q, "base")[:3, list(arm.chain.prismatic)]
            normal = np.linalg.svd(slides)[0][:, -1]
        sideways = abs(float(base.sweep(carried) @ normal))
        coaxial = base.distance(wrist) if base.is_parallel(turns[-1]) else math.inf
        margins["shoulder"] = min(sideways, coaxial) / size
    if (bend := _elbow_bend(turns, len(carrier), carried, size)) is not None:
        margins["elbow"] = bend
    if len(turns) >= 3 and (has_wrist or len(arm.joints) == 3):
        margins["wrist"] = abs(np.linalg.det([turn.direction for turn in turns[-3:]]))
    return margins


def _elbow_bend(turns: list[_Axis], count: int, carried: Array, size: float) -> float | None:
    """Return the sine of the angle at the first of `count` turns that is away from the shoulder."""
    shoulder = turns[0].origin
    if not turns[0].is_parallel(turns[1]):
        shoulder = turns[1].nearest(turns[0], shoulder)
    for index, elbow in enumerate(turns[:count]):
        if index == 0 or elbow.distance(shoulder) < _ALIGNED * size:
            continue
        if index + 1 < len(turns) and elbow.is_parallel(turns[index + 1]):
            carried = turns[index + 1].origin
        if elbow.distance(carried) < _ALIGNED * size:
            return None
        area = math.hypot(*np.cross(elbow.sweep(shoulder), elbow.sweep(carried)))
        return area / (elbow.distance(shoulder) * elbow.distance(carried))
    return None
