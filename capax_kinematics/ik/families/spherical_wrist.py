"""Six axes whose last three meet: a carrier places that point, and the wrist orients the hand."""

from capax_kinematics.ik.axes import Axes, distance_to_axis
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, in_plane
from capax_kinematics.ik.subproblems.wrist import Wrist
from capax_kinematics.kernels.primitives import inline, kernel
from capax_kinematics.kernels.space import Frame, Vec, point_from


class SphericalWrist(Family):
    """The wrist's half of the work. A subclass is a carrier."""

    wrist: Wrist

    def mount_wrist(self, axes: Axes) -> None:
        """Measure the wrist, once the base frame is chosen."""
        self.wrist = Wrist(self, axes, self.from_base, axes.axis[3].z, False)
        self.hold(axes, self.wrist.hand)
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


@kernel
def _carry(v: Vec, base: complex, pitch: complex) -> Vec:
    raised = in_plane(v) * pitch
    swung = complex(raised.real, v.y) * base
    return Vec(swung.real, swung.imag, raised.imag)
