"""Name a singularity from how the joints' axes line up, whatever table described them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.model.axis import Axis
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


def in_words(names: Sequence[str]) -> str:
    """Write what `singularity` returns for a person, in the language that is spoken."""
    words = {
        "shoulder": tr("shoulder"),
        "elbow": tr("elbow"),
        "wrist": tr("wrist"),
        "other": tr("other"),
    }
    return ", ".join(words[name] for name in names)


def wrist_point(arm: ArmDescription, q: Array) -> Array:
    """Return the point of the last joint's axis that is nearest to the axis before it.

    Where those are parallel it is the point nearest to the tool, and after a slide the tool itself.
    """
    turns, tool = _revolute_axes(arm, q), kinematics_of(arm).fk(q)[:3, 3]
    if arm.chain.drives[-1].slides or len(turns) < 2:
        return tool
    return _nearest(turns[-1], turns[-2], tool)


def _are_parallel(first: Axis, second: Axis) -> bool:
    return first.sine_to(second) < _ALIGNED


def _nearest(axis: Axis, other: Axis, otherwise: Array) -> Array:
    """Return the point of `axis` nearest to another axis or, if parallel, to `otherwise`."""
    if _are_parallel(axis, other):
        return axis.nearest_to_point(otherwise)
    return axis.nearest_to_axis(other)


def _revolute_axes(arm: ArmDescription, q: Array) -> list[Axis]:
    links, drives = arm.chain.link_poses(q), arm.chain.drives
    return [Axis.z_of(links[line.stop]) for line in arm.chain.lines if not drives[line[-1]].slides]


def _margins(arm: ArmDescription, q: Array) -> dict[str, float]:
    """Measure, without unit, how far the arm is from each singularity that it can have."""
    turns, size = _revolute_axes(arm, q), arm_size(arm)
    if len(turns) < 2:
        return {}
    has_wrist = full_rank(arm) == 6 and not any(arm.chain.prismatic[-3:])
    # The joints before a wrist position its centre. With no wrist, they all position the tool.
    positioning = turns[:-3] if has_wrist else turns
    wrist = wrist_point(arm, q)
    point = wrist if has_wrist else kinematics_of(arm).fk(q)[:3, 3]
    margins: dict[str, float] = {}
    if positioning and not _are_parallel(turns[0], turns[1]):
        # The other joints move the point in a plane. The base turn fails to take it out of that.
        base, normal = turns[0], turns[1].direction
        if len(positioning) == 1:
            slides = kinematics_of(arm).jacobian(q, "base")[:3, list(arm.chain.prismatic)]
            normal = np.linalg.svd(slides)[0][:, -1]
        sideways = abs(float(base.velocity_of(point) @ normal))
        coaxial = base.distance_to(wrist) if _are_parallel(base, turns[-1]) else math.inf
        margins["shoulder"] = min(sideways, coaxial) / size
    if (bend := _elbow_bend(turns, len(positioning), point, size)) is not None:
        margins["elbow"] = bend
    if len(turns) >= 3 and (has_wrist or len(arm.joints) == 3):
        margins["wrist"] = abs(np.linalg.det([turn.direction for turn in turns[-3:]]))
    return margins


def _elbow_bend(turns: list[Axis], count: int, point: Array, size: float) -> float | None:
    """Return the sine of the angle at the first of `count` turns that is away from the shoulder."""
    shoulder = turns[0].point
    if not _are_parallel(turns[0], turns[1]):
        shoulder = _nearest(turns[1], turns[0], shoulder)
    for index, elbow in enumerate(turns[:count]):
        if index == 0 or elbow.distance_to(shoulder) < _ALIGNED * size:
            continue
        if index + 1 < len(turns) and _are_parallel(elbow, turns[index + 1]):
            point = turns[index + 1].point
        if elbow.distance_to(point) < _ALIGNED * size:
            return None
        area = math.hypot(*np.cross(elbow.velocity_of(shoulder), elbow.velocity_of(point)))
        return area / (elbow.distance_to(shoulder) * elbow.distance_to(point))
    return None
