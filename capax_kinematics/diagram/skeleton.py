"""A DH table as a stick figure in space.

A table is a path of screws, along z and along x in turn. The figure follows that path with its
true angles, but not to scale: short legs are stretched until the joints on them have room. So axes
that meet, or are parallel, still do and are. Lengths here are in units of one joint's length.

A joint may stand anywhere on its axis. It stands on a leg along that axis if there is one, else on
a stub before the first leg or after the last, and else at the corner where its two links meet.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import Table
from capax_kinematics.model.joints import Joint
from capax_kinematics.rotations import screw_x, screw_z

X, Y, Z = range(3)
#: A row counted from 0 and a field of `Row`, or else `TOOL` and one of "x", "y", "z".
Cell: TypeAlias = tuple[int, str]
TOOL = -1

_SHORTEST, _LONGEST = 2.6, 5.0
#: From one joint to the next on a leg, and what a leg needs besides.
_PITCH, _MARGINS = 1.9, 2.4
_STUB = 0.9
#: From the gripper's palm to the point between its fingers.
PALM_TO_END = 0.6
#: How far aside a link steps, to come back along its own axis.
_ASIDE = 1.0
_NOISE = 1e-9
#: In metres, as in the table: a tool that is offset by less is not.
_LEAST_OFFSET = 1e-5


class JointSymbol(NamedTuple):
    """Where a joint is drawn. `axes` has the joint's positive direction as its z."""

    centre: Array
    axes: Array
    prismatic: bool


class Leg(NamedTuple):
    """A length of the table. It runs along column `axis` of `axes`, forwards if `sign` is 1."""

    cell: Cell
    sign: int
    start: Array
    end: Array
    axes: Array
    axis: int


class Bend(NamedTuple):
    """A constant angle of the table that is no multiple of 90 degrees."""

    cell: Cell
    angle: float
    corner: Array
    start: Array
    axis: Array


@dataclass
class Skeleton:
    """The figure in one pose, in the axes of base_link."""

    #: The corners of the links, from the ground to the gripper's palm.
    path: list[Array] = field(default_factory=list)
    joints: list[JointSymbol] = field(default_factory=list)
    frames: list[Array] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    bends: list[Bend] = field(default_factory=list)
    #: The origin of tool0.
    end: Array = field(default_factory=lambda: np.zeros(3))
    #: The direction in which the gripper points, then two in which it could open.
    gripper: Array = field(default_factory=lambda: np.eye(3))


@dataclass(eq=False)
class _Screw:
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
        self._screws = [_Screw(Z), *self._read_table(), _Screw(Z)]
        lines = list(self._lines())
        #: Each joint's positive direction, against the first z of its axis.
        self._directions = [
            screw.sense * self.rows[screw.joint].direction
            for screw in self._screws
            if screw.joint is not None
        ]
        self._seat_joints(lines)
        self._stretch(lines)

    def at(self, q: Sequence[float]) -> Skeleton:
        """Return the figure with its revolute joints at `q`."""
        skeleton, pose = Skeleton(), self.table.base.copy()
        pose[:3, 3] = -self._screws[0].drawn * pose[:3, Z]
        skeleton.path.append(pose[:3, 3])
        rejoin: list[Array] = []
        for screw in self._screws:
            angle = screw.angle
            if screw.joint is not None and not self.joints[screw.joint].prismatic:
                angle += self.rows[screw.joint].direction * q[screw.joint]
            elif abs(math.sin(2 * angle)) > _NOISE:
                skeleton.bends.append(_bend(screw, pose))
            start = pose[:3, 3]
            pose = pose @ (screw_x if screw.axis == X else screw_z)(angle, 0.0)
            pose[:3, 3] = start + screw.drawn * pose[:3, screw.axis]
            self._trace(skeleton, screw, start, pose, rejoin)
            if screw.ends_row or screw is self._screws[0]:
                skeleton.frames.append(pose)
            if screw is not self._screws[-1]:
                skeleton.end = pose[:3, 3]
        skeleton.path[-1] = skeleton.path[-1] - PALM_TO_END * skeleton.gripper[0]
        return skeleton

    def _trace(
        self, skeleton: Skeleton, screw: _Screw, start: Array, pose: Array, rejoin: list[Array]
    ) -> None:
        """Add a screw's link and joints. `rejoin` holds a link's end that is off the path."""
        axes, end, sign = pose[:3, :3], pose[:3, 3], -1 if screw.drawn < 0 else 1
        along = sign * axes[:, screw.axis]
        first, last = screw.retraced, abs(screw.drawn) - screw.in_gripper
        if screw.drawn:
            if rejoin:
                skeleton.path += [rejoin.pop() + _ASIDE * along, start + _ASIDE * along]
            if screw.retraced:
                aside, back = _ASIDE * axes[:, X], start + first * along
                skeleton.path += [start + aside, back + aside, back]
            skeleton.path.append(end)
            skeleton.gripper = np.array([along, axes[:, screw.axis - 1], axes[:, screw.axis - 2]])
            if screw.cell:
                skeleton.legs.append(Leg(screw.cell, sign, start, end, axes, screw.axis))
        elif screw.crowded:
            first, last = _STUB / 2, _STUB / 2 + _PITCH * len(screw.carries)
            if rejoin:
                skeleton.path.append(rejoin.pop() + last * along)
                skeleton.path += [start + last * along, start + first * along]
            rejoin.append(start + last * along)
            skeleton.path.append(rejoin[-1])
        for place, joint in enumerate(screw.carries):
            distance = (first + last) / 2 + _PITCH * (place - (len(screw.carries) - 1) / 2)
            direction = self._directions[joint] * screw.sense
            skeleton.joints.append(
                JointSymbol(
                    start + distance * along,
                    axes * (1, direction, direction),
                    self.joints[joint].prismatic,
                )
            )

    def _read_table(self) -> Iterator[_Screw]:
        joints = iter(range(len(self.joints)))
        for index, row in enumerate(self.table.rows):
            joint = next(joints) if row.joint else None
            d = row.d + (0.0 if joint is None else row.direction * self.slides[joint])
            screws = [
                _Screw(Z, d, row.theta, (index, "d"), joint),
                _Screw(X, row.a, row.alpha, (index, "a")),
            ]
            first, second = screws if self.table.convention == "standard" else screws[::-1]
            second.ends_row = True
            yield from (first, second)
        for axis in (Z, X, Y):
            if abs(offset := float(self.table.tool[axis, 3])) > _LEAST_OFFSET:
                yield _Screw(axis, offset, cell=(TOOL, "xyz"[axis]))

    def _lines(self) -> Iterator[list[_Screw]]:
        """Yield each run of screws along one z axis, and note which way each one's z points."""
        line: list[_Screw] = []
        sense = 1
        for screw in self._screws:
            if screw.axis == Z:
                line.append(screw)
                screw.sense = sense
            elif screw.length or abs(math.sin(screw.angle)) > _NOISE:
                if line:
                    yield line
                line, sense = [], 1
            else:
                sense *= round(math.cos(screw.angle))
        yield line

    def _seat_joints(self, lines: list[list[_Screw]]) -> None:
        ground, hand = self._screws[0], self._screws[-1]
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
        for screw in self._screws[1:-1]:
            if screw.length:
                taken = False
            elif screw.carries:
                screw.crowded, taken = taken or len(screw.carries) > 1, True

    def _starts_at_a_corner(self, line: list[_Screw]) -> bool:
        """Tell whether the first axis has only one joint, and a link leaves it sideways."""
        if len(line) != 2 or line[-1].length or line[-1].joint is None:
            return False
        return bool(self._screws[self._screws.index(line[-1]) + 1].length)

    def _stretch(self, lines: list[list[_Screw]]) -> None:
        ground, hand = self._screws[0], self._screws[-1]
        legs = [screw for screw in self._screws if screw.length]
        longest = max((abs(screw.length) for screw in legs), default=1.0)
        for screw in legs:
            room = max(_SHORTEST, _MARGINS + _PITCH * len(screw.carries))
            scaled = _LONGEST * math.sqrt(abs(screw.length) / longest)
            screw.drawn = math.copysign(max(room, scaled), screw.length)
        upwards = self.table.base[Z, Z] + _NOISE
        onwards = (each.sense * each.length for each in lines[0] if each.length)
        height = _STUB + _PITCH * len(ground.carries) + _STUB * self._starts_at_a_corner(lines[0])
        rises = next(onwards, upwards) > 0
        ground.drawn = height if rises else -height - _STUB  # z0 then needs room above the ground
        if hand.carries or not legs:
            length = _MARGINS - _STUB + _PITCH * len(hand.carries)
            hand.drawn = math.copysign(length, self.table.tool[Z, Z] + _NOISE)
        last = hand if hand.drawn else legs[-1]
        last.drawn += math.copysign(PALM_TO_END, last.drawn)
        last.in_gripper = PALM_TO_END
        for line in lines:
            visited = [0.0]
            for screw in (each for each in line if each.drawn):
                way = screw.sense * math.copysign(1, screw.drawn)
                if ahead := max(way * (place - visited[-1]) for place in visited):
                    screw.retraced = ahead + _ASIDE
                    screw.drawn += math.copysign(screw.retraced, screw.drawn)
                visited.append(visited[-1] + way * abs(screw.drawn))


def _slide_value(joint: Joint, offset: float) -> float:
    """Return a value within a slide's range at which neither it nor its leg is zero."""
    reach = abs(offset) or 0.2
    lower = joint.lower if math.isfinite(joint.lower) else min(0.0, joint.upper - reach)
    upper = joint.upper if math.isfinite(joint.upper) else max(0.0, lower) + reach
    values = (lower + share * (upper - lower) for share in (0.6, 0.7, 0.8))
    return max(values, key=lambda value: min(abs(value), abs(value + offset)) > _NOISE)


def _bend(screw: _Screw, pose: Array) -> Bend:
    assert screw.cell
    name, start = ("alpha", pose[:3, Z]) if screw.axis == X else ("theta", pose[:3, X])
    return Bend((screw.cell[0], name), screw.angle, pose[:3, 3], start, pose[:3, screw.axis])
