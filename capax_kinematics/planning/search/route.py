"""Search for a route: out of any contact at the start, and then by two trees."""

import time
from collections.abc import Iterator

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.collision.loading import LEVERS
from capax_kinematics.collision.sampling import around, joint_ranges, joint_scales, strides
from capax_kinematics.kernels import COMPILED
from capax_kinematics.planning.search.loading import TwoTrees
from capax_kinematics.planning.search.margins import Margins
from capax_kinematics.planning.search.smoothing import rounded, shortened

TIME_LIMIT = 1.5 if COMPILED else 20.0
"""The seconds after which a search gives up. Uncompiled it finds the same route, but slowly."""

#: The rounds of the search between two looks at the clock.
_ROUNDS = 50
#: After so many rounds the other ends join the first. After each so many the margins are halved.
_PATIENCE = 1000
#: How many ways out of a contact are tried, and their least and most radians.
_EXITS = 300, 0.01, 2.0
#: The least weight of a joint, so that one that moves little does not wander without need.
_LEAST_WEIGHT = 0.25


def find_route(checker: Checker, start: Array, ends: Array) -> Array | None:
    """Return the corners of a route from a free start to one of the free ends, as first found."""
    found = next(_routes(checker, start, ends, time.monotonic() + TIME_LIMIT), None)
    return found[0] if found else None


def curves_round(checker: Checker, start: Array, ends: Array, deadline: float) -> Iterator[Array]:
    """Yield short, smooth (m, 3, n) paths to free ends, until the `time.monotonic` deadline."""
    speeds = np.array([joint.max_velocity for joint in checker.arm.joints])
    for free in _exits(checker, start, deadline):
        for corners, margins in _routes(checker, free, ends, deadline):
            curve = rounded(margins, shortened(margins, corners, speeds))
            way_out = np.array([[start, free - start, 0 * start]])
            yield curve if free is start else np.concatenate([way_out, curve])


def _exits(checker: Checker, start: Array, deadline: float) -> Iterator[Array]:
    """Yield the start if it is free, and otherwise free places that it may move straight to."""
    if checker.is_free(start[None])[0]:
        yield start
        return

    def is_exit(q: Array) -> bool:
        return bool(checker.is_free(q[None])[0]) and checker.allows(start, q)

    for q in around(checker.arm, start, *_EXITS):
        if time.monotonic() > deadline:
            return
        if is_exit(q):
            for joint, value in enumerate(start):  # Those that need not move stay.
                if is_exit(tried := np.where(np.arange(len(q)) == joint, value, q)):
                    q[joint] = tried[joint]
            yield q


def _routes(
    checker: Checker, start: Array, ends: Array, deadline: float
) -> Iterator[tuple[Array, Margins]]:
    """Yield routes, each with the margins that it keeps."""
    roots, weights = np.vstack([start, ends]), _weights(checker)
    lower, upper = joint_ranges(checker.arm, roots)
    space = np.array([weights, lower * weights, (upper - lower) * weights, strides(len(start))])
    rounds = 0
    while time.monotonic() < deadline:
        margins = Margins(checker, roots, np.maximum(-lower, upper))
        trees = TwoTrees(margins.probe, start * weights, space, rounds)
        waiting = list(roots[1:] * weights)
        trees.add_end(waiting.pop(0))
        while not (way := trees.grow(_ROUNDS)):
            rounds += _ROUNDS
            if time.monotonic() > deadline:
                return
            if rounds % _PATIENCE == 0:
                margins.narrow(0.5)
                while waiting:
                    trees.add_end(waiting.pop())
        rounds += _ROUNDS
        corners = np.array(way) / weights
        corners[0], corners[-1] = (
            start,
            roots[1 + abs(roots[1:] - corners[-1]).sum(axis=1).argmin()],
        )
        yield corners, margins


def _weights(checker: Checker) -> Array:
    """Weigh each joint by the root of its lever. With equal weights the wrist takes most steps."""
    scales = joint_scales(checker.arm)
    levers = checker.all_pairs.table()[:, LEVERS:].max(axis=0, initial=1e-9) * scales
    return np.asarray(np.maximum(np.sqrt(levers / levers.max()), _LEAST_WEIGHT) / scales)
