"""Six axes of which the second, third and fourth are parallel: Universal Robots."""

from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, arm_plane, in_plane, unturned
from capax_kinematics.ik.problem import Goal
from capax_kinematics.ik.subproblems.linkage import Linkage
from capax_kinematics.ik.subproblems.wrist import Wrist
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import Frame, point_from


@final
class ThreeParallel(Family):
    """Eight branches. The point where axes 5 and 6 meet keeps its distance from the arm's plane.

    That gives the base turn. The three parallel joints then orient the hand as one, like the first
    joint of a wrist, and what remains is a plane linkage.
    """

    wrist: Wrist
    linkage: Linkage

    def __init__(self, axes: Axes) -> None:
        """Measure an arm of six turns."""
        Family.__init__(self, "three_parallel", 8, False)
        self.stand_on(axes, 0, axes.axis[1].z)
        plane = arm_plane(self.base)
        self.wrist = Wrist(self, axes, self.from_base, plane.z, True)
        self.hold(axes, self.wrist.hand)
        centre = point_from(self.base, self.wrist.frame.origin)
        self.linkage = Linkage(self, axes, [1, 2, 3], plane, centre)

    @kernel
    def branches(self, goal: Goal, pose: Frame, out: Candidates) -> None:  # noqa: ARG002
        """Fill slot 4 * shoulder + 2 * wrist + elbow."""
        hand, frame = self.locate(pose), self.wrist.frame
        for back in range(2):
            base = self.face(hand.origin, frame.origin.y, 1.0 - 2 * back, out)
            local = Frame(
                unturned(hand.x, base.turn),
                unturned(hand.y, base.turn),
                unturned(hand.z, base.turn),
                unturned(hand.origin, base.turn),
            )
            centre = in_plane(local.origin)
            orientation = self.wrist.orient(frame, local, 1.0, out)
            for flipped in range(2):
                slot = 4 * back + 2 * flipped
                if flipped:
                    orientation = self.wrist.flip(frame, local, orientation, out)
                self.linkage.aim(out, slot, centre, in_plane(frame.origin), orientation.turn)
                self.wrist.put(out, slot, 2, orientation)
            self.share_base(out, 4 * back, 4, base)
