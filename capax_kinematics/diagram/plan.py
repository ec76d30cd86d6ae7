"""Where each joint is drawn, and how long each link.

A table is a path of screws, along z and along x in turn. A diagram follows that path with its true
angles, but not to scale: short legs are stretched until the joints on them have room. So successive
axes that meet, or are parallel, still do and are. Drawn lengths are in units of one joint's length.

A joint may stand anywhere on its axis. It stands on a leg along that axis if there is one, else on
a stub before the first leg or after the last, and else at the corner where its two links meet.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from capax_kinematics.model.dh import Table
from capax_kinematics.model.joints import Joint

X, Y, Z = range(3)
#: A row counted from 0 and a field of `Row`, or else `TOOL` and one of "x", "y", "z".
Cell: TypeAlias = tuple[int, str]
TOOL = -1

_SHORTEST, _LONGEST = 2.6, 5.0
#: From one joint to the next on a leg, and what a leg needs besides.
PITCH, _MARGINS = 1.9, 2.4
STUB = 0.9
#: From the gripper's palm to the point between its fingers.
PALM_TO_END = 0.72
#: How far aside a link steps, to come back along its own axis.
ASIDE = 1.0
NOISE = 1e-9
#: In metres, as in the table: a tool that is offset by less is not.
_LEAST_OFFSET = 1e-5


@dataclass(eq=False)
class Screw:
    """A turn about one axis and a shift along it: half a row, a tool's offset, or a stub."""

    axis: int
    length: float = 0.0
    angle: float = 0.0
    cell: Cell | None = None  #: of the length. A stub has none.
    joint: int | None = None
    ends_row: bool = False
    #: 1 if its z points as that of the first screw on the same axis does, and else -1.
    sense: int = 1
    #: The joints that are drawn on it.
    carries: list[int] = field(default_factory=list)
    drawn: float = 0.0
    #: How much of `drawn` goes back over the legs before it.
    retraced: float = 0.0
    #: How much of `drawn` is between the fingers.
    in_gripper: float = 0.0
    #: Whether its joints stand out along the axis, because another has the corner.
    crowded: bool = False


class Plan:
    """What does not depend on the pose: each leg's drawn length, and the joints on it."""

    def __init__(self, table: Table, joints: Sequence[Joint]) -> None:
        self.table, self.joints = table, joints
        #: The row of each joint.
        self.rows = [row for row in table.rows if row.joint]
        #: The value at which each slide is drawn, and 0 for the other joints.
        self.slides = [
            _slide_value(joint, row.direction * row.d) if joint.prismatic else 0.0
            for joint, row in zip(joints, self.rows, strict=True)
        ]
        #: From the stub on the ground to the one that carries the gripper.
        self.screws = [Screw(Z), *self._read_table(), Screw(Z)]
        lines = list(self._lines())
        #: Each joint's positive direction, against the first z of its axis.
        self.directions = [
            screw.sense * self.rows[screw.joint].direction
            for screw in self.screws
            if screw.joint is not None
        ]
        self._seat_joints(lines)
        self._stretch(lines)

    def _read_table(self) -> Iterator[Screw]:
        joints = iter(range(len(self.joints)))
        for index, row in enumerate(self.table.rows):
            joint = next(joints) if row.joint else None
            d = row.d + (0.0 if joint is None else row.direction * self.slides[joint])
            screws = [
                Screw(Z, d, row.theta, (index, "d"), joint),
                Screw(X, row.a, row.alpha, (index, "a")),
            ]
            first, second = screws if self.table.convention == "standard" else screws[::-1]
            second.ends_row = True
            yield from (first, second)
        for axis in (Z, X, Y):
            if abs(offset := float(self.table.tool[axis, 3])) > _LEAST_OFFSET:
                yield Screw(axis, offset, cell=(TOOL, "xyz"[axis]))

    def _lines(self) -> Iterator[list[Screw]]:
        """Yield each run of screws along one z axis, and note which way each one's z points."""
        line: list[Screw] = []
        sense = 1
        for screw in self.screws:
            if screw.axis == Z:
                line.append(screw)
                screw.sense = sense
            elif screw.length or abs(math.sin(screw.angle)) > NOISE:
                if line:
                    yield line
                line, sense = [], 1
            else:
                sense *= round(math.cos(screw.angle))
        yield line

    def _seat_joints(self, lines: list[list[Screw]]) -> None:
        ground, hand = self.screws[0], self.screws[-1]
        for line in lines:
            seats = [screw for screw in line if screw.length]
            if line[0] is ground and not self._starts_at_a_corner(line):
                seats.insert(0, ground)
            seat = seats[0] if seats else hand if line[-1] is hand else line[-1]
            for screw in line:
                seat = screw if screw.length else seat
                if screw.joint is not None:
                    seat.carries.append(screw.joint)
        taken = False
        for screw in self.screws[1:-1]:
            if screw.length:
                taken = False
            elif screw.carries:
                screw.crowded, taken = taken or len(screw.carries) > 1, True

    def _starts_at_a_corner(self, line: list[Screw]) -> bool:
        """Tell whether the first axis has only one joint, and a link leaves it sideways."""
        if len(line) != 2 or line[-1].length or line[-1].joint is None:
            return False
        return bool(self.screws[self.screws.index(line[-1]) + 1].length)

    def _stretch(self, lines: list[list[Screw]]) -> None:
        ground, hand = self.screws[0], self.screws[-1]
        legs = [screw for screw in self.screws if screw.length]
        longest = max((abs(screw.length) for screw in legs), default=1.0)
        for screw in legs:
            room = max(_SHORTEST, _MARGINS + PITCH * len(screw.carries))
            scaled = _LONGEST * math.sqrt(abs(screw.length) / longest)
            screw.drawn = math.copysign(max(room, scaled), screw.length)
        upwards = self.table.base[Z, Z] + NOISE
        onwards = [each.sense * each.length for each in lines[0] if each.length]
        height = STUB + (PITCH * len(ground.carries) or STUB * (not onwards))
        rises = [*onwards, upwards][0] > 0
        ground.drawn = height if rises else -height - STUB  # z0 then needs room above the ground
        if hand.carries or not legs:
            length = _MARGINS + PITCH * len(hand.carries)
            hand.drawn = math.copysign(length, self.table.tool[Z, Z] + NOISE)
        last = hand if hand.drawn else legs[-1]
        last.drawn += math.copysign(PALM_TO_END, last.drawn)
        last.in_gripper = PALM_TO_END
        for line in lines:
            visited = [0.0]
            for screw in (each for each in line if each.drawn):
                way = screw.sense * math.copysign(1, screw.drawn)
                if ahead := max(way * (place - visited[-1]) for place in visited):
                    screw.retraced = ahead + ASIDE
                    screw.drawn += math.copysign(screw.retraced, screw.drawn)
                visited.append(visited[-1] + way * abs(screw.drawn))


def _slide_value(joint: Joint, offset: float) -> float:
    """Return a value within a slide's range at which neither it nor its leg is zero."""
    reach = abs(offset) or 0.2
    lower = joint.lower if math.isfinite(joint.lower) else min(0.0, joint.upper - reach)
    upper = joint.upper if math.isfinite(joint.upper) else max(0.0, lower) + reach
    values = (lower + share * (upper - lower) for share in (0.6, 0.7, 0.8))
    return max(values, key=lambda value: min(abs(value), abs(value + offset)) > NOISE)
