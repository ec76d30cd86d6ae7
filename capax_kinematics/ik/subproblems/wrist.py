"""Three turns that orient the hand, whatever the angles between their axes.

In the wrist's frame the first axis is z, axis 5 starts as axis_5 = (0, axis_5.y, axis_5.z), and
axis 6 must come to the direction `last`. A first turn by theta takes axis 5 to

    fifth = (-axis_5.y sin(theta), axis_5.y cos(theta), axis_5.z)

The angle between axes 5 and 6 never changes, so fifth . last = cos_56. That is axis_turn.py's
problem, whose two branches are the wrist and its flip:

    last.x + i last.y = exp(i theta) (r + i offset)
    offset = (cos_56 - axis_5.z last.z) / axis_5.y

Let v be `last` turned back by theta. Joint 5 must take axis 6 to v, and joint 6 does the rest:

    q5 = q5_offset + atan2(axis_5.z v.y - axis_5.y v.z, v.x)
    q6 = atan2(fifth . hand.x, fifth . hand.y)

Where the first and last axes are in line, only the sum or difference of theta and q6 counts. One
of the two is then free.
"""

from math import pi
from typing import NamedTuple, final

from capax_kinematics.ik.axes import Axes, distance_to_axis, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.fit import ShapeFit
from capax_kinematics.ik.subproblems.axis_turn import turn_about_z
from capax_kinematics.kernels.plane import rotate_back, turn_between
from capax_kinematics.kernels.primitives import angle, inline, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    compose,
    cross,
    direction_from,
    direction_in,
    dot,
    frame_on,
    length,
    weighted_sum,
)


class WristAngles(NamedTuple):
    """One way to turn the wrist."""

    turn: complex  #: about the first axis
    theta: float  #: the same, as an angle
    q5: float
    q6: float
    error: float
    free: bool  #: the first and last axes are in line


@final
class Wrist:
    """Joints 5 and 6, whose axes meet, and a first axis before them.

    The hand's origin is where they meet, its z is axis 6, and its y is toward axis 5.
    """

    #: The hand at q = 0, in base_link.
    hand: Frame
    #: At q = 0 in the base frame: z is the first axis, and y is toward axis 5.
    frame: Frame
    #: Axis 5 in that frame, and the cosine from it to axis 6.
    axis_5: Vec
    cos_56: float
    #: The q5 at which axis 6 points toward the frame's x.
    q5_offset: float
    #: Axis 5 is at right angles to both of the others.
    orthogonal: bool
    #: At the singularity joint 6 takes its hint, and not joint 4.
    keeps_q6: bool

    def __init__(
        self, fit: ShapeFit, axes: Axes, from_base: Frame, first: Vec, keeps_q6: bool
    ) -> None:
        """Measure the wrist. `first` is the direction of its first axis at q = 0, in base_link."""
        fifth, sixth = axes.axis[4], axes.axis[5]
        fit.require(min(length(cross(first, fifth.z)), length(cross(fifth.z, sixth.z))) > 0.1)
        centre = nearest_point(sixth, fifth)
        fit.expect_no_gap(distance_to_axis(centre, fifth))
        self.hand = frame_on(centre, sixth.z, fifth.z)
        frame = frame_on(centre, first, fifth.z)
        self.frame = compose(from_base, frame)
        self.axis_5 = direction_in(frame, fifth.z)
        self.cos_56 = dot(fifth.z, sixth.z)
        self.q5_offset = -self._angle_about_axis_5(direction_in(frame, sixth.z))
        self.orthogonal = abs(self.cos_56) + abs(self.axis_5.z) < 1e-14
        self.keeps_q6 = keeps_q6

    @inline
    def orient(self, frame: Frame, hand: Frame, side: float, out: Candidates) -> WristAngles:
        """Orient the hand, given where the arm has put the wrist's frame."""
        last, axis_5 = direction_in(frame, hand.z), self.axis_5
        heading = complex(last.x, last.y)
        # The first turn must leave axis 5 at its fixed angle to axis 6.
        first = turn_about_z(heading, (self.cos_56 - axis_5.z * last.z) / axis_5.y, side, out)
        turn = first.turn
        if first.free and self.keeps_q6:
            roll = polar(out.hint[5])
            wanted = direction_in(frame, weighted_sum(hand.x, roll.imag, hand.y, roll.real))
            turn = turn_between(complex(0.0, 1.0), complex(wanted.x, wanted.y))
        elif first.free:
            turn = polar(out.hint[3])
        local = rotate_back(heading, turn)
        q5 = self.q5_offset + self._angle_about_axis_5(Vec(local.real, local.imag, last.z))
        fifth = direction_from(frame, Vec(-turn.imag * axis_5.y, turn.real * axis_5.y, axis_5.z))
        q6 = angle(complex(dot(fifth, hand.y), dot(fifth, hand.x)))
        return WristAngles(turn, angle(turn), q5, q6, first.error, first.free)

    @inline
    def flip(self, frame: Frame, hand: Frame, first: WristAngles, out: Candidates) -> WristAngles:
        """Return the other solution. An orthogonal wrist has it half a turn from the first."""
        if first.free or not self.orthogonal:
            return self.orient(frame, hand, -1.0, out)
        q5 = pi + 2 * self.q5_offset - first.q5
        return WristAngles(-first.turn, first.theta + pi, q5, first.q6 + pi, first.error, False)

    @inline
    def put(self, out: Candidates, slot: int, count: int, angles: WristAngles) -> None:
        """Give several branches their joints 5 and 6."""
        out.put_shared(slot, count, 4, angles.q5, angles.error)
        out.put_shared(slot, count, 5, angles.q6, 0.0)
        if angles.free:
            out.mark_free(slot, count, 5 if self.keeps_q6 else 3)

    @inline
    def _angle_about_axis_5(self, v: Vec) -> float:
        """Return a direction's angle about axis 5, from the frame's x."""
        return angle(complex(v.x, self.axis_5.z * v.y - self.axis_5.y * v.z))
