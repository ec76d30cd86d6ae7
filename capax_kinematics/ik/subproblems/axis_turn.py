"""The turn about z that brings a point into a given vertical plane."""

from math import sqrt
from typing import NamedTuple

from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.kernels.plane import times, turn_between, undo
from capax_kinematics.kernels.primitives import kernel


class Swing(NamedTuple):
    """A solution of `swing`."""

    turn: complex
    error: float
    free: bool  #: the point is on the axis, so any turn would do


@kernel
def swing(point: complex, offset: float, side: float, out: Candidates) -> Swing:
    """Solve point = turn * (r + i offset), where r has the sign of `side`.

    This is the base of an arm with a shoulder offset, and also the first joint of a wrist.
    """
    square, lateral = undo(point, point).real, abs(offset)
    margin = 1e-2 + 5 * out.spread + out.slack
    if square > (lateral + margin) * (lateral + margin):
        reach = complex(side * sqrt(square - offset * offset), offset)
        return Swing(times(undo(point, reach), 1.0 / square), 0.0, False)
    radius = sqrt(square)
    gap = radius - lateral
    out.note_gap(gap, margin)
    if radius + lateral <= out.slack:
        return Swing(complex(1.0, 0.0), 0.0, True)
    error = max(-gap, 0.0)
    # A gap of rounding size would grow to 1e-8 under the root.
    gap = max(gap if gap > 1e-14 * lateral else 0.0, out.spread)
    reach = complex(side * sqrt(gap * (radius + lateral)), offset)
    return Swing(turn_between(reach, point), error, False)
