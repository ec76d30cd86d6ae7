"""Cut a curve into the cells on which it is timed.

A curve is an (m, 3, n) array of pieces q(u) = c0 + c1 u + c2 u^2, for u from 0 to 1. Its cells are
shorter pieces of the same form. The arm changes its effort only between two cells, so their size
decides how near the timing comes to the best.
"""

from collections.abc import Sequence
from math import ceil, sqrt
from typing import Annotated, Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.kernels.forward import MAX_JOINTS
from capax_kinematics.kernels.primitives import Floats, extent, floats, kernel, tail

#: rad or m. A piece or a tangent that is shorter than this has no direction.
NO_TANGENT: Final = 1e-9
#: rad. Tangents that differ by more meet in a corner, at which the arm must stop.
_CORNER_ANGLE: Final = 1e-6
#: A curve is cut into about this many cells of equal time, and further where it bends.
_EVEN_CELLS: Final = 100
#: The share by which the tangent may change in a cell. It costs about that share of the speed
#: that is gained there.
_CELL_BEND: Final = 0.08
#: s. Shorter cells gain next to nothing.
_BRIEFEST_CELL: Final = 0.004
#: m by which the trajectory may take the tool off the curve.
_CUBIC_STRAY: Final = 2e-5


@final
class TimingLimits:
    """The joints' limits in the form that the kernels work on."""

    n: int
    velocity: Annotated[list[float], MAX_JOINTS]
    acceleration: Annotated[list[float], MAX_JOINTS]
    lower: Annotated[list[float], MAX_JOINTS]
    upper: Annotated[list[float], MAX_JOINTS]
    stray: Annotated[list[float], MAX_JOINTS]  #: how far each joint may leave the curve

    def __init__(self, joints: Sequence[Any], size: float) -> None:
        """Take an arm's `Joint`s, and the longest lever that any of them has, in metres."""
        self.n = len(joints)
        unused = [0.0] * (MAX_JOINTS - self.n)
        self.velocity = [joint.max_velocity for joint in joints] + unused
        self.acceleration = [joint.max_acceleration for joint in joints] + unused
        self.lower = [joint.lower for joint in joints] + unused
        self.upper = [joint.upper for joint in joints] + unused
        each = _CUBIC_STRAY / self.n
        self.stray = [each if joint.prismatic else each / size for joint in joints] + unused


@kernel
def tangent_length(piece: Floats, n: int, u: float) -> float:
    """Return |dq/du|."""
    total = 0.0
    for j in range(n):
        slope = piece[n + j] + 2.0 * u * piece[2 * n + j]
        total += slope * slope
    return sqrt(total)


@kernel
def tangent_ratio(before: Floats, after: Floats, n: int) -> float:
    """Return the factor by which du/dt changes from one piece to the next, or 0 at a corner."""
    leaving, entering = tangent_length(before, n, 1.0), tangent_length(after, n, 0.0)
    if min(leaving, entering) < NO_TANGENT:
        return 0.0
    squared_angle = 0.0
    for j in range(n):
        turn = (before[n + j] + 2.0 * before[2 * n + j]) / leaving - after[n + j] / entering
        squared_angle += turn * turn
    return leaving / entering if squared_angle < _CORNER_ANGLE * _CORNER_ANGLE else 0.0


@kernel
def is_straight_piece(piece: Floats, n: int) -> bool:
    """Tell whether c2 is nothing but rounding."""
    total = 0.0
    for j in range(n):
        total += abs(piece[2 * n + j])
    return total <= 1e-12 * tangent_length(piece, n, 0.0)


@kernel
def _piece_seconds(piece: Floats, limits: TimingLimits) -> float:
    """Estimate the time of a piece: at full speed, or at the speed that its bend allows."""
    n, seconds = limits.n, 0.0
    for j in range(n):
        slope, bend = piece[n + j], 2.0 * piece[2 * n + j]
        cruising = max(abs(slope), abs(slope + bend)) / limits.velocity[j]
        seconds = max(seconds, cruising, sqrt(abs(bend) / limits.acceleration[j]))
    return seconds


@kernel
def _cells_for_bend(piece: Floats, limits: TimingLimits) -> float:
    n, slope, bend = limits.n, 0.0, 0.0
    for j in range(n):
        first, change = piece[n + j], 2.0 * piece[2 * n + j]
        slope = max(slope, max(abs(first), abs(first + change)) / limits.velocity[j])
        bend = max(bend, abs(change) / limits.velocity[j])
    return bend / slope / _CELL_BEND


@kernel
def _count_cells(pieces: Floats, count: int, limits: TimingLimits, cuts: Floats) -> float:
    """Put the number of each piece's cells in `cuts`, and return their sum."""
    n, whole = limits.n, 0.0
    for k in range(count):
        whole += _piece_seconds(tail(pieces, 3 * n * k), limits)
    total = 0.0
    last: int = -1
    for k in range(count):
        piece = tail(pieces, 3 * n * k)
        cuts[k] = 0.0
        if tangent_length(piece, n, 0.0) + tangent_length(piece, n, 1.0) < 2.0 * NO_TANGENT:
            continue
        seconds = _piece_seconds(piece, limits)
        wanted = max(_EVEN_CELLS * seconds / whole, _cells_for_bend(piece, limits))
        # Rounding must not decide the count, or the two builds would differ.
        cuts[k] = max(ceil(min(wanted, seconds / _BRIEFEST_CELL) - 1e-6), 1.0)
        # One cell cannot both speed up and brake, as it must between two corners or tight blends.
        from_rest: bool = last < 0 or tangent_ratio(tail(pieces, 3 * n * last), piece, n) == 0.0
        if from_rest or is_straight_piece(piece, n):
            cuts[k] = max(cuts[k], 2.0)
        total += cuts[k]
        last = k
    return total


@kernel
def _write_cells(piece: Floats, n: int, count: int, cells: Floats) -> None:
    for i in range(count):
        width = 1.0 / count
        u, at = i * width, 3 * n * i
        for j in range(n):
            slope, half_bend = piece[n + j], piece[2 * n + j]
            cells[at + j] = piece[j] + u * (slope + u * half_bend)
            cells[at + n + j] = (slope + 2.0 * u * half_bend) * width
            cells[at + 2 * n + j] = half_bend * width * width


def cut_into_cells(curve: Array, limits: TimingLimits) -> Array:
    """Return the cells of a packed curve. Its pieces of no length are left out."""
    count, n = extent(curve, 0), limits.n
    counts = np.empty(count)
    pieces, cuts = floats(curve), floats(counts)
    cells = np.empty((int(_count_cells(pieces, count, limits, cuts)), 3, n))
    target = floats(cells)
    done: int = 0
    for k in range(count):
        parts: int = int(cuts[k])
        _write_cells(tail(pieces, 3 * n * k), n, parts, tail(target, 3 * n * done))
        done += parts
    return cells
