"""A thing in the arm's way, or in its gripper."""

from dataclasses import dataclass

from capax_kinematics.body import Shape


@dataclass(frozen=True, eq=False)
class Obstacle:
    """A named box, cylinder or sphere."""

    name: str
    shape: Shape  #: its pose is in base_link or, if it is held, in tool0
    is_held: bool = False
