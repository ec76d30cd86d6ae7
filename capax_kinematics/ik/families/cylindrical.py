"""A turn and two slides that place a spherical wrist.

The wrist centre is at `rest` when q = 0, and must go to hand.origin = (x, y, z). The slides keep it
rest.y beside the arm's plane, which gives the base turn, by subproblems/axis_turn.py:

    x + iy = base (r + i rest.y)

In that plane, the slides' directions `lifting` and `reaching` must add up to the travel:

    q[lift] lifting + q[2] reaching = travel = (r - rest.x) + i (z - rest.z)

By Cramer's rule, with area = Im(lifting conj(reaching)),

    q[lift] = Im(travel conj(reaching)) / area
    q[2] = Im(lifting conj(travel)) / area

spherical_wrist.py then gives joints 4 to 6.
"""

from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, in_plane, rotate_back_about_z
from capax_kinematics.ik.families.spherical_wrist import SphericalWrist
from capax_kinematics.ik.problem import IKProblem
from capax_kinematics.kernels.plane import rotate_back
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import Frame, cross, direction_in, length


@final
class Cylindrical(SphericalWrist):
    """Four branches: reaching forward or backward, with either wrist."""

    #: The first slide's joint. The second is joint 3.
    lift: int
    #: Their directions in the arm's plane.
    lifting: complex
    reaching: complex

    def __init__(self, axes: Axes, turn: int) -> None:
        """Measure an RPP arm (`turn` is 0), or a PRP one that lifts along its turn (1)."""
        Family.__init__(self, "cylindrical", 4, False)
        self.lift = 1 - turn
        lifting, reaching = axes.axis[self.lift].z, axes.axis[2].z
        self.require(length(cross(lifting, reaching)) > 0.1)
        self.set_base_frame(axes, turn, cross(lifting, reaching))
        self.measure_wrist(axes)
        if turn == 1:
            self.expect_no_skew(length(cross(lifting, self.base.z)))
        lifting, reaching = direction_in(self.base, lifting), direction_in(self.base, reaching)
        self.expect_no_skew(abs(lifting.y) + abs(reaching.y))
        self.lifting, self.reaching = in_plane(lifting), in_plane(reaching)

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:  # noqa: ARG002
        """Fill slot 2 * direction + wrist."""
        hand, rest = self.wanted_hand(pose), self.wrist.frame.origin
        area = rotate_back(self.lifting, self.reaching).imag
        for back in range(2):
            slot = 2 * back
            base = self.base_turn_toward(hand.origin, rest.y, 1.0 - 2 * back, out)
            travel = in_plane(rotate_back_about_z(hand.origin, base.turn)) - in_plane(rest)
            out.put(slot, self.lift, rotate_back(travel, self.reaching).imag / area)
            out.put(slot, 2, rotate_back(self.lifting, travel).imag / area)
            out.error[slot] = 0.0
            self.orient(out, slot, self.wrist_frame_after(base.turn, complex(1.0, 0.0)), hand)
            self.put_base_turn(out, slot, 2, base)
