"""Joint values that cover an arm's range evenly, and are the same every time.

Point k of the unit cube in n dimensions is the fractional part of 1/2 + k (1/g, 1/g^2, ... 1/g^n),
where g^(n+1) = g + 1. For n = 1, g is the golden ratio. Any run of these points is spread evenly.
"""

import math
from functools import lru_cache

import numpy as np

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.velocity import arm_size


@lru_cache
def strides(dimensions: int) -> Array:
    """Return the step from each point to the next."""
    g = 2.0
    for _ in range(64):  # each round gains a bit or more
        g = (g + 1) ** (1 / (dimensions + 1))
    return frozen(g ** -np.arange(1.0, dimensions + 1))


def spread_points(count: int, dimensions: int) -> Array:
    """Return points of the unit cube."""
    return np.asarray((0.5 + np.arange(1, count + 1)[:, None] * strides(dimensions)) % 1)


@lru_cache(maxsize=32)
def joint_scales(arm: ArmDescription) -> Array:
    """Return what counts as a radian for each joint: for a slide, a third of the arm's size."""
    return frozen(np.where(arm.chain.prismatic, arm_size(arm) / 3, 1.0))


def joint_ranges(arm: ArmDescription, near: Array) -> tuple[Array, Array]:
    """Return the joints' limits, cut to a turn beyond these (k, n) positions, or half if open."""
    half_turn = math.pi * joint_scales(arm)
    room = np.where(np.isinf(arm.limits.T), half_turn, 2 * half_turn)
    lower, upper = arm.limits.T
    return np.maximum(near.min(axis=0) - room[0], lower), np.minimum(
        near.max(axis=0) + room[1], upper
    )


@lru_cache(maxsize=32)
def everywhere(arm: ArmDescription) -> Array:
    """Return 100 configurations, which stand for all."""
    lower, upper = joint_ranges(arm, arm.home[None])
    return frozen(lower + (upper - lower) * spread_points(100, len(lower)))


def around(arm: ArmDescription, q: Array, count: int, least: float, most: float) -> Array:
    """Return configurations within the limits, from `least` to `most` radians away from `q`."""
    reach = np.geomspace(least, most, count)[:, None] * joint_scales(arm)
    return np.asarray(np.clip(q + reach * (2 * spread_points(count, len(q)) - 1), *arm.limits.T))
