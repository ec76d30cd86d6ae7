"""What touches what, and where on a path, in words."""

from dataclasses import dataclass

from capax_kinematics.arrays import Array
from capax_kinematics.collision.loading import CLEARANCE
from capax_kinematics.collision.pairs import FLOOR
from capax_kinematics.collision.parts import POINTS
from capax_kinematics.units import decimal, millimetres

#: m. A message gives tenths of a millimetre, so a smaller overlap is a touch.
_SHALLOWEST = 5e-5


@dataclass(frozen=True)
class Contact:
    """A part of the arm, or what it holds, against the floor, an obstacle or an earlier link."""

    part: str
    other: str
    depth: float  #: in metres. It is negative if they are apart, but by less than the clearance.

    def __str__(self) -> str:
        part = f"the {self.part}" if self.part in POINTS else self.part
        other = f"the {FLOOR}" if self.other == FLOOR else self.other
        if self.depth >= _SHALLOWEST:
            return f"{part} would go {millimetres(self.depth)} into {other}"
        if self.depth > -_SHALLOWEST:
            return f"{part} would touch {other}"
        return f"{part} would come within {millimetres(CLEARANCE)} of {other}"


@dataclass(frozen=True, eq=False)
class Violation:
    """The deepest point of the first contact on a path. As text it is a clause, with no stop."""

    segment: int
    share: float  #: of that segment
    position: Array  #: the joint values there
    tool: Array  #: and the position of tool0
    contact: Contact
    is_estimate: bool  #: whether the shapes are guesses

    @property
    def advice(self) -> str:
        """Sentences to append, each after a space. There may be none."""
        if not self.is_estimate:
            return ""
        return (
            " The arm's shapes are estimates: give their real sizes in the robot file, or turn "
            "this check off with collisions=false."
        )

    def __str__(self) -> str:
        place = ", ".join(decimal(1000 * value, 0) for value in self.tool.tolist())
        return f"{self.contact}, with the tool at ({place}) mm"


@dataclass(frozen=True, eq=False)
class PointViolation(Violation):
    """One of the POINTS, below the floor."""

    floor: float
    joint: str  #: the joint that, had it stayed where it started, would spare the most height

    def __str__(self) -> str:
        height = millimetres(self.floor - self.contact.depth)
        return (
            f"{self.joint} takes the {self.contact.part} down to z = {height}, "
            f"below the floor at {millimetres(self.floor)}"
        )
