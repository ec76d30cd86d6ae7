"""What a joint and a gripper can do: names, ranges and speeds. Geometry lives in the chain."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr
from capax_kinematics.units import degrees, degrees_hint, millimetres, millimetres_hint

#: A joint's speed where none is given, in rad/s and in m/s.
_DEFAULT_TURN_SPEED, _DEFAULT_SLIDE_SPEED = math.pi / 2, 0.1
#: The seconds that a joint takes to reach full speed, where no acceleration is given.
_DEFAULT_RAMP_TIME = 0.25
#: In metres: the least size that an arm is taken to have, when only a slide's limits tell of it.
_SMALLEST_ARM = 0.3
#: The most decimals in a message about a limit.
_MOST_PLACES = 9


@dataclass(frozen=True)
class Joint:
    """One joint, in radians if it turns and in metres if it slides."""

    name: str
    prismatic: bool
    lower: float
    upper: float
    max_velocity: float
    max_acceleration: float

    @classmethod
    def with_defaults(
        cls,
        name: str,
        *,
        prismatic: bool = False,
        limits: tuple[float, float] | None = None,
        max_velocity: float | None = None,
        max_acceleration: float | None = None,
    ) -> Joint:
        """Fill in what is not given: no limits, 90 deg/s or 0.1 m/s, full speed in 0.25 s."""
        if max_velocity is None:
            max_velocity = _DEFAULT_SLIDE_SPEED if prismatic else _DEFAULT_TURN_SPEED
        if max_acceleration is None:
            max_acceleration = max_velocity / _DEFAULT_RAMP_TIME
        lower, upper = limits or (-math.inf, math.inf)
        return cls(name, prismatic, float(lower), float(upper), max_velocity, max_acceleration)

    def __post_init__(self) -> None:
        """Refuse a joint that could never move."""
        if not self.name.strip():
            raise CapaxError(tr("A joint's name cannot be empty."))
        if not self.lower < self.upper:
            raise CapaxError(
                tr(
                    "{name}: the lower limit ({lower}) must be below the upper one ({upper}).",
                    name=self.name,
                    lower=self.describe(self.lower),
                    upper=self.describe(self.upper),
                )
                + (self.unit_hint(self.lower) or self.unit_hint(self.upper))
            )
        _require_positive(self.name, "max_velocity", self.max_velocity)
        _require_positive(self.name, "max_acceleration", self.max_acceleration)

    def describe(self, value: float, places: int = 1) -> str:
        """Write a value of this joint for a message: "194 deg" or "250 mm"."""
        return millimetres(value, places) if self.prismatic else degrees(value, places)

    def beyond_limit(self, value: float, slack: float = 1e-9) -> str:
        """Return "joint_2 needs 194 deg, its limit is 180 deg", or "" for a value within limits.

        The clause has no full stop. It ends with `unit_hint` in brackets, if there is one.
        """
        limit = min(max(value, self.lower), self.upper)
        if abs(value - limit) <= slack:
            return ""
        excess = 1000 * (value - limit) if self.prismatic else math.degrees(value - limit)
        places = next((p for p in range(1, _MOST_PLACES) if round(excess, p)), _MOST_PLACES)
        needed, allowed = self.describe(value, places), self.describe(limit, places)
        clause = tr(
            "{joint} needs {needed}, its limit is {allowed}",
            joint=self.name,
            needed=needed,
            allowed=allowed,
        )
        hint = self.unit_hint(value)
        return f"{clause} ({hint.strip()})" if hint else clause

    def unit_hint(self, value: float) -> str:
        """Return sentences to append if a value looks like degrees or millimetres, or else ""."""
        if self.prismatic:
            ends = (abs(end) for end in (self.lower, self.upper) if math.isfinite(end))
            return millimetres_hint(value, max([_SMALLEST_ARM, *ends]))
        # An angle that comes to a round number of degrees was converted from degrees already.
        in_degrees = math.degrees(value)
        return "" if round(in_degrees, 3) == round(in_degrees, 9) else degrees_hint(value)


class Block(NamedTuple):
    """The size of a finger or of the palm, in metres. The length runs toward the fingertips.

    The fingers open along a finger's thickness, and along the palm's width.
    """

    length: float
    width: float
    thickness: float


@dataclass(frozen=True)
class Gripper:
    """Two fingers around tool0. The joint's value is the gap between them, in metres."""

    joint_name: str = "gripper_joint"
    max_opening: float = 0.04
    max_velocity: float = 0.06
    finger: Block | None = None  #: None if it was not measured
    palm: Block | None = None
    #: False if capax is to add no palm and fingers, because the last link's shapes include them.
    has_shapes: bool = True

    def __post_init__(self) -> None:
        """Refuse a gripper that could never open."""
        _require_positive(self.joint_name, "max_opening", self.max_opening)
        _require_positive(self.joint_name, "max_velocity", self.max_velocity)
        if not self.has_shapes and (self.finger or self.palm):
            raise CapaxError(
                tr("A gripper with no shapes cannot have a finger's or a palm's sizes.")
            )
        for size in (*(self.finger or ()), *(self.palm or ())):
            _require_positive(self.joint_name, tr("each size of the finger and the palm"), size)


def _require_positive(owner: str, field: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise CapaxError(
            tr("{owner}: {field} must be a finite number above 0.", owner=owner, field=field)
        )
