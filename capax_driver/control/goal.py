"""A trajectory goal: from what a client sends to a checked motion.

The work is in two parts, because the arm may be moving meanwhile. `Goal.read` checks the points
and all that lies between them, in the caller's thread. `Goal.start` adds the one segment from
where the arm is to the first point, which is quick enough for the serial loop.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_driver.errors import Code, MoveError
from capax_driver.trajectory import Trajectory
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.errors import suggest

if TYPE_CHECKING:
    from capax_kinematics.planning import JointPath

_STALENESS = 0.25  # how old, in seconds, a client's stamp or view of the joints may be
_INSTANT = 1e-3  # a first point that is due sooner is "at time 0"
_STILL = 1e-4
_FIELDS = ("positions", "velocities", "accelerations")


class Point(NamedTuple):
    """One point of a goal, `time` seconds from its start. The derivatives may be empty."""

    time: float
    positions: Sequence[float]
    velocities: Sequence[float] = ()
    accelerations: Sequence[float] = ()


def points_of(path: JointPath) -> list[Point]:
    """Return the points of a planned path."""
    return list(map(Point, path.times.tolist(), path.positions.tolist(), path.velocities.tolist()))


@dataclass(frozen=True, eq=False)
class Goal:
    """Points that have been checked, with the joints in the robot's order."""

    envelope: Envelope
    times: Array  #: of the points that are still to come, from the start
    points: Array  #: (k, 3, n), as `Trajectory.through` takes them
    skipped: int  #: the number of points whose time had passed
    delay: float  #: until the start
    path_tolerance: Array
    time_tolerance: float

    @classmethod
    def read(
        cls,
        envelope: Envelope,
        names: Sequence[str],
        points: Sequence[Point],
        delay: float = 0.0,
        path_tolerance: Mapping[str, float] | None = None,
        time_tolerance: float = 0.0,
    ) -> Goal:
        """Check a goal that starts `delay` seconds from now. A tolerance of 0 or less is none."""
        robot = envelope.robot
        values = _read_values(names, _columns(robot, names), points)
        times = _read_times(points)
        envelope.check_points(values[:, 0])
        for j in np.flatnonzero(abs(values[-1, 1]) > _STILL)[:1]:
            raise MoveError(
                f"At point {len(points) - 1}, the last, {robot.joints[j].name} has a velocity of "
                f"{robot.joints[j].describe(values[-1, 1, j], 3)}/s. A trajectory must end at rest."
            )
        if delay < 0 and times[-1] + delay <= 0:
            raise MoveError(
                f"The trajectory ended {-delay - times[-1]:.3f} s ago. Leave its stamp at zero "
                "to start now.",
                Code.OLD_HEADER_TIMESTAMP,
            )
        if len(times) > 1:
            with np.errstate(all="ignore"):
                envelope.check(Trajectory.through(times, values), range(1, len(times)))
        skipped = 0
        if delay < -_STALENESS:
            skipped = int(np.count_nonzero(times + delay <= 0))
            times, values = times[skipped:] + delay, values[skipped:]
        allowed = np.array([(path_tolerance or {}).get(name, 0.0) for name in robot.joint_names])
        return cls(
            envelope,
            times,
            values,
            skipped,
            max(delay, 0.0),
            np.where(allowed > 0, allowed, math.inf),
            time_tolerance if time_tolerance > 0 else math.inf,
        )

    def start(self, position: Array, velocity: Array) -> Trajectory:
        """Return the whole motion from this state. Its time 0 is now."""
        here = np.array([position, velocity, np.zeros_like(position)])
        # An arm at rest waits for the start. One that is moving cannot, and sets off at once.
        wait = 0.0 if velocity.any() else self.delay
        arrival, first = self.delay + self.times[0], self.points[0]
        if arrival - wait < _INSTANT:
            arrival = wait + self._joining_time(position, velocity)
            first = np.array([first[0], np.zeros_like(position), np.full_like(position, math.nan)])
        with np.errstate(all="ignore"):
            lead_in = Trajectory.through(np.array([wait, arrival]), np.array([here, first]))
        self.envelope.check(lead_in, [self.skipped])
        return lead_in.then(Trajectory.through(self.times, self.points))

    def _joining_time(self, position: Array, velocity: Array) -> float:
        """Return the time for a gentle cubic to a first point that should be where the arm is."""
        envelope = self.envelope
        distance = abs(self.points[0, 0] - position)
        for j in np.flatnonzero(distance > envelope.fine_step + abs(velocity) * _STALENESS)[:1]:
            joint = envelope.robot.joints[j]
            raise MoveError(
                f"At point {self.skipped}, {joint.name} would jump from "
                f"{joint.describe(position[j])} to {joint.describe(self.points[0, 0, j])}. "
                "Start from the present position, or give that point a time to get there."
            )
        # Such a cubic peaks at a speed of 1.5 d / T and an acceleration of 6 d / T^2 + 4 v / T.
        cruise = (1.5 * distance / envelope.max_velocity).max()
        ramp = math.sqrt((6 * distance / envelope.max_acceleration).max())
        return float(max(cruise, ramp, _INSTANT)) + 4 * envelope.braking_time(velocity)


def _columns(robot: Robot, names: Sequence[str]) -> list[int]:
    """Return where each of the robot's joints stands in `names`."""
    known = robot.joint_names
    for name in names:
        if robot.gripper and name == robot.gripper.joint_name:
            problem = f"{name} is the gripper, which gripper_cmd moves. Leave it out."
        elif name not in known:
            problem = f'{robot.name} has no joint "{name}". {suggest(name, known)}'
        elif names.count(name) > 1:
            problem = f"{name} is named twice."
        else:
            continue
        raise MoveError(problem, Code.INVALID_JOINTS)
    if missing := [name for name in known if name not in names]:
        raise MoveError(f"The goal leaves out {', '.join(missing)}.", Code.INVALID_JOINTS)
    return [names.index(name) for name in known]


def _read_values(names: Sequence[str], columns: list[int], points: Sequence[Point]) -> Array:
    if not points:
        raise MoveError("The trajectory has no points.")
    values = np.full((len(points), 3, len(names)), math.nan)
    given = np.zeros(values.shape, bool)
    for k, point in enumerate(points):
        for order, row in enumerate(point[1:]):
            if len(row) == len(names):
                values[k, order], given[k, order] = row, True
            elif len(row) or order == 0:
                raise MoveError(
                    f"Point {k} has {len(row)} {_FIELDS[order]} for {len(names)} joints."
                )
    for k, order, j in np.argwhere(given & ~(abs(values) < 1e12))[:1]:
        raise MoveError(
            f"At point {k}, {names[j]} has {values[k, order, j]} among its {_FIELDS[order]}."
        )
    return values[:, :, columns]


def _read_times(points: Sequence[Point]) -> Array:
    times = np.array([point.time for point in points], float)
    for k in np.flatnonzero(~np.isfinite(times) | (times < 0))[:1]:
        raise MoveError(f"Point {k} is at {times[k]:g} s. Times count up from 0.")
    for k in np.flatnonzero(np.diff(times) <= 0)[:1]:
        raise MoveError(
            f"Point {k + 1} is at {times[k + 1]:g} s, and point {k} at {times[k]:g} s. "
            "Times must increase."
        )
    return times
