"""Random lines and curves to time, how far a motion is from them, and TOPP-RA's time for them."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PPoly
from scipy.spatial import KDTree

from capax_kinematics.planning import PlanningError, ToolGoal
from capax_kinematics.planning.straight import lines
from support.arms import random_configurations

toppra = pytest.importorskip("toppra")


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


def off_line(robot, q, start, end):
    """Return the furthest that (N, n) joint values put the tool from a segment, in metres."""
    side, offsets = end - start, robot.fk(q)[:, :3, 3] - start
    share = np.clip(offsets @ side / max(side @ side, 1e-18), 0, 1)
    return np.linalg.norm(offsets - np.outer(share, side), axis=1).max()


def off_curve(robot, q, curve):
    """Return the furthest that (N, n) joint values put the tool or a joint from the curve's.

    Each is compared with the best of some points of the curve, so this can only be too high.
    """
    shares = np.linspace(0, 1, 200)[:, None, None]
    c0, c1, c2 = curve.transpose(1, 0, 2)
    dense = (c0 + shares * (c1 + shares * c2)).transpose(1, 0, 2).reshape(-1, q.shape[1])
    places = (np.arange(len(curve))[:, None] + shares.ravel()).ravel()
    marks = np.append(0, np.linalg.norm(np.diff(dense, axis=0), axis=1).cumsum())

    def at(along):
        place = np.interp(along, marks, places)
        k = np.minimum(place.astype(int), len(curve) - 1)
        u = (place - k)[..., None]
        return c0[k] + u * (c1[k] + u * c2[k])

    even = np.linspace(0, marks[-1], 20_000)
    along, reach = even[KDTree(at(even)).query(q)[1]], 4e-3
    ours, best = _joint_places(robot, q), np.full(len(q), np.inf)
    open_ones = np.arange(len(q))
    while reach > 1e-6:  # Close in on the best point, for all that could be the worst.
        tried = along[open_ones] + reach * np.array([[0], [-1], [1]])
        gaps = np.linalg.norm(_joint_places(robot, at(tried)) - ours[open_ones], axis=-1).max(
            axis=-1
        )
        along[open_ones] = np.take_along_axis(tried, gaps.argmin(axis=0)[None], 0)[0]
        best[open_ones], reach = gaps.min(axis=0), reach / 2
        open_ones = np.flatnonzero(best >= best.max() / 4)
    return best.max()


def _joint_places(robot, q):
    """Return the places of the joints and the tool: (..., n) -> (..., n + 1, 3)."""
    pose = np.broadcast_to(robot.chain.fixed[0], (*q.shape[:-1], 4, 4))
    places = [pose[..., :3, 3]]
    for j, fixed in enumerate(robot.chain.fixed[1:]):
        motion = np.broadcast_to(np.eye(4), pose.shape).copy()
        if robot.chain.prismatic[j]:
            motion[..., 2, 3] = q[..., j]
        else:
            motion[..., 0, 0] = motion[..., 1, 1] = np.cos(q[..., j])
            motion[..., 1, 0], motion[..., 0, 1] = np.sin(q[..., j]), -np.sin(q[..., j])
        pose = pose @ motion @ fixed
        places.append(pose[..., :3, 3])
    return np.stack(places, axis=-2)
