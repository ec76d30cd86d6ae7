"""Joint values as a function of time: one polynomial between each two points.

Segment k runs from times[k] to times[k + 1], and is written in u, which goes from 0 to 1:
q(u) = c0 + c1 u + ... + c5 u^5. As in joint_trajectory_controller, it is a straight line between
positions, a cubic if both ends give velocities, and a quintic if both give accelerations too.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_numbers
from capax_kinematics.collision import Checker, Violation
from capax_kinematics.collision.paths import positions_at
from capax_kinematics.errors import CapaxError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_POWERS = np.arange(6)
_DERIVATIVE = np.diag(_POWERS[1:], 1).astype(float)

# Each takes (q0, q1, v0, v1, a0 / 2, a1 / 2), with derivatives in u, to (c0, ..., c5).
_HERMITE = np.zeros((3, 6, 6))
_HERMITE[0, :2, :2] = [[1, 0], [-1, 1]]
_HERMITE[1, :4, :4] = [[1, 0, 0, 0], [0, 0, 1, 0], [-3, 3, -2, -1], [2, -2, 1, 1]]
_HERMITE[2] = [
    [1, 0, 0, 0, 0, 0],
    [0, 0, 1, 0, 0, 0],
    [0, 0, 0, 0, 1, 0],
    [-10, 10, -6, -4, -3, 1],
    [15, -15, 8, 7, 3, -2],
    [-6, 6, -3, -3, -1, 1],
]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A motion of n joints in m segments. The planner makes these, and the driver plays them."""

    times: Array  #: (m + 1,) in seconds, rising
    points: Array  #: (m + 1, 3, n): positions, velocities and accelerations, NaN if not given
    coefficients: Array  #: (m, 6, n)

    @classmethod
    def through(cls, times: Array, points: Array) -> Trajectory:
        """Interpolate (m + 1, 3, n) positions, velocities and accelerations. NaN is "not given"."""
        given = ~np.isnan(points[:, 1:, 0])
        both = given[:-1] & given[1:]
        kinds = both[:, 0] * (1 + both[:, 1])
        known = np.nan_to_num(points)
        ends = np.stack([known[:-1], known[1:]], axis=2)
        scales = np.diff(times)[:, None] ** _POWERS[:3] / [1, 1, 2]
        in_u = ends * scales[:, :, None, None]
        return cls(times, points, _HERMITE[kinds] @ in_u.reshape(len(kinds), 6, points.shape[2]))

    @classmethod
    def cubic(cls, times: Array, positions: Array, velocities: Array) -> Trajectory:
        """Join (m + 1, n) positions by the cubics that have these velocities there."""
        no_accelerations = np.full_like(positions, np.nan)
        return cls.through(times, np.stack([positions, velocities, no_accelerations], axis=1))

    @property
    def positions(self) -> Array:
        """The joint values at `times`, (m + 1, n)."""
        return self.points[:, 0]

    @property
    def velocities(self) -> Array:
        """The joint velocities at `times`, (m + 1, n)."""
        return self.points[:, 1]

    @property
    def duration(self) -> float:
        """The time of the last point, in seconds."""
        return float(self.times[-1])

    def at_speed(self, fraction: float) -> Trajectory:
        """Return the same path at a fraction of its speed."""
        scales = fraction ** _POWERS[:3, None]
        return Trajectory(self.times / fraction, self.points * scales, self.coefficients)

    def then(self, later: Trajectory) -> Trajectory:
        """Return this motion followed at once by `later`, which starts where this one ends."""
        return Trajectory(
            np.concatenate([self.times, later.times[1:] - later.times[0] + self.duration]),
            np.concatenate([self.points, later.points[1:]]),
            np.concatenate([self.coefficients, later.coefficients]),
        )

    def sample(self, time: float) -> Array:
        """Return the (3, n) position, velocity and acceleration. Outside its times it is still."""
        k = min(max(int(self.times.searchsorted(time, "right")) - 1, 0), len(self.times) - 2)
        span = float(self.times[k + 1] - self.times[k])
        u = float(time - self.times[k]) / span
        powers = min(max(u, 0.0), 1.0) ** _POWERS
        rate = _DERIVATIVE / span if 0 <= u < 1 else 0 * _DERIVATIVE
        basis = np.array([powers, powers @ rate, powers @ rate @ rate])
        return np.asarray(basis @ self.coefficients[k])

    def at(self, times: ArrayLike) -> Array:
        """Return the joint values at these seconds: (N,) -> (N, n), and a number -> (n,).

        Before the start and after the end the arm stands still.
        """
        seconds = as_numbers(times, "times")
        if np.isnan(seconds).any():
            raise CapaxError("times must be numbers, and one is NaN.")
        places = np.interp(seconds.ravel(), self.times, np.arange(len(self.times)))
        return positions_at(self.coefficients, places).reshape(*seconds.shape, self.points.shape[2])

    def violation(self, checker: Checker) -> Violation | None:
        """Prove the whole motion free, or say where it is not."""
        return checker.violation(self.coefficients)

    def position_range(self) -> tuple[Array, Array]:
        """Return each joint's least and greatest value in each segment, both (m, n)."""
        return _range(self.coefficients)

    @cached_property
    def peak_speeds(self) -> Array:
        """Each joint's greatest speed in each segment, (m, n)."""
        least, greatest = _range(_DERIVATIVE @ self.coefficients)
        return np.asarray(np.maximum(-least, greatest) / np.diff(self.times)[:, None])

    def lengths(self, step: Array) -> Array:
        """Return for each segment how many of these (n,) joint steps it takes at most, (m,)."""
        return np.asarray((self.peak_speeds * np.diff(self.times)[:, None] / step).max(axis=1))


def _range(coefficients: Array) -> tuple[Array, Array]:
    """Bound polynomials over 0 <= u <= 1: on a grid, and where Newton's method takes its points."""
    slope = _DERIVATIVE @ coefficients
    bend = _DERIVATIVE @ slope
    grid = u = np.linspace(0, 1, 9)[:, None, None]
    for _ in range(3):
        u = np.clip(u - _evaluate(slope, u) / (_evaluate(bend, u) + 1e-100), 0, 1)
    values = np.concatenate([_evaluate(coefficients, grid), _evaluate(coefficients, u)])
    return values.min(axis=0), values.max(axis=0)


def _evaluate(coefficients: Array, u: Array) -> Array:
    value = coefficients[:, 5]
    for power in range(4, -1, -1):
        value = value * u + coefficients[:, power]
    return value
