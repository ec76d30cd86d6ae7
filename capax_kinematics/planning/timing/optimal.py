"""The time-optimal parametrisation of a curve, by reachability analysis (Pham and Pham, 2018).

On a cell q(u) = c0 + c1 u + c2 u^2, write d = dq/du, b = 2 c2, and x = (du/dt)^2. With d2u/dt2
constant, x goes evenly from x0 to x1, and a joint has

    velocity^2   = d^2 x
    acceleration = d (x1 - x0) / 2 + b x

The acceleration is linear in u, so its two ends bound it. The trajectory is made of cubics, whose
acceleration differs from this by at most |b (x1 - x0)| / 4, so both ends are moved out by that:

    |(d0 / 2 - b / 4) (x1 - x0) + b x0| <= limit
    |(d1 / 2 + b / 4) (x1 - x0) + b x1| <= limit

Divided by its limit, each is a band |p x0 - r x1| <= 1. Where p and r differ in sign, the joint
turns round and a faster start would force a slower end. That band gives way to the stricter
x0, x1 <= limit / |b|. In all the others, more speed at one end allows more at the other. So one
profile is the fastest at every point at once, and two passes find it:

1. Backward, the greatest x0 from which some allowed x1 can be reached. Eliminating x1 gives
   p x0 <= 1 + r max(x1) for each band, and |p r' - p' r| x0 <= r + r' for each two.
2. Forward from rest, the greatest x1 that the first pass and r x1 <= 1 + p x0 allow.

From cell to cell |d|^2 x stays the same, and at a corner it is 0.
"""

from math import inf
from typing import Annotated, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.kernels.forward import MAX_JOINTS
from capax_kinematics.kernels.primitives import Floats, extent, floats, inline, kernel, tail
from capax_kinematics.planning.timing.cells import TimingLimits, tangent_length, tangent_ratio


@final
class _AccelerationBands:
    """What the limits ask of one cell's x0 and x1."""

    count: int
    p: Annotated[list[float], 2 * MAX_JOINTS]
    r: Annotated[list[float], 2 * MAX_JOINTS]
    most_at_start: float
    most_at_end: float

    def __init__(self) -> None:
        self.p = [0.0] * (2 * MAX_JOINTS)
        self.r = [0.0] * (2 * MAX_JOINTS)

    @kernel
    def measure(self, cell: Floats, limits: TimingLimits) -> None:
        """Take the bands and the speed limits of a cell."""
        n = limits.n
        self.count, self.most_at_start, self.most_at_end = 0, inf, inf
        for j in range(n):
            d0, b = cell[n + j], 2.0 * cell[2 * n + j]
            d1, speed, limit = d0 + b, limits.velocity[j], limits.acceleration[j]
            if d0 * d0 * self.most_at_start > speed * speed:
                self.most_at_start = speed * speed / (d0 * d0)
            if d1 * d1 * self.most_at_end > speed * speed:
                self.most_at_end = speed * speed / (d1 * d1)
            first, second = (d0 / 2.0 - b / 4.0) / limit, (d1 / 2.0 + b / 4.0) / limit
            self._add(first - b / limit, first)
            self._add(second, second + b / limit)

    @inline
    def _add(self, p: float, r: float) -> None:
        if p * r > 0.0:
            self.p[self.count], self.r[self.count] = abs(p), abs(r)
            self.count += 1
        elif p != r:
            self.most_at_start = min(self.most_at_start, 1.0 / abs(p - r))
            self.most_at_end = min(self.most_at_end, 1.0 / abs(p - r))

    @kernel
    def greatest_start(self, x1: float) -> float:
        """Return the greatest x0 from which the cell can end at `x1` or below."""
        x0 = self.most_at_start
        for i in range(self.count):
            p, r = self.p[i], self.r[i]
            if p * x0 > 1.0 + r * x1:
                x0 = (1.0 + r * x1) / p
            for k in range(i):
                crossing = abs(p * self.r[k] - r * self.p[k])
                if crossing * x0 > r + self.r[k]:
                    x0 = (r + self.r[k]) / crossing
        return x0

    @kernel
    def greatest_end(self, x0: float, x1: float) -> float:
        """Return the greatest end, up to `x1`, that can be reached from `x0`."""
        for i in range(self.count):
            if self.r[i] * x1 > 1.0 + self.p[i] * x0:
                x1 = (1.0 + self.p[i] * x0) / self.r[i]
        return x1


@kernel
def _under_ceiling(x: float, tangent: float, ceiling: float) -> float:
    speed = ceiling * ceiling
    return speed / (tangent * tangent) if x * tangent * tangent > speed else x


def fastest_rates(cells: Array, limits: TimingLimits, ceilings: Array) -> Array:
    """Return each cell's (x0, x1), from rest to rest. |dq/dt| keeps to each cell's ceiling."""
    count, n = extent(cells, 0), limits.n
    rates, ratios = np.empty((count, 2)), np.zeros(count)
    source, most, x, ratio = floats(cells), floats(ceilings), floats(rates), floats(ratios)
    bands = _AccelerationBands()
    passed_on = 0.0
    for i in range(count - 1, -1, -1):
        cell = tail(source, 3 * n * i)
        bands.measure(cell, limits)
        x1 = min(passed_on, bands.most_at_end)
        x[2 * i + 1] = x1 = _under_ceiling(x1, tangent_length(cell, n, 1.0), most[i])
        x0 = _under_ceiling(bands.greatest_start(x1), tangent_length(cell, n, 0.0), most[i])
        if i > 0:
            ratio[i] = tangent_ratio(tail(source, 3 * n * (i - 1)), cell, n)
        passed_on = x0 / (ratio[i] * ratio[i]) if ratio[i] > 0.0 else 0.0
    passed_on = 0.0
    for i in range(count):
        bands.measure(tail(source, 3 * n * i), limits)
        x[2 * i] = passed_on * ratio[i] * ratio[i]
        x[2 * i + 1] = passed_on = bands.greatest_end(x[2 * i], x[2 * i + 1])
    return rates
