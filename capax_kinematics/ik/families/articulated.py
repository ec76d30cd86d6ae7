"""A base turn and two parallel joints that place a spherical wrist: FANUC, Puma.

The wrist centre, hand.origin = (x, y, z), stays at a fixed `offset` beside the arm's plane. That
gives the base turn, by subproblems/axis_turn.py, with the shoulder in front or behind:

    x + iy = base (r + i offset)

In the arm's plane the shoulder is at `pivot`, and the upper arm link[0] and the forearm must span
the rest. That is subproblems/two_links.py, with the elbow up or down:

    first link[0] + second forearm = r + iz - pivot

Joint 2 is the angle of `first` and joint 3 that of second / first, each with its axis's sign.
spherical_wrist.py then gives joints 4 to 6.
"""

from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, arm_plane, in_plane, rotate_back_about_z
from capax_kinematics.ik.families.spherical_wrist import SphericalWrist
from capax_kinematics.ik.problem import IKProblem
from capax_kinematics.ik.subproblems.linkage import Linkage
from capax_kinematics.ik.subproblems.two_links import triangle
from capax_kinematics.kernels.plane import modulus
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import Frame


@final
class Articulated(SphericalWrist):
    """Eight branches: two shoulders, two elbows and two wrists."""

    linkage: Linkage
    forearm: complex

    def __init__(self, axes: Axes) -> None:
        """Measure an arm of six turns."""
        Family.__init__(self, "spherical_wrist", 8, False)
        self.set_base_frame(axes, 0, axes.axis[1].z)
        self.measure_wrist(axes)
        self.linkage = Linkage(self, axes, [1, 2], arm_plane(self.base), self.centre_at_zero())
        self.forearm = in_plane(self.wrist.frame.origin) - self.linkage.last_pivot
        self.require(modulus(self.forearm) > 1e-4)

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:  # noqa: ARG002
        """Fill slot 4 * shoulder + 2 * elbow + wrist."""
        hand, offset = self.wanted_hand(pose), self.wrist.frame.origin.y
        for back in range(2):
            base = self.base_turn_toward(hand.origin, offset, 1.0 - 2 * back, out)
            centre = in_plane(rotate_back_about_z(hand.origin, base.turn)) - self.linkage.pivot
            shape = triangle(centre, self.linkage.link[0], self.forearm, out)
            for elbow in range(0 if out.rules_out(4 * back, 4, shape.error) else 2):
                slot = 4 * back + 2 * elbow
                turns = self.linkage.link_turns(shape, elbow, out)
                self.linkage.put_two(out, slot, turns)
                self.orient(out, slot, self.wrist_frame_after(base.turn, turns.second), hand)
            self.put_base_turn(out, 4 * back, 4, base)
