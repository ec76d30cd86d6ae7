"""How far a way round keeps from things. A real arm is never quite where its model is."""

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import CLEARANCE, Checker
from capax_kinematics.collision.loading import KEEP_APART, is_clear

WIDEST = 0.01
"""The metres that a way round keeps from everything, where it can."""

NARROWEST = 1.5 * CLEARANCE
"""The least margin. What is proven of it still leaves the clearance, once the path is timed."""


class Margins:
    """A clearance for each pair, which can be narrowed. One thread may use it.

    No pair is asked for more than half the distance that it has at the route's ends.
    """

    def __init__(self, checker: Checker, ends: Array, extent: Array) -> None:
        pairs = checker.all_pairs
        self._table = pairs.table(extent).copy()
        self.probe = pairs.probe(self._table)
        self._share = 0.5  # of the distance at the ends
        self._at_ends = np.full(len(self._table), 2 * WIDEST)
        for q in ends:
            for near in pairs.nearest(q, self._at_ends, self.probe):
                self._at_ends[near.pair] = min(self._at_ends[near.pair], near.distance)
        self.narrow(1.0)

    def narrow(self, factor: float) -> None:
        """Scale the margins, down to `NARROWEST` or to what an end has."""
        self._share *= factor
        wanted = np.maximum(self._at_ends * self._share, NARROWEST)
        self._table[:, KEEP_APART] = np.minimum(wanted, self._at_ends * (1 - 1e-6))

    def allow(self, path: Array) -> bool:
        """Tell whether an (m, terms, n) path keeps the margins."""
        return is_clear(self.probe, path, True)
