"""Six axes whose last three meet in a point, the wrist centre: position and orientation decouple.

Joints 4 to 6 do not move the wrist centre, and the hand frame has its origin there. So

    centre(q1, q2, q3) = hand.origin

is three equations for the first three joints, which each subclass solves for its own shape. They
leave the wrist's `frame` in a known orientation, and the wrist must supply the rest:

    R(q4, q5, q6) = transpose(frame) hand

That is subproblems/wrist.py. It doubles the branches, as each has a flipped wrist too.
"""

from capax_kinematics.ik.axes import Axes, distance_to_axis
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, in_plane
from capax_kinematics.ik.subproblems.wrist import Wrist
from capax_kinematics.kernels.primitives import inline, kernel
from capax_kinematics.kernels.space import Frame, Vec, point_from


class SphericalWrist(Family):
    """The wrist's half of the work. A subclass solves the first three joints."""

    wrist: Wrist

    def measure_wrist(self, axes: Axes) -> None:
        """Measure the wrist, once the base frame is chosen."""
        self.wrist = Wrist(self, axes, self.from_base, axes.axis[3].z, False)
        self.set_hand_frame(axes, self.wrist.hand)
        self.expect_no_gap(distance_to_axis(self.centre_at_zero(), axes.axis[3]))

    @kernel
    def centre_at_zero(self) -> Vec:
        """Return the wrist centre at q = 0, in base_link."""
        return point_from(self.base, self.wrist.frame.origin)

    @inline
    def orient(self, out: Candidates, slot: int, frame: Frame, hand: Frame) -> None:
        """Finish a slot whose wrist's frame has come to `frame`. The next slot is its flip."""
        out.copy(slot, slot + 1, 3)
        first = self.wrist.orient(frame, hand, 1.0, out)
        second = self.wrist.flip(frame, hand, first, out)
        out.put(slot, 3, first.theta)
        out.put(slot + 1, 3, second.theta)
        self.wrist.put(out, slot, 1, first)
        self.wrist.put(out, slot + 1, 1, second)

    @inline
    def wrist_frame_after(self, base: complex, pitch: complex) -> Frame:
        """Return the wrist's axes after a turn in the arm's plane and one about the base."""
        frame = self.wrist.frame
        return Frame(
            _rotated(frame.x, base, pitch),
            _rotated(frame.y, base, pitch),
            _rotated(frame.z, base, pitch),
            frame.origin,
        )


@kernel
def _rotated(v: Vec, base: complex, pitch: complex) -> Vec:
    raised = in_plane(v) * pitch
    turned = complex(raised.real, v.y) * base
    return Vec(turned.real, turned.imag, raised.imag)
