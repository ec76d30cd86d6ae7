"""Turn timed cells into the knots of a cubic spline: times, positions and velocities.

In a cell u is quadratic in time, so q is a quartic. With du/dt going from w0 to w1, the cubic that
matches it at both ends passes outside the bend by at most

    |c2| ((w1 - w0) / (w1 + w0))^2 / 16

and cutting the cell's time in k divides that by k^4. So most cells need no further knot, and
straight ones with one acceleration need none between them.
"""

from math import ceil, sqrt
from typing import Final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.kernels.primitives import Floats, extent, floats, kernel, nearest_whole, tail
from capax_kinematics.planning.timing.cells import TimingLimits, is_straight_piece

#: rad or m by which a cubic may pass a position limit that the curve touches.
_LIMIT_ROUNDING: Final = 1e-10
#: s. Between closer knots, the rounding of the positions would show as an acceleration.
_CLOSEST_KNOTS: Final = 1e-5
#: ROS counts time in nanoseconds. A knot is moved to a whole one, so that it arrives unchanged.
_TICKS_PER_SECOND: Final = 1e9


@kernel
def _cubics_needed(cell: Floats, limits: TimingLimits, w0: float, w1: float) -> float:
    n, change, excess = limits.n, (w1 - w0) / (w1 + w0), 1.0
    for j in range(n):
        start, half_bend = cell[j], cell[2 * n + j]
        control, end = start + cell[n + j] / 2.0, start + cell[n + j] + half_bend
        room = limits.upper[j] - max(start, control, end)
        if half_bend > 0.0:
            room = min(start, control, end) - limits.lower[j]
        room = min(max(room, _LIMIT_ROUNDING), limits.stray[j])
        excess = max(excess, abs(half_bend) * change * change / (16.0 * room))
    return ceil(sqrt(sqrt(excess)))


@kernel
def _continues_evenly(cells: Floats, n: int, x: Floats) -> bool:
    """Tell whether two cells are one straight motion with one acceleration."""
    after = tail(cells, 3 * n)
    if x[2] == 0.0 or not (is_straight_piece(cells, n) and is_straight_piece(after, n)):
        return False
    change = (x[1] - x[0]) - (x[3] - x[2]) * sqrt(x[1] / x[2])
    return abs(change) < 1e-9 * x[1]


@kernel
def _write_knot(cell: Floats, n: int, u: float, rate: float, time: float, knot: Floats) -> None:
    knot[0] = time
    for j in range(n):
        knot[1 + j] = cell[j] + u * (cell[n + j] + u * cell[2 * n + j])
        knot[1 + n + j] = (cell[n + j] + 2.0 * u * cell[2 * n + j]) * rate


@kernel
def _write_knots(cells: Floats, count: int, n: int, x: Floats, cuts: Floats, knots: Floats) -> int:
    """Fill rows of (time, positions, velocities), and return how many."""
    row, clock = 1 + 2 * n, 0.0
    _write_knot(cells, n, 0.0, 0.0, 0.0, knots)
    last: int = 0
    for i in range(count):
        cell = tail(cells, 3 * n * i)
        w0, w1 = sqrt(x[2 * i]), sqrt(x[2 * i + 1])
        seconds = 2.0 / (w0 + w1)
        if i == count - 1 or not _continues_evenly(cell, n, tail(x, 2 * i)):
            written = 0.0
            while written < cuts[i]:
                written += 1.0
                share = written / cuts[i]
                rate, time = w0 * (1.0 - share) + w1 * share, clock + share * seconds
                if last == 0 or time - knots[row * last] >= _CLOSEST_KNOTS:
                    last += 1
                u = share * (w0 + rate) / (w0 + w1)
                _write_knot(cell, n, u, rate, time, tail(knots, row * last))
        clock += seconds
    return last + 1


@kernel
def _haste_of_cubic(knots: Floats, limits: TimingLimits) -> float:
    """Return the factor by which the cubic between two knots is too fast for the limits."""
    n, after = limits.n, tail(knots, 1 + 2 * limits.n)
    seconds, speed, effort = after[0] - knots[0], 0.0, 0.0
    for j in range(n):
        v0, v1, mean = knots[1 + n + j], after[1 + n + j], (after[1 + j] - knots[1 + j]) / seconds
        # Its accelerations at the two ends, times `seconds`.
        a0, a1 = 6.0 * mean - 4.0 * v0 - 2.0 * v1, 2.0 * v0 + 4.0 * v1 - 6.0 * mean
        peak = v0 + a0 * a0 / (2.0 * (a0 - a1)) if a0 * a1 < 0.0 else v1
        speed = max(speed, max(abs(v1), abs(peak)) / limits.velocity[j])
        effort = max(effort, max(abs(a0), abs(a1)) / limits.acceleration[j])
    return max(speed, sqrt(effort / seconds))


@kernel
def _slow_knot(knot: Floats, n: int, pace: float) -> None:
    time = knot[0] / pace
    whole = nearest_whole(time)
    knot[0] = whole + nearest_whole((time - whole) * _TICKS_PER_SECOND) / _TICKS_PER_SECOND
    for j in range(n):
        knot[1 + n + j] *= pace
        knot[1 + j] += knot[1 + n + j] * (knot[0] - time)


def cubic_knots(cells: Array, rates: Array, limits: TimingLimits, fraction: float) -> Array:
    """Return rows of (time, positions, velocities), at a fraction of the cells' speed.

    The passes hold a speed only at a cell's ends, and inside it may be a few thousandths more. So
    each cubic's true peaks are found, and the whole motion is slowed by the worst.
    """
    count, n = extent(cells, 0), limits.n
    counts = np.empty(count)
    source, x, cuts = floats(cells), floats(rates), floats(counts)
    most = 1.0
    for i in range(count):
        cell = tail(source, 3 * n * i)
        cuts[i] = _cubics_needed(cell, limits, sqrt(x[2 * i]), sqrt(x[2 * i + 1]))
        most += cuts[i]
    rows = np.empty((int(most), 1 + 2 * n))
    knots, haste = floats(rows), 1.0
    used = _write_knots(source, count, n, x, cuts, knots)
    for i in range(used - 1):
        haste = max(haste, _haste_of_cubic(tail(knots, (1 + 2 * n) * i), limits))
    for i in range(used):
        _slow_knot(tail(knots, (1 + 2 * n) * i), n, fraction / haste)
    return rows[:used]
