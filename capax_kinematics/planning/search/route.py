"""Search for a route: out of any contact at the start, and then by two trees."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.collision.pairs import Tables
from capax_kinematics.collision.sampling import around, joint_ranges, joint_scales, strides
from capax_kinematics.kernels import COMPILED
from capax_kinematics.planning.search.loading import RouteSearch
from capax_kinematics.planning.search.smoothing import rounded, shortened

TIME_LIMIT = 1.5 if COMPILED else 20.0
"""The seconds after which a search gives up. Uncompiled it finds the same route, but slowly."""

#: How many ways out of a contact are tried, and their least and most radians.
_EXITS = 300, 0.01, 2.0
#: The least weight of a joint, so that one that moves little does not wander without need.
_LEAST_WEIGHT = 0.25


def find_route(checker: Checker, start: Array, ends: Array) -> Array | None:
    """Return the corners of a route from a free start to one of the free ends, as first found."""
    return _search(checker, start, ends).next_route(time.monotonic() + TIME_LIMIT)


def curves_round(checker: Checker, start: Array, ends: Array, deadline: float) -> Iterator[Array]:
    """Yield short, smooth (m, 3, n) paths to free ends, until the `time.monotonic` deadline."""
    speeds = np.array([joint.max_velocity for joint in checker.arm.joints])
    for free in _exits(checker, start, deadline):
        search = _search(checker, free, ends)
        while (corners := search.next_route(deadline)) is not None:
            margins = search.last_margins()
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


def _search(checker: Checker, start: Array, ends: Array) -> RouteSearch:
    space = _usual_space(checker) or _Space.of(checker, np.vstack([start, ends]))
    return RouteSearch(checker.all_pairs.probe(space.tables), space.box, start, ends)


class _Space(NamedTuple):
    """Where a search draws its samples."""

    box: Array  #: as connect.py takes it
    tables: Tables  #: for a proof anywhere in it

    @classmethod
    def of(cls, checker: Checker, near: Array) -> _Space:
        """Weigh each joint by the root of its lever. Else the wrist would take most steps."""
        scales, (lower, upper) = joint_scales(checker.arm), joint_ranges(checker.arm, near)
        tables = checker.all_pairs.tables(np.maximum(-lower, upper))
        levers = tables.joint_levers.max(axis=0, initial=1e-9) * scales
        weights = np.maximum(np.sqrt(levers / levers.max()), _LEAST_WEIGHT) / scales
        box = [weights, lower * weights, (upper - lower) * weights, strides(len(lower))]
        return cls(np.array(box), tables)


@lru_cache(maxsize=16)
def _usual_space(checker: Checker) -> _Space | None:
    """Return the space of every search, unless a joint has so wide a range that the ends matter."""
    arm = checker.arm
    is_narrow = (np.ptp(arm.limits, axis=1) <= 1.001 * math.tau * joint_scales(arm)).all()
    return _Space.of(checker, arm.limits.T) if is_narrow else None
