"""The centreline of an arm's body: along each joint's axis, then across to the next one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.axis import Axis
from capax_kinematics.model.description import ArmDescription

#: A housing's radius, half its length, and half of a carriage's side, in radii of the joint.
HOUSING_RADIUS = 1.3

_OPEN_TRAVEL = 0.3  # m, drawn for a slide on a side where it has no limit
#: Under this squared sine (13 deg), the common normal of two axes may be anywhere, or far off.
_ALMOST_PARALLEL = 0.05
_SHORTEST_ARM = 0.05  # m, so that an arm with no length still has a body
#: The radius of the first joint and of the last, as fractions of the centreline's length.
_FIRST_RADIUS, _LAST_RADIUS = 0.042, 0.024
#: Near a gripper, a joint's radius is at most its distance from tool0 over this...
_RADII_FROM_TOOL = 5
#: ...but at least this fraction of what it would have been.
_SLIMMEST = 0.7
#: The largest radius of a link, in radii of the joint at its far end.
_WIDEST_LINK = 1.2


@dataclass(frozen=True, eq=False)
class Segment:
    """The stretch of one joint's axis that the centreline runs along, in base_link at q = 0."""

    axis: Array
    entry: Array
    exit: Array
    travel: tuple[float, float] | None  #: a slide's range
    radius: float  #: sets the size of the joint. The body tapers toward the tool.
    link_radius: float  #: sets the size of the link, whose end the next housing must cover


@dataclass(frozen=True, eq=False)
class Centreline:
    """One segment for each axis, and the poses that place them, in base_link at q = 0."""

    segments: tuple[Segment, ...]
    links: Array  #: the poses of links 0..m
    tool: Array

    @classmethod
    def of(cls, arm: ArmDescription) -> Centreline:
        """Follow the common normals of successive axes, as a DH table does."""
        links = arm.chain.link_poses(np.zeros(len(arm.joints)))
        tool = links[-1] @ arm.chain.fixed[-1]
        origin_at_exit = arm.chain.origins_at_exits
        axes = [Axis.z_of(link) for link in links[1:]]
        points = [axes[0].nearest_to_point(np.zeros(3))]
        for this, following in pairwise(axes):
            points += _common_normal(this, following, (this if origin_at_exit else following).point)
        points += [axes[-1].nearest_to_point(tool[:3, 3]), tool[:3, 3]]

        ranges = zip(arm.chain.drives, arm.axis_limits.tolist(), strict=True)
        travels = [_travel(*ends) if drive.slides else None for drive, ends in ranges]
        length = sum(math.dist(*pair) for pair in pairwise(points))
        length += sum(upper - lower for lower, upper in filter(None, travels))
        radii = max(length, _SHORTEST_ARM) * np.linspace(_FIRST_RADIUS, _LAST_RADIUS, len(travels))
        if arm.gripper and arm.gripper.has_shapes:  # Slim a wrist that would hide the gripper.
            to_tool = np.linalg.norm(np.array(points[:-1:2]) - points[-1], axis=1)
            revolute = [travel is None for travel in travels]
            radii[revolute] = np.clip(to_tool / _RADII_FROM_TOOL, _SLIMMEST * radii, radii)[
                revolute
            ]
        link_radii = np.minimum(radii, _WIDEST_LINK * np.append(radii[1:], np.inf))
        segments = map(
            Segment, links[1:, :3, 2], points[::2], points[1::2], travels, radii, link_radii
        )
        return cls(tuple(segments), links, tool)


def _common_normal(this: Axis, following: Axis, near: Array) -> list[Array]:
    """Return where the centreline leaves one joint's axis, and where it meets the next one's."""
    if this.sine_to(following) ** 2 < _ALMOST_PARALLEL:
        leave = this.nearest_to_point(near)
    else:
        leave = this.nearest_to_axis(following)
    return [leave, following.nearest_to_point(leave)]


def _travel(lower: float, upper: float) -> tuple[float, float]:
    if math.isinf(lower):
        lower = min(upper, 0) - _OPEN_TRAVEL
    return lower, (max(lower, 0) + _OPEN_TRAVEL if math.isinf(upper) else upper)
