"""Search for a route: out of any contact at the start, and then by two trees."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.collision.loading import LEVERS
from capax_kinematics.collision.pairs import Tables
from capax_kinematics.collision.sampling import around, joint_ranges, joint_scales, strides
from capax_kinematics.kernels import COMPILED
from capax_kinematics.planning.search.loading import Margins, TwoTrees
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
    found = next(
        _routes(checker, start, ends.reshape(-1, len(start)), time.monotonic() + TIME_LIMIT), None
    )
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
    roots = list(map(np.ascontiguousarray, (start, *ends)))
    space = _usual_space(checker) or _Space.of(checker, np.array(roots))
    rounds = 0
    while time.monotonic() < deadline:
        probe = checker.all_pairs.probe(Tables(space.tables.pairs.copy(), space.tables.levers))
        margins = Margins(probe, roots)
        trees = TwoTrees(probe, start, space.box, rounds)
        trees.add_end(roots[1])
        waiting = roots[2:]
        while not (way := trees.grow(_ROUNDS)):
            rounds += _ROUNDS
            if time.monotonic() > deadline:
                return
            if rounds % _PATIENCE == 0:
                margins.narrow(0.5)
                while waiting:
                    trees.add_end(waiting.pop())
        rounds += _ROUNDS
        end = min(ends.tolist(), key=partial(math.dist, way[-1]))  # without the trees' rounding
        yield np.array([start.tolist(), *way[1:-1], end]), margins


class _Space(NamedTuple):
    """Where a search draws its samples."""

    box: Array  #: as `TwoTrees` takes it
    tables: Tables  #: for a proof anywhere in it

    @classmethod
    def of(cls, checker: Checker, near: Array) -> _Space:
        """Weigh each joint by the root of its lever. Else the wrist would take most steps."""
        scales, (lower, upper) = joint_scales(checker.arm), joint_ranges(checker.arm, near)
        tables = checker.all_pairs.tables(np.maximum(-lower, upper))
        levers = tables.pairs[:, LEVERS:].max(axis=0, initial=1e-9) * scales
        weights = np.maximum(np.sqrt(levers / levers.max()), _LEAST_WEIGHT) / scales
        box = [weights, lower * weights, (upper - lower) * weights, strides(len(lower))]
        return cls(np.array(box), tables)


_usual_spaces: WeakKeyDictionary[Checker, _Space | None] = WeakKeyDictionary()


def _usual_space(checker: Checker) -> _Space | None:
    """Return the space of every search, unless a joint has so wide a range that the ends matter."""
    if checker not in _usual_spaces:
        arm = checker.arm
        is_narrow = (np.ptp(arm.limits, axis=1) <= 1.001 * math.tau * joint_scales(arm)).all()
        _usual_spaces[checker] = _Space.of(checker, arm.limits.T) if is_narrow else None
    return _usual_spaces[checker]
