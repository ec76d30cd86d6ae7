"""What touches what, and where on a path, in words."""

from collections.abc import Collection
from dataclasses import dataclass

from capax_kinematics.arrays import Array
from capax_kinematics.collision.loading import CLEARANCE
from capax_kinematics.collision.pairs import FLOOR
from capax_kinematics.collision.parts import POINTS
from capax_kinematics.language import tr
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
        part, other = _in_words(self.part, POINTS), _in_words(self.other, [FLOOR])
        if self.depth >= _SHALLOWEST:
            return tr(
                "{part} would go {depth} into {other}",
                part=part,
                depth=millimetres(self.depth),
                other=other,
            )
        if self.depth > -_SHALLOWEST:
            return tr("{part} would touch {other}", part=part, other=other)
        return tr(
            "{part} would come within {clearance} of {other}",
            part=part,
            clearance=millimetres(CLEARANCE),
            other=other,
        )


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
        return " " + tr(
            "The arm's shapes are estimates: give their real sizes in the robot file, "
            "or turn this check off with collisions=false."
        )

    def __str__(self) -> str:
        place = ", ".join(decimal(1000 * value, 0) for value in self.tool.tolist())
        return tr("{contact}, with the tool at ({place}) mm", contact=self.contact, place=place)


@dataclass(frozen=True, eq=False)
class PointViolation(Violation):
    """One of the POINTS, below the floor."""

    floor: float
    joint: str  #: the joint that, had it stayed where it started, would spare the most height

    def __str__(self) -> str:
        height = millimetres(self.floor - self.contact.depth)
        return tr(
            "{joint} takes {part} down to z = {height}, below the floor at {floor}",
            joint=self.joint,
            part=_in_words(self.contact.part, POINTS),
            height=height,
            floor=millimetres(self.floor),
        )


def _in_words(name: str, common_nouns: Collection[str]) -> str:
    """Give a common noun its article. Any other name is a link's or an obstacle's own."""
    nouns = {"wrist": tr("the wrist"), "tool": tr("the tool"), FLOOR: tr("the floor")}
    return nouns[name] if name in common_nouns else name
