"""Random lines and curves to time, and TOPP-RA's time for them."""

from itertools import pairwise

import numpy as np
import toppra
from scipy.interpolate import CubicSpline, PPoly

from capax_kinematics.planning import PlanningError, ToolGoal
from capax_kinematics.planning.straight import lines
from support.arms import random_configurations


def blended(corners, reaches):
    """Return the pieces of a polyline whose corners are rounded, each from `reach` before it."""
    pieces, here = [], corners[0]
    for before, corner, after, reach in zip(
        corners, corners[1:], corners[2:], reaches, strict=False
    ):
        entry, leave = (
            corner + (other - corner) * min(reach / np.linalg.norm(other - corner), 0.5)
            for other in (before, after)
        )
        pieces.append([here, entry - here, 0 * here])
        pieces.append([entry, 2 * (corner - entry), (leave - corner) - (corner - entry)])
        here = leave
    return np.array([*pieces, [here, corners[-1] - here, 0 * here]])


def random_curve(robot, rng, size=1.0):
    """Return 3 to 25 segments and blends, long and short. One corner in ten is left sharp."""
    start, end, *others = random_configurations(robot, rng, 2 + rng.integers(1, 13))
    direct = np.linspace(start, end, len(others) + 2)[1:-1]
    corners = np.array([start, *(direct + rng.uniform(0.05, 0.4) * (others - direct)), end])
    reaches = 10 ** rng.uniform(-2.5, 0, len(others)) * (rng.random(len(others)) > 0.1)
    return blended(start + size * (corners - start), size * reaches)


def line_between(robot, start, goal):
    """Return the polyline in joint space of the line to a goal, or None if there is none."""
    try:
        ends = goal.solve(robot, start).solutions
        return next(lines(robot, start, goal, ends)) if len(ends) else None
    except PlanningError:
        return None


def random_line(robot, rng, size=0.3, starts=None):
    """Return a line to a pose, a pitch or a point, `size` of the way to a random configuration."""
    while True:
        start, far = random_configurations(robot, rng, 2)
        start = start if starts is None else rng.choice(starts)
        end = start + size * (far - start)
        if robot.name == "scara_prr":
            end[1] = start[
                1
            ]  # its tool keeps to a cylinder, whose only straight lines are vertical
        pose = robot.fk(end)
        goals = ToolGoal.from_pose(pose), ToolGoal(pose[:3, 3], pitch=robot.pitch(end))
        corners = line_between(robot, start, [*goals, ToolGoal(pose[:3, 3])][rng.integers(3)])
        if corners is not None:
            return corners


class _Path(toppra.interpolator.AbstractGeometricPath):
    def __init__(self, polynomial):
        self.polynomial = polynomial

    def __call__(self, s, order=0):
        return self.polynomial(s, order)

    @property
    def dof(self):
        return self.polynomial.c.shape[2]

    @property
    def path_interval(self):
        return self.polynomial.x[[0, -1]]


def _toppra_seconds(robot, polynomial, steps_a_piece):
    """Run TOPP-RA on a grid that is fine on every piece, and has at least 500 points."""
    breaks = polynomial.x
    counts = np.maximum(steps_a_piece, 500 * np.diff(breaks) / breaks[-1]).astype(int)
    steps = [
        np.linspace(*ends, k + 1)[1:] for ends, k in zip(pairwise(breaks), counts, strict=True)
    ]
    grid = np.concatenate([[0.0], *steps])
    velocity, acceleration = np.array(
        [(j.max_velocity, j.max_acceleration) for j in robot.joints]
    ).T
    limits = [
        toppra.constraint.JointVelocityConstraint(velocity),
        toppra.constraint.JointAccelerationConstraint(
            acceleration, toppra.constraint.DiscretizationType.Collocation
        ),
    ]
    problem = toppra.algorithm.TOPPRA(limits, _Path(polynomial), grid, solver_wrapper="seidel")
    speeds = problem.compute_parameterization(0, 0)[1]
    return float((2 * np.diff(grid) / (speeds[:-1] + speeds[1:])).sum())


def toppra_line(robot, corners):
    """Return TOPP-RA's seconds for the cubic spline through a line's corners."""
    along = np.append(0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum())
    along, kept = np.unique(along.round(9), return_index=True)
    return _toppra_seconds(robot, CubicSpline(along, corners[kept]), 4)


def toppra_curve(robot, curve):
    """Return TOPP-RA's seconds for a curve, from rest to rest between its sharp corners."""
    curve = curve[abs(curve[:, 1:]).max(axis=(1, 2)) > 1e-9]
    entering, leaving = curve[:, 1], curve[:, 1] + 2 * curve[:, 2]
    first, last = np.linalg.norm([entering, leaving], axis=2, keepdims=True)
    turns = np.linalg.norm((entering / first)[1:] - (leaving / last)[:-1], axis=1)
    seconds = 0.0
    for run in np.split(np.arange(len(curve)), np.flatnonzero(turns > 1e-6) + 1):
        # Give each piece the span that makes dq/ds continuous, and about 1.
        spans = first[run[0]] * np.cumprod([1, *(first[run[1:], 0] / last[run[:-1], 0])])
        in_s = curve[run] / spans[:, None, None] ** np.arange(3)[:, None]
        polynomial = PPoly(in_s.transpose(1, 0, 2)[::-1], np.append(0, spans.cumsum()))
        seconds += _toppra_seconds(robot, polynomial, 60)
    return seconds
