"""The turn about z that brings a point into a given vertical plane."""

from math import sqrt
from typing import NamedTuple

from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.kernels.plane import modulus, turn_between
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
    radius, lateral = modulus(point), abs(offset)
    gap = radius - lateral
    if abs(gap) < 1e-2 + 5 * out.spread:
        out.delicate = True
    if radius + lateral <= out.slack:
        return Swing(complex(1.0, 0.0), 0.0, True)
    error = max(-gap, 0.0)
    # A gap of rounding size would grow to 1e-8 under the root.
    gap = max(gap if gap > 1e-14 * lateral else 0.0, out.spread)
    reach = complex(side * sqrt(gap * (radius + lateral)), offset)
    return Swing(turn_between(reach, point), error, False)
