"""Six axes of which the second, third and fourth are parallel: Universal Robots.

The hand's origin (x, y, z) is where axes 5 and 6 meet. At q = 0 it is at frame.origin, and the
parallel joints keep it as far beside the arm's plane. That gives the base turn, by
subproblems/axis_turn.py, with the shoulder in front or behind:

    x + iy = base (r + i frame.origin.y)

To the hand's orientation, the parallel joints are one joint that turns by their sum:

    theta = sign[0] q2 + sign[1] q3 + sign[2] q4

So subproblems/wrist.py gives theta, q5 and q6, with the wrist flipped or not. What remains is
subproblems/linkage.py with the last link's turn known, and the elbow up or down:

    centre = r + iz = pivot + t0 link[0] + t1 link[1] + exp(i theta) tip
"""

from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, arm_plane, in_plane, rotate_back_about_z
from capax_kinematics.ik.problem import IKProblem
from capax_kinematics.ik.subproblems.linkage import Linkage
from capax_kinematics.ik.subproblems.wrist import Wrist
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import Frame, point_from


@final
class ThreeParallel(Family):
    """Eight branches: two shoulders, two wrists and two elbows."""

    wrist: Wrist
    linkage: Linkage

    def __init__(self, axes: Axes) -> None:
        """Measure an arm of six turns."""
        Family.__init__(self, "three_parallel", 8, False)
        self.set_base_frame(axes, 0, axes.axis[1].z)
        plane = arm_plane(self.base)
        self.wrist = Wrist(self, axes, self.from_base, plane.z, True)
        self.set_hand_frame(axes, self.wrist.hand)
        centre = point_from(self.base, self.wrist.frame.origin)
        self.linkage = Linkage(self, axes, [1, 2, 3], plane, centre)

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:  # noqa: ARG002
        """Fill slot 4 * shoulder + 2 * wrist + elbow."""
        hand, frame = self.wanted_hand(pose), self.wrist.frame
        for back in range(2):
            base = self.base_turn_toward(hand.origin, frame.origin.y, 1.0 - 2 * back, out)
            local = Frame(
                rotate_back_about_z(hand.x, base.turn),
                rotate_back_about_z(hand.y, base.turn),
                rotate_back_about_z(hand.z, base.turn),
                rotate_back_about_z(hand.origin, base.turn),
            )
            centre = in_plane(local.origin)
            angles = self.wrist.orient(frame, local, 1.0, out)
            for flipped in range(2):
                slot = 4 * back + 2 * flipped
                if flipped:
                    angles = self.wrist.flip(frame, local, angles, out)
                self.linkage.place_with_turn(out, slot, centre, in_plane(frame.origin), angles.turn)
                self.wrist.put(out, slot, 2, angles)
            self.put_base_turn(out, 4 * back, 4, base)
