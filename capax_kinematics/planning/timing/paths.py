"""Time the three kinds of path: a joint move, a straight line of the tool, and a planned curve."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.errors import CapaxError
from capax_kinematics.planning.timing.loading import (
    TimingLimits,
    cubic_knots,
    cut_into_cells,
    fastest_rates,
)
from capax_kinematics.planning.timing.shortcuts import (
    LATE_FRAME,
    Strays,
    off_curve,
    off_line,
    slowed_cells,
)
from capax_kinematics.planning.timing.spline import SHORTEST_SIDE, curve_through
from capax_kinematics.planning.trajectory import Trajectory
from capax_kinematics.velocity import arm_size

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

#: s: the least that a joint move spends on speeding up, on cruising and on braking.
_STEP = 0.01
#: The share of the speed limits that is used, so that rounding never tips a path over one.
_MARGIN = 0.99
#: s. No link is slower than this from frame to frame, so a longer period is a slip of units.
_LONGEST_PERIOD = 1.0


def point_to_point(robot: Robot, start: Array, end: Array) -> Trajectory:
    """Time the straight path in joint space: all joints speed up, cruise and brake together."""
    velocity, acceleration = np.array(
        [(joint.max_velocity, joint.max_acceleration) for joint in robot.joints]
    ).T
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


def along(robot: Robot, corners: Array, fraction: float, period: float = 0.0) -> Trajectory:
    """Time the polyline in joint space of a straight line, at a fraction of full speed.

    `period` is the seconds between two frames of the serial link, or 0 if there is none. The line
    slows where the frames would take the tool 0.5 mm off it.
    """
    _check_period(period)
    start, end = corners[0], corners[-1]
    if abs(corners - start).max() < 2 * SHORTEST_SIDE:
        return point_to_point(robot, start, end).at_speed(fraction)
    strays = off_line(robot, start, end) if period else None
    return _fastest(robot, curve_through(robot, corners), end, fraction, period, strays)


def along_curve(
    robot: Robot, coefficients: Array, fraction: float, period: float = 0.0
) -> Trajectory:
    """Time a curve of (m, 3, n) pieces c0 + c1 u + c2 u^2, at a fraction of full speed.

    The arm stops wherever the direction jumps. `period` is as in `along`, and the curve slows where
    the frames would take any point of the arm 0.25 mm off it.
    """
    _check_period(period)
    curve = np.ascontiguousarray(coefficients, dtype=float)
    if curve.shape[1:] != (3, len(robot.joints)) or not curve.size:
        raise CapaxError(f"A curve has the shape (m, 3, {len(robot.joints)}), not {curve.shape}.")
    if not np.isfinite(curve).all():
        raise CapaxError("A curve's coefficients must be finite.")
    end = curve[-1].sum(axis=0)
    if abs(curve[:, 1:]).max() < SHORTEST_SIDE:
        return point_to_point(robot, curve[0, 0], end).at_speed(fraction)
    return _fastest(robot, curve, end, fraction, period, off_curve(robot) if period else None)


def _fastest(
    robot: Robot, curve: Array, end: Array, fraction: float, period: float, strays: Strays | None
) -> Trajectory:
    limits, n = _timing_limits(robot), len(end)
    cells = cut_into_cells(curve, limits)
    ceilings: Array = np.full(len(cells), math.inf)
    if strays:
        # The cells are timed at full speed, and a frame covers only this much of that time.
        frame = LATE_FRAME * period * fraction
        top_speed = math.hypot(*(joint.max_velocity for joint in robot.joints))
        cells, ceilings = slowed_cells(cells, strays, frame, top_speed)
    knots = cubic_knots(cells, fastest_rates(cells, limits, ceilings), limits, fraction * _MARGIN)
    positions = knots[:, 1 : 1 + n]
    positions[0], positions[-1] = curve[0, 0], end
    return Trajectory.cubic(knots[:, 0].copy(), positions, knots[:, 1 + n :])


@lru_cache(maxsize=32)
def _timing_limits(robot: Robot) -> TimingLimits:
    return TimingLimits(robot.joints, arm_size(robot))


def _check_period(period: float) -> None:
    if not 0 <= period <= _LONGEST_PERIOD:
        raise CapaxError(
            f"The link's period is in seconds, from 0 to {_LONGEST_PERIOD:g}. "
            f"It cannot be {period:g}."
        )
