"""How far a way round keeps from things. A real arm is never quite where its model is."""

from typing import Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.probe import CLEARANCE, Probe
from capax_kinematics.collision.proof import is_clear
from capax_kinematics.kernels.primitives import extent, floats

#: The metres that a way round keeps from everything, where it can.
WIDEST_MARGIN: Final = 0.01
#: The least margin. What is proven of it still leaves the clearance, once the path is timed.
NARROWEST_MARGIN: Final = 1.5 * CLEARANCE


@final
class Margins:
    """A clearance for each pair, which can be narrowed. One thread may use it.

    No pair is asked for more than half the distance that it has at the route's ends.
    """

    probe: Probe
    at_ends: Any
    share: float  # of that distance

    def __init__(self, probe: Probe, ends: Array) -> None:
        """Take over a probe, for a route between these (k, n) positions."""
        self.probe, self.share = probe, 0.5
        self.at_ends = np.empty(probe.pair_count)
        least = floats(self.at_ends)
        for index in range(probe.pair_count):
            least[index], probe.clearances[index] = 2 * WIDEST_MARGIN, CLEARANCE
        for end in range(extent(ends, 0)):
            for near in probe.nearest(ends[end], self.at_ends):
                least[near[1]] = min(least[near[1]], near[0])
        self.narrow(1.0)

    def narrow(self, factor: float) -> None:
        """Scale the margins, down to the narrowest or to just under what an end has."""
        self.share *= factor
        least = floats(self.at_ends)
        for index in range(self.probe.pair_count):
            wanted = max(self.share * least[index], NARROWEST_MARGIN)
            self.probe.clearances[index] = min(wanted, least[index] - 1e-9)

    def allow(self, path: Array) -> bool:
        """Tell whether an (m, terms, n) path keeps the margins."""
        return is_clear(self.probe, path, True)
