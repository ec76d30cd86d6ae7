"""The path that an arm's body follows: along each joint's axis, then across to the next one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import Table

_OPEN_TRAVEL = 0.3  # m, drawn for a slide on a side where it has no limit


@dataclass(frozen=True, eq=False)
class Bone:
    """The stretch of one joint's axis that the path runs along, in base_link at q = 0."""

    axis: Array
    entry: Array
    exit: Array
    travel: tuple[float, float] | None  #: a slide's range
    radius: float  #: sets the size of the joint. The body tapers toward the tool.
    girth: float  #: sets the size of what follows, which the next joint's housing must cover


@dataclass(frozen=True, eq=False)
class Skeleton:
    """One bone for each joint, and the poses that place them, in base_link at q = 0."""

    bones: tuple[Bone, ...]
    links: Array  #: the poses of links 0..n
    tool: Array

    @classmethod
    def of(cls, arm: ArmDescription) -> Skeleton:
        """Follow the common normals of successive axes, as a DH table does."""
        links = arm.chain.link_poses(np.zeros(len(arm.joints)))
        tool = links[-1] @ arm.chain.fixed[-1]
        # A modified table puts a link's origin where the path leaves the joint's axis. A standard
        # table, like most URDFs, puts it where the path arrives.
        origin_at_exit = isinstance(arm.geometry, Table) and arm.table.convention != "standard"
        points = [_foot(np.zeros(3), links[1])]
        for this, following in pairwise(links[1:]):
            points += _crossing(this, following, this if origin_at_exit else following)
        points += [_foot(tool[:3, 3], links[-1]), tool[:3, 3]]

        travels = [_travel(j.lower, j.upper) if j.prismatic else None for j in arm.joints]
        length = sum(math.dist(*pair) for pair in pairwise(points))
        length += sum(upper - lower for lower, upper in filter(None, travels))
        radii = max(length, 0.05) * np.linspace(0.042, 0.024, len(travels))
        if arm.gripper:  # Slim a wrist that would swallow the gripper.
            to_tool = np.linalg.norm(np.array(points[:-1:2]) - points[-1], axis=1)
            pivots = [travel is None for travel in travels]
            radii[pivots] = np.clip(to_tool / 5, 0.7 * radii, radii)[pivots]
        girths = np.minimum(radii, 1.2 * np.append(radii[1:], np.inf))
        bones = map(Bone, links[1:, :3, 2], points[::2], points[1::2], travels, radii, girths)
        return cls(tuple(bones), links, tool)


def _foot(point: Array, link: Array) -> Array:
    """Return the point of a link's z axis that is nearest to `point`."""
    origin, axis = link[:3, 3], link[:3, 2]
    return np.asarray(origin + (point - origin) @ axis * axis)


def _crossing(this: Array, following: Array, anchor: Array) -> list[Array]:
    """Return where the path leaves one link's z axis and where it meets the next one's."""
    normal = np.cross(this[:3, 2], following[:3, 2])
    if normal @ normal < 0.05:  # Almost parallel: the common normal may be anywhere, or far off.
        leave = _foot(anchor[:3, 3], this)
    else:
        gap = following[:3, 3] - this[:3, 3]
        along = np.cross(gap, following[:3, 2]) @ normal / (normal @ normal)
        leave = this[:3, 3] + along * this[:3, 2]
    return [leave, _foot(leave, following)]


def _travel(lower: float, upper: float) -> tuple[float, float]:
    if math.isinf(lower):
        lower = min(upper, 0) - _OPEN_TRAVEL
    return lower, (max(lower, 0) + _OPEN_TRAVEL if math.isinf(upper) else upper)
