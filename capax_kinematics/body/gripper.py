"""A palm and two fingers, whose tips meet at tool0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.shapes import Shape, frame_along
from capax_kinematics.body.skeleton import Skeleton
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.rotations import inverse, transform

FINGER_LINKS = ("left_finger", "right_finger")


@dataclass(frozen=True, eq=False)
class Finger:
    """A link that slides along its own y, by `multiplier` times the gap between the fingers."""

    link: str
    parent: str
    origin: Array  #: the link's pose in its parent when the gripper is shut
    multiplier: float

    def pose(self, gap: float) -> Array:
        """Return the link's pose in its parent, for a gap in metres."""
        return self.origin @ transform((0, self.multiplier * gap, 0))


@dataclass(frozen=True, eq=False)
class Hand:
    """The gripper's place and size. Its z is the approach, and it opens along its y."""

    pose: Array  #: of the back of the palm, in base_link at q = 0
    length: float
    opening: float

    @classmethod
    def on(cls, skeleton: Skeleton, opening: float) -> Hand:
        """Fit a hand on the last stretch of the path. If that is short, it juts out past tool0."""
        last, tip = skeleton.bones[-1], skeleton.tool[:3, 3]
        stretches = (tip - last.exit, tip - last.entry, 1e-9 * skeleton.tool[:3, 2])
        stretch = next((s for s in stretches if np.linalg.norm(s) > last.radius), stretches[-1])
        pose = frame_along(tip, stretch, skeleton.tool[:3, 1])
        room = float(np.linalg.norm(stretch)) - 1.3 * last.radius
        length = min(max(room, 0.5 * opening), 1.4 * opening)
        return cls(pose @ transform((0, 0, -min(length, room))), length, opening)

    def palm(self) -> Shape:
        """Return the palm, in base_link at q = 0."""
        size = (0.5 * self.opening, 1.4 * self.opening, 0.3 * self.length)
        return Shape("box", size, self.pose @ transform((0, 0, size[2] / 2)), "dark")

    def finger(self, side: int) -> Shape:
        """Return the finger on the side y > 0 (1) or y < 0 (-1), in its own link."""
        size = (0.35 * self.opening, 0.14 * self.opening, 0.7 * self.length)
        centre = (0, side * size[1] / 2, self.length - size[2] / 2)
        return Shape("box", size, transform(centre), "steel")


def fingers(arm: ArmDescription) -> tuple[Finger, ...]:
    """Return the gripper's moving links, each after its parent. There are none without a gripper.

    The left finger moves out by half the gap. The right one hangs from it and moves by the whole
    gap, so that a URDF can have one joint whose value is the gap, and one that mimics it.
    """
    if arm.gripper is None:
        return ()
    skeleton = Skeleton.of(arm)
    origin = inverse(skeleton.links[-1]) @ Hand.on(skeleton, arm.gripper.max_opening).pose
    left, right = FINGER_LINKS
    return Finger(left, arm.link_names[-1], origin, -0.5), Finger(right, left, np.eye(4), 1.0)
