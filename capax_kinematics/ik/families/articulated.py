"""Six axes whose last three meet: a carrier places that point, and the wrist orients the hand."""

from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, arm_plane, in_plane, unturned
from capax_kinematics.ik.families.spherical_wrist import SphericalWrist
from capax_kinematics.ik.problem import Goal
from capax_kinematics.ik.subproblems.linkage import Linkage
from capax_kinematics.ik.subproblems.two_links import triangle
from capax_kinematics.kernels.plane import modulus
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import Frame


@final
class Articulated(SphericalWrist):
    """A base turn and two parallel joints carry the wrist: FANUC, Puma. Eight branches."""

    linkage: Linkage
    forearm: complex

    def __init__(self, axes: Axes) -> None:
        """Measure an arm of six turns."""
        Family.__init__(self, "spherical_wrist", 8, False)
        self.stand_on(axes, 0, axes.axis[1].z)
        self.mount_wrist(axes)
        self.linkage = Linkage(self, axes, [1, 2], arm_plane(self.base), self.centre_at_zero())
        self.forearm = in_plane(self.wrist.frame.origin) - self.linkage.last_pivot
        self.require(modulus(self.forearm) > 1e-4)

    @kernel
    def branches(self, goal: Goal, pose: Frame, out: Candidates) -> None:  # noqa: ARG002
        """Fill slot 4 * shoulder + 2 * elbow + wrist."""
        hand = self.locate(pose)
        for back in range(2):
            base = self.face(hand.origin, self.wrist.frame.origin.y, 1.0 - 2 * back, out)
            centre = in_plane(unturned(hand.origin, base.turn)) - self.linkage.pivot
            shape = triangle(centre, self.linkage.link[0], self.forearm, out)
            for elbow in range(0 if out.gives_up(4 * back, 4, shape.error) else 2):
                slot = 4 * back + 2 * elbow
                bend = self.linkage.bend(shape, elbow, out)
                self.linkage.put_two(out, slot, bend)
                self.orient(out, slot, self.carried(base.turn, bend.second), hand)
            self.share_base(out, 4 * back, 4, base)
