"""Six axes whose last three meet: a carrier places that point, and the wrist orients the hand."""

from typing import final

from capax_kinematics.ik.axes import Axes, distance_to_axis
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.family import Family, arm_plane, in_plane, unturned
from capax_kinematics.ik.goal import Goal
from capax_kinematics.ik.linkage import Linkage
from capax_kinematics.ik.triangle import triangle
from capax_kinematics.ik.wrist import Wrist
from capax_kinematics.kernels.plane import modulus
from capax_kinematics.kernels.primitives import inline, kernel
from capax_kinematics.kernels.space import Frame, Vec, point_from


class SphericalWrist(Family):
    """The wrist's half of the work. A subclass is a carrier."""

    wrist: Wrist

    def mount_wrist(self, axes: Axes) -> None:
        """Measure the wrist, once the base frame is chosen."""
        self.wrist = Wrist(self, axes, axes.axis[3].z, False)
        self.expect_no_gap(distance_to_axis(self.centre_at_zero(), axes.axis[3]))

    @kernel
    def centre_at_zero(self) -> Vec:
        """Return the wrist centre at q = 0, in base_link."""
        return point_from(self.base, self.wrist.frame.origin)

    @inline
    def orient(self, out: Candidates, slot: int, frame: Frame, hand: Frame) -> None:
        """Finish a slot whose carrier leaves the wrist's frame here. The next is its flip."""
        out.copy(slot, slot + 1, 3)
        first = self.wrist.orient(frame, hand, 1.0, out)
        second = self.wrist.flip(frame, hand, first, out)
        out.put(slot, 3, first.swing)
        out.put(slot + 1, 3, second.swing)
        self.wrist.put(out, slot, 1, first)
        self.wrist.put(out, slot + 1, 1, second)

    @inline
    def carried(self, base: complex, pitch: complex) -> Frame:
        """Return the wrist's axes after a turn in the arm's plane and one about the base."""
        frame = self.wrist.frame
        return Frame(
            _carry(frame.x, base, pitch),
            _carry(frame.y, base, pitch),
            _carry(frame.z, base, pitch),
            frame.origin,
        )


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


@kernel
def _carry(v: Vec, base: complex, pitch: complex) -> Vec:
    raised = in_plane(v) * pitch
    swung = complex(raised.real, v.y) * base
    return Vec(swung.real, swung.imag, raised.imag)
