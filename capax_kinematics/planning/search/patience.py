"""Run the two trees against the clock, and ask less of them the longer they take."""

from math import inf
from time import monotonic
from typing import Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.probe import Probe
from capax_kinematics.kernels.primitives import extent, floats, tail, typed
from capax_kinematics.planning.search.connect import TwoTrees
from capax_kinematics.planning.search.margins import Margins

#: The rounds between two looks at the clock.
ROUNDS_AT_ONCE: Final = 50
#: After so many rounds the other ends join the first. After each so many the margins are halved.
PATIENCE: Final = 1000


@final
class RouteSearch:
    """Routes from a start to some ends, of which the first is preferred."""

    probe: Probe
    box: Any
    roots: Any
    rounds: int
    margins: Margins

    def __init__(self, probe: Probe, box: Array, start: Array, ends: Array) -> None:
        """Take over a probe. `box` is as `TwoTrees` takes it, and `ends` is (k, n)."""
        self.probe, self.box, self.rounds = probe, box, 0
        self.roots = np.empty((1 + len(ends), probe.arm.n))
        self.roots[0], self.roots[1:] = start, ends

    def last_margins(self) -> Margins:
        """Return the margins that the last route keeps."""
        return self.margins

    def next_route(self, deadline: float) -> Array | None:
        """Return the (m, n) corners of a new route, unless `time.monotonic` passes the deadline."""
        n, roots, count = self.probe.arm.n, floats(self.roots), extent(self.roots, 0)
        self.margins = Margins(self.probe, self.roots)
        trees = TwoTrees(self.probe, self.box, self.rounds)
        trees.add_root(trees.from_start, roots)
        trees.add_root(trees.from_ends, tail(roots, n))
        joined = 2
        while monotonic() < deadline:
            self.rounds += ROUNDS_AT_ONCE
            if trees.grow(ROUNDS_AT_ONCE):
                return self.with_exact_ends(trees.route())
            if self.rounds % PATIENCE == 0:
                self.margins.narrow(0.5)
                for root in range(joined, count):
                    trees.add_root(trees.from_ends, tail(roots, root * n))
                joined = count
        return None

    @typed
    def with_exact_ends(self, route: Array) -> Array:
        """Undo the rounding that the trees' units have left in a route's first and last corner."""
        n, roots, corners = self.probe.arm.n, floats(self.roots), floats(route)
        last = tail(corners, (extent(route, 0) - 1) * n)
        nearest, least = 1, inf
        for root in range(1, extent(self.roots, 0)):
            distance = 0.0
            for joint in range(n):
                distance += abs(roots[root * n + joint] - last[joint])
            if distance < least:
                nearest, least = root, distance
        for joint in range(n):
            corners[joint], last[joint] = roots[joint], roots[nearest * n + joint]
        return route
