"""One turn about z that brings a point into a vertical plane, `offset` beside the axis.

Seen from above, the point is x + iy, and the plane before the turn is the line r + i offset. So

    point = turn (r + i offset)

A turn keeps lengths, which gives r, and then the turn's angle:

    r = side sqrt(|point|^2 - offset^2)
    angle(turn) = atan2(y, x) - atan2(offset, r)

Each sign, side = +1 or -1, is one branch. At |point| = |offset| the branches merge, and a point
nearer to the axis is missed by |offset| - |point|. If both are 0, the turn is free.
"""

from math import sqrt
from typing import NamedTuple

from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.kernels.plane import rotate_back, times, turn_between
from capax_kinematics.kernels.primitives import kernel


class AxisTurn(NamedTuple):
    """A solution of `turn_about_z`."""

    turn: complex
    error: float
    free: bool  #: the point is on the axis, so any turn would do


@kernel
def turn_about_z(point: complex, offset: float, side: float, out: Candidates) -> AxisTurn:
    """Solve point = turn * (r + i offset), where r has the sign of `side`.

    This is the base of an arm with a shoulder offset, and also the first joint of a wrist.
    """
    square, lateral = rotate_back(point, point).real, abs(offset)
    margin = 1e-2 + 5 * out.separation + out.free_within
    if square > (lateral + margin) * (lateral + margin):
        local = complex(side * sqrt(square - offset * offset), offset)
        return AxisTurn(times(rotate_back(point, local), 1.0 / square), 0.0, False)
    radius = sqrt(square)
    gap = radius - lateral
    out.note_gap(gap, margin)
    if radius + lateral <= out.free_within:
        return AxisTurn(complex(1.0, 0.0), 0.0, True)
    error = max(-gap, 0.0)
    # A gap of rounding size would grow to 1e-8 under the root.
    gap = max(gap if gap > 1e-14 * lateral else 0.0, out.separation)
    local = complex(side * sqrt(gap * (radius + lateral)), offset)
    return AxisTurn(turn_between(local, point), error, False)
