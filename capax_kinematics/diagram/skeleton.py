"""A plan as a stick figure in space, in one pose."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.plan import (
    ASIDE,
    NOISE,
    PALM_TO_END,
    PITCH,
    STUB,
    Cell,
    Plan,
    Screw,
    X,
    Z,
)
from capax_kinematics.rotations import screw_x, screw_z

#: The share of its length that a leg keeps on paper, unless it points almost at the reader.
_LEAST_SHOWN = 0.9


class JointSymbol(NamedTuple):
    """Where a joint is drawn. `axes` has the joint's positive direction as its z."""

    centre: Array
    axes: Array
    prismatic: bool


class Leg(NamedTuple):
    """A length of the table. It runs along column `axis` of `axes`, forwards if `sign` is 1."""

    number: int  #: counted from the ground, from 1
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


class Skeleton:
    """The figure with its revolute joints at `q`, in the axes of base_link.

    Given the direction `toward` the reader, legs get back some of what foreshortening takes.
    """

    def __init__(self, plan: Plan, q: Sequence[float], toward: Array | None = None) -> None:
        self._plan = plan
        ground, hand = plan.screws[0], plan.screws[-1]
        pose = plan.table.base.copy()
        pose[:3, 3] = -ground.drawn * pose[:3, Z]
        #: The corners of the links, from the ground to the gripper's palm.
        self.path: list[Array] = [pose[:3, 3]]
        self.joints: list[JointSymbol] = []
        self.frames: list[Array] = []
        self.legs: list[Leg] = []
        self.bends: list[Bend] = []
        #: The direction in which the gripper points, then two in which it could open.
        self.gripper: Array = np.eye(3)
        #: Where the link is, if it has gone out of its way to a joint.
        self._detour: Array | None = None
        for screw in plan.screws:
            angle, start = screw.angle, pose[:3, 3]
            if screw.joint is not None and not plan.joints[screw.joint].prismatic:
                angle += plan.rows[screw.joint].direction * q[screw.joint]
            elif abs(math.sin(2 * angle)) > NOISE:
                self.bends.append(_bend(screw, pose))
            if screw is hand:
                #: The origin of tool0.
                self.end: Array = start
            pose = pose @ (screw_x if screw.axis == X else screw_z)(angle, 0.0)
            along, stretch = pose[:3, screw.axis], 1.0
            if toward is not None and screw is not ground:
                stretch = max(
                    1.0, _LEAST_SHOWN / math.sqrt(max(1 - float(along @ toward) ** 2, 0.3))
                )
            pose[:3, 3] = start + stretch * screw.drawn * along
            self._trace(screw, stretch, start, pose)
            if screw.ends_row or screw is ground:
                self.frames.append(pose)
        self.path[-1] = self.path[-1] - PALM_TO_END * self.gripper[0]

    def _trace(self, screw: Screw, stretch: float, start: Array, pose: Array) -> None:
        """Add a screw's link, and its joints between `first` and `last` along it."""
        axes, end, sign = pose[:3, :3], pose[:3, 3], -1 if screw.drawn < 0 else 1
        along = sign * axes[:, screw.axis]
        first, last = stretch * screw.retraced, stretch * abs(screw.drawn) - screw.in_gripper
        if screw.drawn:
            if self._detour is not None:
                self.path += [self._detour + ASIDE * along, start + ASIDE * along]
                self._detour = None
            if screw.retraced:
                aside, back = ASIDE * axes[:, X], start + first * along
                self.path += [start + aside, back + aside, back]
            self.path.append(end)
            self.gripper = np.array([along, axes[:, screw.axis - 1], axes[:, screw.axis - 2]])
            if screw.cell:
                self.legs.append(
                    Leg(len(self.legs) + 1, screw.cell, sign, start, end, axes, screw.axis)
                )
        elif screw.crowded:
            first, last = STUB, STUB + PITCH * len(screw.carries)
            if self._detour is not None:
                self.path += [self._detour + first * along, start + first * along]
            self._detour = start + last * along
            self.path.append(self._detour)
        for place, joint in enumerate(screw.carries):
            distance = (first + last) / 2 + PITCH * (place - (len(screw.carries) - 1) / 2)
            direction = self._plan.directions[joint] * screw.sense
            directed = axes * (1, direction, direction)
            prismatic = self._plan.joints[joint].prismatic
            self.joints.append(JointSymbol(start + distance * along, directed, prismatic))


def _bend(screw: Screw, pose: Array) -> Bend:
    assert screw.cell
    name, start = ("alpha", pose[:3, Z]) if screw.axis == X else ("theta", pose[:3, X])
    return Bend((screw.cell[0], name), screw.angle, pose[:3, 3], start, pose[:3, screw.axis])
