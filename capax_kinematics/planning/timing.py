"""Give a path in joint space the times and velocities that keep it within the joints' limits."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.planning.trajectory import Trajectory

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

#: The longest side of a polyline, in seconds at full speed, and the period of its samples.
_STEP = 0.01
#: The share of the speed limits that is used, so that rounding never tips a path over one.
_MARGIN = 0.99
#: Seconds from frame to frame, in which a controller moves the joints evenly. At 9600 baud a frame
#: lasts up to half of this, and one that is late makes up for two.
_FRAME = 0.15
#: The metres by which that may take the tool off a straight line.
_SHORTCUT = 3.5e-4


def point_to_point(robot: Robot, start: Array, end: Array) -> Trajectory:
    """Time the straight path in joint space: all joints speed up, cruise and brake together."""
    velocity, acceleration = _limits(robot)
    travel = end - start
    at_full_speed = float((np.abs(travel) / velocity).max())
    squared_ramp = float((np.abs(travel) / acceleration).max())
    # Braking starts after travel / top speed, and a ramp takes top speed / acceleration.
    braking = max(at_full_speed, math.sqrt(squared_ramp) + _STEP, 2 * _STEP)
    ramp = min(max(squared_ramp / braking, _STEP), braking - _STEP)
    top = travel / braking
    return Trajectory.cubic(
        np.array([0, ramp, braking, braking + ramp]),
        np.array([start, start + top * ramp / 2, end - top * ramp / 2, end]),
        np.outer([0, 1, 1, 0], top),
    ).at_speed(_MARGIN)


def along(robot: Robot, corners: Array, fraction: float) -> Trajectory:
    """Time the polyline in joint space of a straight line, at a fraction of full speed.

    It slows where it bends, and where a controller's shortcuts would leave the line.

    The polyline is sampled at a fixed period, and the samples are the control points of a
    quadratic B-spline. Cubics reproduce that spline exactly. It stays within the samples' convex
    hull, hence within the position limits, and its velocities and accelerations are the samples'
    first and second differences, so the last step can check them and slow down if need be.
    """
    velocity, acceleration = _limits(robot)
    if np.abs((corners - corners[0]) / velocity).max() < 1e-6:
        return point_to_point(robot, corners[0], corners[-1]).at_speed(fraction)
    corners = _subdivide(corners, velocity)
    sides = np.diff(corners, axis=0)
    lengths = np.abs(sides / velocity).max(axis=1)
    rates = sides / lengths[:, None]
    ceilings = _straight_speeds(robot, corners, rates * fraction)
    speeds = _corner_speeds(lengths, rates / acceleration, ceilings)

    durations = 2 * lengths / (speeds[:-1] + speeds[1:])
    arrivals = np.append(0.0, durations.cumsum())
    clock = np.linspace(0, arrivals[-1], math.ceil(arrivals[-1] / _STEP) + 1)[:-1]
    side = np.searchsorted(arrivals, clock, side="right") - 1
    elapsed = clock - arrivals[side]
    covered = elapsed * (speeds[side] + np.diff(speeds)[side] * elapsed / durations[side] / 2)
    passing = corners[side] + sides[side] * (covered / lengths[side])[:, None]
    samples = np.vstack([corners[0], passing, corners[-1], corners[-1]])

    velocities = np.diff(samples, axis=0) / _STEP
    accelerations = np.diff(velocities, axis=0) / _STEP
    excess = max(
        1.0, np.abs(velocities / velocity).max(), np.abs(accelerations / acceleration).max() ** 0.5
    )
    times = np.arange(len(velocities), dtype=np.float64) * _STEP
    path = Trajectory.cubic(times, (samples[:-1] + samples[1:]) / 2, velocities)
    return path.at_speed(fraction * _MARGIN / excess)


def _limits(robot: Robot) -> Array:
    return np.array([(joint.max_velocity, joint.max_acceleration) for joint in robot.joints]).T


def _subdivide(corners: Array, velocity: Array) -> Array:
    """Drop the sides of no length, and cut the others, so that there are at least two."""
    longest = min(_STEP, np.abs((corners - corners[0]) / velocity).max() / 2)
    pieces = [corners[:1]]
    for here, there in pairwise(corners):
        length = np.abs((there - here) / velocity).max()
        if length > 1e-12:
            pieces.append(np.linspace(here, there, math.ceil(length / longest) + 1)[1:])
    return np.vstack(pieces)


def _straight_speeds(robot: Robot, corners: Array, rates: Array) -> Array:
    """Return the share of `rates`, at each inner corner, at which a frame's shortcut is allowed.

    While the joints move evenly the tool draws an arc, whose height goes with the speed squared.
    """
    inner, half = corners[1:-1], rates[1:] * _FRAME / 2
    before, middle, after = (robot.fk(inner + k * half)[:, :3, 3] for k in (-1, 0, 1))
    first, last = robot.fk(corners[[0, -1]])[:, :3, 3]
    direction = (last - first) / max(math.dist(first, last), 1e-3)
    arcs = middle - (before + after) / 2
    heights = np.linalg.norm(arcs - np.outer(arcs @ direction, direction), axis=1)
    return np.asarray(np.sqrt(_SHORTCUT / np.maximum(heights, _SHORTCUT)))


def _corner_speeds(lengths: Array, headings: Array, ceilings: Array) -> Array:
    """Return the share of full speed at each corner, which is within `ceilings` at the inner ones.

    `lengths` are seconds at full speed. `headings` are the velocities at full speed over the
    acceleration limits. Half of the acceleration goes to turning and half to changing speed.
    """
    bends = np.maximum(np.abs(np.diff(headings, axis=0)).max(axis=1), 1e-12)
    spacing = (lengths[:-1] + lengths[1:]) / 2
    turning = np.minimum(np.sqrt(spacing / bends / 2), _STEP / bends / 2)
    speeds = [0.0, *np.minimum(turning, ceilings).tolist(), 0.0]
    gains = (lengths / np.abs(headings).max(axis=1)).tolist()  # in the square of the speed
    for i, gain in enumerate(gains):
        speeds[i + 1] = min(speeds[i + 1], math.sqrt(speeds[i] ** 2 + gain))
    for i, gain in reversed(list(enumerate(gains))):
        speeds[i] = min(speeds[i], math.sqrt(speeds[i + 1] ** 2 + gain))
    return np.array(speeds)
