"""A level floor, which the wrist and the tool must not sink into.

A path is refused where one of those two points is more than `TOLERANCE` below the floor, and also
lower than it has been earlier on that path. So an arm that starts too low may rise, or stay level.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.errors import CapaxError
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.rotations import inverse
from capax_kinematics.units import millimetres, millimetres_hint
from capax_kinematics.velocity import arm_size
from capax_kinematics.velocity.singularities import wrist_point

TOLERANCE = 5e-4
"""The metres by which a straight line along the floor may stray from it."""

_ROUNDING = 1e-6  # m; a smaller descent counts as level
_PARTS = ("wrist", "tool")


@dataclass(frozen=True)
class Violation:
    """The lowest point of a path that sinks into the floor."""

    sample: int  #: its index in the path
    part: str  #: "wrist" or "tool"
    z: float  #: that part's height, in metres
    floor: float
    joint: str  #: the joint that, had it stayed where it started, would spare the most height

    def __str__(self) -> str:
        return (
            f"{self.joint} takes the {self.part} down to z = {millimetres(self.z)}, "
            f"below the floor at {millimetres(self.floor)}"
        )


@dataclass(frozen=True)
class Floor:
    """The plane z = `height` in base_link, in metres. A height of -inf is no floor."""

    arm: ArmDescription
    height: float = 0.0

    def __post_init__(self) -> None:
        """Refuse a height that is no number, or that can only be meant as millimetres."""
        hint = millimetres_hint(max(self.height, 0.0), arm_size(self.arm))
        if hint or not self.height < math.inf:
            raise CapaxError(f"The floor must be a height in metres, not {self.height:g}.{hint}")

    def heights(self, positions: Array) -> Array:
        """Return the z in base_link of the wrist and of the tool: (N, n) -> (N, 2)."""
        vertical = kinematics_of(self.arm).fk(positions)[:, 2]
        return np.column_stack([vertical @ _wrist_in_tool(self.arm), vertical[:, 3]])

    def violation(self, path: Array) -> Violation | None:
        """Find where an (N, n) path, sampled at least every `fine_step`, sinks into the floor."""
        z = self.heights(path)
        sinking = (z < self.height - TOLERANCE) & (z < np.maximum.accumulate(z) - _ROUNDING)
        if not sinking.any():
            return None
        sample, part = np.unravel_index(np.where(sinking, z, math.inf).argmin(), z.shape)
        one_joint_unmoved = np.where(np.eye(path.shape[1]), path[0], path[sample])
        joint = self.arm.joints[self.heights(one_joint_unmoved)[:, part].argmax()]
        return Violation(int(sample), _PARTS[part], float(z[sample, part]), self.height, joint.name)

    def allows(self, *corners: Array) -> bool:
        """Tell whether the joints may move evenly from each of these positions to the next."""
        points = np.array(corners)
        sides = np.diff(points, axis=0)
        side, share = subdivide((abs(sides) / fine_step(self.arm)).max(axis=1))
        return not self.violation(points[side] + share[:, None] * sides[side])


@lru_cache(maxsize=32)
def fine_step(arm: ArmDescription) -> Array:
    """Return each joint's step that is too short to matter: over it a metre of arm sags 0.05 mm."""
    return frozen([0.002 if joint.prismatic else 0.02 for joint in arm.joints])


def subdivide(lengths: Array) -> tuple[list[int], Array]:
    """Cut segments, whose lengths are given in fine steps, into pieces shorter than one.

    Return for each cut, the very start included, its segment and its share of that segment.
    """
    pieces = lengths.astype(int) + 1
    segment = np.repeat(np.arange(len(pieces)), pieces)
    share = (np.arange(len(segment)) + 1 - (pieces.cumsum() - pieces)[segment]) / pieces[segment]
    return [0, *segment.tolist()], np.append(0.0, share)


@lru_cache(maxsize=32)
def _wrist_in_tool(arm: ArmDescription) -> Array:
    wrist = np.append(wrist_point(arm, arm.home), 1.0)
    return np.asarray(inverse(kinematics_of(arm).fk(arm.home)) @ wrist)
