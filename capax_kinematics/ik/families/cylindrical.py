"""A turn and two slides carry a spherical wrist."""

from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, in_plane, unturned
from capax_kinematics.ik.families.spherical_wrist import SphericalWrist
from capax_kinematics.ik.problem import Goal
from capax_kinematics.kernels.plane import undo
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
        """Measure an RPP carrier (`turn` is 0), or a PRP one that lifts along its turn (1)."""
        Family.__init__(self, "cylindrical", 4, False)
        self.lift = 1 - turn
        lifting, reaching = axes.axis[self.lift].z, axes.axis[2].z
        self.require(length(cross(lifting, reaching)) > 0.1)
        self.stand_on(axes, turn, cross(lifting, reaching))
        self.mount_wrist(axes)
        if turn == 1:
            self.expect_no_skew(length(cross(lifting, self.base.z)))
        lifting, reaching = direction_in(self.base, lifting), direction_in(self.base, reaching)
        self.expect_no_skew(abs(lifting.y) + abs(reaching.y))
        self.lifting, self.reaching = in_plane(lifting), in_plane(reaching)

    @kernel
    def branches(self, goal: Goal, pose: Frame, out: Candidates) -> None:  # noqa: ARG002
        """Fill slot 2 * direction + wrist."""
        hand, rest = self.locate(pose), self.wrist.frame.origin
        area = undo(self.lifting, self.reaching).imag
        for back in range(2):
            slot = 2 * back
            base = self.face(hand.origin, rest.y, 1.0 - 2 * back, out)
            travel = in_plane(unturned(hand.origin, base.turn)) - in_plane(rest)
            out.put(slot, self.lift, undo(travel, self.reaching).imag / area)
            out.put(slot, 2, undo(self.lifting, travel).imag / area)
            out.error[slot] = 0.0
            self.orient(out, slot, self.carried(base.turn, complex(1.0, 0.0)), hand)
            self.share_base(out, slot, 2, base)
