"""What two tables of one arm have in common, wherever their frames are placed.

That is each joint's directed axis at q = 0 and the point where the arm ends. These fix the motion
for every q. The last frame may be turned any way about its origin.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.model.axis import Axis
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.dh import Table
from capax_kinematics.velocity import arm_size
from capax_tools.check.rounding import rounded

#: How far a table may be off and pass: in radians, and as a fraction of the arm's size.
ANGLE_TOLERANCE, LENGTH_TOLERANCE = 2e-3, 1e-3


@dataclass(frozen=True, eq=False)
class Axes:
    """An arm at q = 0: a point and the direction of each axis, and the pose of its end."""

    points: Array
    directions: Array
    prismatic: tuple[bool, ...]
    end: Array

    @classmethod
    def of(cls, chain: Chain) -> Axes:
        """Return a chain's axes."""
        links = chain.link_poses(np.zeros(len(chain.prismatic)))[1:]
        end = links[-1] @ chain.fixed[-1]
        return cls(links[:, :3, 3], links[:, :3, 2], chain.prismatic, end)

    def seen_from(self, frame: Array) -> Axes:
        """Return the same axes in another frame."""
        points = (self.points - frame[:3, 3]) @ frame[:3, :3]
        end = np.asarray(np.linalg.solve(frame, self.end), dtype=np.float64)
        return Axes(points, self.directions @ frame[:3, :3], self.prismatic, end)


@dataclass(frozen=True, eq=False)
class Target:
    """One reading of the reference, with which a table may agree."""

    axes: Axes
    size: float
    #: How far the table may start from base_link, and end from tool0, in this reading.
    start_gap: float
    end_gap: float

    def residual(self, table: Axes, index: int) -> Array:
        """Return how axis `index` differs (direction, then moment), or else the end's offset."""
        ours = self.axes
        if index == len(ours.prismatic):
            return np.concatenate([np.zeros(3), table.end[:3, 3] - ours.end[:3, 3]])
        direction, offset = table.directions[index], table.points[index] - ours.points[index]
        across = np.zeros(3) if ours.prismatic[index] else np.cross(offset, direction)
        return np.concatenate([direction - ours.directions[index], across])

    def agreement(self, table: Axes) -> int:
        """Count the axes that are right, from the base on. The end counts as one more."""
        kinds = [*zip(table.prismatic, self.axes.prismatic, strict=True), (False, False)]
        for index, (theirs, ours) in enumerate(kinds):
            residual = self.residual(table, index).tolist()
            turned, moved = math.hypot(*residual[:3]), math.hypot(*residual[3:]) / self.size
            if theirs != ours or turned > ANGLE_TOLERANCE or moved > LENGTH_TOLERANCE:
                return index
        return len(kinds)


def targets(reference: Robot, table: Table) -> list[Target]:
    """Return the readings of the reference that are fair to a table, the most complete first.

    A bare table has no place for the reference's base and tool, so it may start at dh_0 and end
    at the last DH frame. A modified one has none for the last link, and may end on the last axis.
    """
    count, zero = len(reference.joints), np.zeros(len(reference.joints))
    frames = reference.frames(zero)
    starts, ends = [frames["base_link"]], [frames["tool0"]]
    if np.array_equal(table.base, np.eye(4)):
        starts += [frames[mount.name] for mount in reference.mounts if mount.link == 0]
    whole = Axes.of(reference.chain)
    if np.array_equal(table.tool, np.eye(4)):
        ends += [frames[mount.name] for mount in reference.mounts if mount.link == count]
        if table.convention != "standard" and table.rows[-1].joint:
            ends += [_on_last_axis(whole, end) for end in ends]
    size = arm_size(reference)
    return [
        Target(
            replace(whole, end=end).seen_from(start),
            size,
            float(np.linalg.norm(start[:3, 3])),
            float(np.linalg.norm(end[:3, 3] - whole.end[:3, 3])),
        )
        for start in _distinct(starts)
        for end in _distinct(ends)
    ]


def with_rounded_table(robot: Robot) -> Robot:
    """Return the arm with its table rounded, if it was given as a table."""
    geometry = robot.geometry
    return Robot(rounded(geometry), robot.joints) if isinstance(geometry, Table) else robot


def _on_last_axis(axes: Axes, frame: Array) -> Array:
    moved = frame.copy()
    moved[:3, 3] = Axis(axes.points[-1], axes.directions[-1]).nearest_to_point(frame[:3, 3])
    return moved


def _distinct(frames: list[Array]) -> list[Array]:
    return list({(frame.round(9) + 0.0).tobytes(): frame for frame in frames}.values())
