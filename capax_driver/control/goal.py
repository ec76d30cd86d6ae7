"""A trajectory goal: from what a client sends to a checked motion.

The work is in two parts, because the arm may be moving meanwhile. `TrajectoryGoal.read` checks the
points and all that lies between them, in the caller's thread. `start` adds the one segment from
where the arm is to the first point, in the serial thread. For an arm at rest, `from_rest_at` does
that beforehand too.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_driver.errors import Code, MoveError
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.errors import suggest
from capax_kinematics.language import tr
from capax_kinematics.planning import Trajectory

MOST_POINTS = 20_000
"""The most points that a goal may have: over three minutes at 100 points a second."""

_STALENESS = 0.25  # how old, in seconds, a client's stamp or view of the joints may be
_INSTANT = 1e-3  # a first point that is due sooner is "at time 0"
_STILL = 1e-4  # a final velocity below this is rounding
_LARGEST_VALUE = 1e12  # beyond any arm, and far from overflowing
_FIELDS = ("positions", "velocities", "accelerations")


class Point(NamedTuple):
    """One point of a goal, `time` seconds from its start. The derivatives may be empty."""

    time: float
    positions: Sequence[float]
    velocities: Sequence[float] = ()
    accelerations: Sequence[float] = ()


def points_of(path: Trajectory) -> list[Point]:
    """Return the points of a planned path."""
    return list(map(Point, path.times.tolist(), path.positions.tolist(), path.velocities.tolist()))


@dataclass(frozen=True, eq=False)
class TrajectoryGoal:
    """Points that have been checked, with the joints in the robot's order."""

    envelope: Envelope
    trajectory: Trajectory  #: through the points that are still to come, timed from the start
    skipped: int  #: the number of points whose time had passed
    delay: float  #: until the start
    path_tolerance: Array
    time_tolerance: float
    from_rest: Trajectory | None = None  #: the whole motion, from where the arm was seen at rest

    @classmethod
    def of(cls, envelope: Envelope, path: Trajectory) -> TrajectoryGoal:
        """Check a path that the planner has made."""
        return cls.read(envelope, envelope.robot.joint_names, points_of(path))

    @classmethod
    def read(
        cls,
        envelope: Envelope,
        names: Sequence[str],
        points: Sequence[Point],
        delay: float = 0.0,
        path_tolerance: Mapping[str, float] | None = None,
        time_tolerance: float = 0.0,
    ) -> TrajectoryGoal:
        """Check a goal that starts `delay` seconds from now. A tolerance of 0 or less is none."""
        robot = envelope.robot
        check_size(len(points))
        values = _read_values(names, _columns(robot, names), points)
        times = _read_times(points)
        envelope.check_points(values[:, 0])
        if (moving := abs(values[-1, 1]) > _STILL).any():
            j = moving.argmax()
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
        with np.errstate(all="ignore"):
            trajectory = Trajectory.through(times, values)
        if len(times) > 1:
            envelope.check(trajectory, range(1, len(times)))
        skipped = 0
        if delay < -_STALENESS:
            skipped = int(np.count_nonzero(times + delay <= 0))
            trajectory = Trajectory.through(times[skipped:] + delay, values[skipped:])
        allowed = np.array([(path_tolerance or {}).get(name, 0.0) for name in robot.joint_names])
        return cls(
            envelope,
            trajectory,
            skipped,
            max(delay, 0.0),
            np.where(allowed > 0, allowed, math.inf),
            time_tolerance if time_tolerance > 0 else math.inf,
        )

    def from_rest_at(self, position: Array) -> TrajectoryGoal:
        """Return the goal with its start from this position checked already."""
        return replace(self, from_rest=self.start(position, np.zeros_like(position)))

    def start(self, position: Array, velocity: Array) -> Trajectory:
        """Return the whole motion from this state. Its time 0 is now."""
        ready = self.from_rest
        if ready and not velocity.any() and np.array_equal(position, ready.positions[0]):
            return ready
        here = np.array([position, velocity, np.zeros_like(position)])
        # An arm at rest waits for the start. One that is moving cannot, and sets off at once.
        wait = 0.0 if velocity.any() else self.delay
        arrival, first = self.delay + self.trajectory.times[0], self.trajectory.points[0]
        if arrival - wait < _INSTANT:
            arrival = wait + self._joining_time(position, velocity)
            first = np.array([first[0], np.zeros_like(position), np.full_like(position, math.nan)])
        with np.errstate(all="ignore"):
            lead_in = Trajectory.through(np.array([wait, arrival]), np.array([here, first]))
        self.envelope.check(lead_in, [self.skipped])
        return lead_in.then(self.trajectory)

    def _joining_time(self, position: Array, velocity: Array) -> float:
        """Return the time for a gentle cubic to a first point that should be where the arm is."""
        envelope, first = self.envelope, self.trajectory.positions[0]
        distance = abs(first - position)
        if (too_far := distance > envelope.fine_step + abs(velocity) * _STALENESS).any():
            j = too_far.argmax()
            joint = envelope.robot.joints[j]
            raise MoveError(
                tr(
                    "At point {point}, {joint} would jump from {here} to {there}. Start from "
                    "the present position, or give that point a time to get there.",
                    point=self.skipped,
                    joint=joint.name,
                    here=joint.describe(position[j]),
                    there=joint.describe(first[j]),
                )
            )
        # Such a cubic peaks at a speed of 1.5 d / T and an acceleration of 6 d / T^2 + 4 v / T.
        cruise = (1.5 * distance / envelope.max_velocity).max()
        ramp = math.sqrt((6 * distance / envelope.max_acceleration).max())
        return float(max(cruise, ramp, _INSTANT)) + 4 * envelope.braking_time(velocity)


def check_size(count: int) -> None:
    """Refuse a goal of `count` points if it has none, or so many that reading them takes long."""
    if not count:
        raise MoveError("The trajectory has no points.")
    if count > MOST_POINTS:
        raise MoveError(
            f"The trajectory has {count} points, and the most is {MOST_POINTS}. "
            "Space them more widely, or send it in parts."
        )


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
    if (absurd := given & ~(abs(values) < _LARGEST_VALUE)).any():
        k, order, j = np.argwhere(absurd)[0]
        raise MoveError(
            f"At point {k}, {names[j]} has {values[k, order, j]} among its {_FIELDS[order]}."
        )
    return values[:, :, columns]


def _read_times(points: Sequence[Point]) -> Array:
    times = np.array([point.time for point in points], float)
    if (impossible := ~np.isfinite(times) | (times < 0)).any():
        k = impossible.argmax()
        raise MoveError(f"Point {k} is at {times[k]:g} s. Times count up from 0.")
    if (out_of_order := np.diff(times) <= 0).any():
        k = out_of_order.argmax()
        raise MoveError(
            f"Point {k + 1} is at {times[k + 1]:g} s, and point {k} at {times[k]:g} s. "
            "Times must increase."
        )
    return times
