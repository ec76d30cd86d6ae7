"""A palm and two fingers, whose tips meet at tool0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.centreline import HOUSING_RADIUS, Centreline
from capax_kinematics.body.shapes import frame_along
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Block, Gripper
from capax_kinematics.model.shapes import Shape
from capax_kinematics.rotations import inverse, transform

FINGER_LINKS = ("left_finger", "right_finger")

# Proportions, chosen to look like a small parallel gripper. In largest openings:
_SHORTEST_HAND, _LONGEST_HAND = 0.5, 1.4
_PALM_THICKNESS, _PALM_WIDTH = 0.5, 1.4
_FINGER_WIDTH, _FINGER_THICKNESS = 0.35, 0.14
# In lengths of the hand:
_PALM_LENGTH, _FINGER_LENGTH = 0.3, 0.7
#: In metres: a stretch that has a direction, and no length to speak of.
_NO_LENGTH = 1e-9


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
    palm_size: Block
    finger_size: Block

    @classmethod
    def on(cls, centreline: Centreline, gripper: Gripper) -> Hand:
        """Fit a hand on the centreline's last stretch, with estimates for the sizes not given.

        On a short stretch, a hand that is wholly estimated reaches past tool0.
        """
        last, tip, opening = centreline.segments[-1], centreline.tool[:3, 3], gripper.max_opening
        stretches = (tip - last.exit, tip - last.entry, _NO_LENGTH * centreline.tool[:3, 2])
        stretch = next((s for s in stretches if np.linalg.norm(s) > last.radius), stretches[-1])
        pose = frame_along(tip, stretch, centreline.tool[:3, 1])
        room = float(np.linalg.norm(stretch)) - HOUSING_RADIUS * last.radius
        length = min(max(room, _SHORTEST_HAND * opening), _LONGEST_HAND * opening)
        palm = gripper.palm or Block(
            _PALM_LENGTH * length, _PALM_WIDTH * opening, _PALM_THICKNESS * opening
        )
        finger = gripper.finger or Block(
            _FINGER_LENGTH * length, _FINGER_WIDTH * opening, _FINGER_THICKNESS * opening
        )
        back = palm.length + finger.length if gripper.palm or gripper.finger else min(length, room)
        return cls(pose @ transform((0, 0, -back)), palm, finger)

    def palm(self) -> Shape:
        """Return the palm, in base_link at q = 0."""
        length, width, thickness = self.palm_size
        pose = self.pose @ transform((0, 0, length / 2))
        return Shape("box", (thickness, width, length), pose, "dark")

    def finger(self, side: int) -> Shape:
        """Return the finger on the side y > 0 (1) or y < 0 (-1), in its own link."""
        length, width, thickness = self.finger_size
        centre = (0, side * thickness / 2, self.palm_size.length + length / 2)
        return Shape("box", (width, thickness, length), transform(centre), "steel")


def fingers(arm: ArmDescription) -> tuple[Finger, ...]:
    """Return the gripper's moving links, each after its parent. There are none without a gripper.

    The left finger moves out by half the gap. The right one hangs from it and moves by the whole
    gap, so that a URDF can have one joint whose value is the gap, and one that mimics it.
    """
    if arm.gripper is None:
        return ()
    centreline = Centreline.of(arm)
    origin = inverse(centreline.links[-1]) @ Hand.on(centreline, arm.gripper).pose
    left, right = FINGER_LINKS
    return Finger(left, arm.link_names[-1], origin, -0.5), Finger(right, left, np.eye(4), 1.0)
