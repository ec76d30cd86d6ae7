"""Which channel drives each joint, and which pulse puts it where.

Joint values are radians or metres, and a pulse is a setpoint on the controller's scale: for hobby
servos, microseconds. Link lengths and the rest pose belong to the robot file.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from capax_driver.protocols import PULSE_WIDTHS, Scale, protocol_for
from capax_kinematics import CapaxError, Robot
from capax_kinematics.body.links import with_idle_gripper
from capax_kinematics.model.joints import Joint


@dataclass(frozen=True)
class Servo:
    """One servo. The pulse is linear between known points, and beyond the outer ones."""

    name: str
    channel: int
    points: tuple[tuple[float, float], ...]
    """Two or more of (joint value, pulse), in any order."""
    stops: tuple[int, int]
    """The shortest and the longest pulse that the joint can take."""
    scale: Scale = PULSE_WIDTHS

    def __post_init__(self) -> None:
        """Refuse points that give no single answer in both directions."""
        object.__setattr__(self, "points", tuple(sorted(self.points)))
        if len(self.points) < 2:
            raise CapaxError(f"{self.name} needs two or more points.")
        for pulse in (*self.stops, *(pulse for _, pulse in self.points)):
            if pulse not in self.scale:
                raise CapaxError(f"{self.name} has {self.scale.describe(pulse)}, and {self.scale}.")
        steps = np.diff(self.points, axis=0)
        if not np.all((steps[:, 0] > 1e-9) & np.isfinite(steps[:, 0])):
            raise CapaxError(f"Each point of {self.name} needs a position of its own.")
        if not (np.all(steps[:, 1] >= 1) or np.all(steps[:, 1] <= -1)):
            raise CapaxError(
                f"The {self.scale.quantity}s of {self.name} must all rise, or all fall, as its "
                "position rises."
            )
        if not self.stops[0] < self.stops[1]:
            raise CapaxError(f"The end stops of {self.name} leave it no room to move.")

    @property
    def limits(self) -> tuple[float, float]:
        """The lower and the upper joint value, at the end stops."""
        first, second = map(self.value, self.stops)
        return min(first, second), max(first, second)

    @property
    def steepest_slope(self) -> float:
        """The most units of the scale that a radian or a metre takes."""
        return max(abs((b[1] - a[1]) / (b[0] - a[0])) for a, b in pairwise(self.points))

    def pulse(self, value: float) -> float:
        """Return the pulse for a joint value, never past an end stop."""
        if math.isnan(value):
            raise CapaxError(f"{self.name} cannot go to NaN.")
        return min(max(_interpolate(value, self.points), self.stops[0]), self.stops[1])

    def value(self, pulse: float) -> float:
        """Return the joint value for a pulse."""
        return _interpolate(pulse, sorted((width, value) for value, width in self.points))


@dataclass(frozen=True)
class Calibration:
    """The servos of one arm: one for each joint, in the robot's order, and the gripper's."""

    joints: tuple[Servo, ...]
    gripper: Servo | None = None
    """Its joint value is the gap between the fingers."""

    def __post_init__(self) -> None:
        """Refuse a gripper whose gap is nowhere above zero."""
        if self.gripper and self.gripper.limits[1] <= 0:
            raise CapaxError(
                f"{self.gripper.name} never opens: its positions are the fingers' gap."
            )

    @classmethod
    def nominal(cls, robot: Robot, controller: str) -> Calibration:
        """Put the joints, then the gripper, on the first channels, each on the whole scale."""
        ranges = {joint.name: _nominal_range(joint) for joint in robot.joints}
        if robot.gripper:
            ranges[robot.gripper.joint_name] = (0.0, robot.gripper.max_opening)
        protocol = protocol_for(controller)
        channels, scale = protocol.channels, protocol.scale
        if len(ranges) > len(channels):
            raise CapaxError(
                f"{robot.name} has {len(ranges)} servos, and the {controller} controller has "
                f"{len(channels)} channels."
            )
        stops = round(scale.lowest), round(scale.highest)
        servos = [
            Servo(name, channel, ((lower, scale.lowest), (upper, scale.highest)), stops, scale)
            for channel, (name, (lower, upper)) in zip(channels, ranges.items(), strict=False)
        ]
        return cls(tuple(servos[: len(robot.joints)]), servos[-1] if robot.gripper else None)

    @property
    def servos(self) -> tuple[Servo, ...]:
        """The joints' servos, then the gripper's."""
        return (*self.joints, self.gripper) if self.gripper else self.joints

    def restrict(self, robot: Robot) -> Robot:
        """Return `robot` with its limits, and its named poses, drawn within the end stops."""
        joints = []
        for joint, servo, rest in zip(robot.joints, self.joints, robot.rest, strict=True):
            lower, upper = servo.limits
            if not lower - 1e-6 <= rest <= upper + 1e-6:
                raise CapaxError(
                    f"The rest pose has {joint.name} at {joint.describe(rest)}, and its servo goes "
                    f"from {joint.describe(lower)} to {joint.describe(upper)}. Change the rest "
                    "pose in the robot file, or calibrate again."
                )
            lower, upper = max(lower, joint.lower), min(upper, joint.upper)
            joints.append(replace(joint, lower=lower, upper=upper))
        gripper = None
        if robot.gripper and self.gripper:
            opening = min(robot.gripper.max_opening, self.gripper.limits[1])
            gripper = replace(robot.gripper, max_opening=opening)
        lowest, highest = np.transpose([(joint.lower, joint.upper) for joint in joints])
        poses = {name: np.clip(q, lowest, highest) for name, q in robot.poses.items()}
        body = robot.body if gripper else with_idle_gripper(robot)
        return replace(robot, joints=tuple(joints), poses=poses, gripper=gripper, body=body)


def _nominal_range(joint: Joint) -> tuple[float, float]:
    """Return the joint's limits. Where it has none, they are half a turn or a metre each way."""
    half = 1.0 if joint.prismatic else math.pi
    lower = joint.lower if math.isfinite(joint.lower) else min(-half, joint.upper - half)
    upper = joint.upper if math.isfinite(joint.upper) else max(half, lower + half)
    return lower, upper


def _interpolate(x: float, points: Sequence[tuple[float, float]]) -> float:
    """Follow the line through sorted points, and its first and last stretch beyond them."""
    after = bisect(points, (x,), 1, len(points) - 1)
    (x0, y0), (x1, y1) = points[after - 1], points[after]
    return y0 + (y1 - y0) * ((x - x0) / (x1 - x0))
