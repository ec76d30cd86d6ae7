"""Three turns that orient the hand, whatever the angles between their axes."""

from math import pi
from typing import NamedTuple, final

from capax_kinematics.ik.axes import Axes, distance_to_axis, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.fit import ShapeFit
from capax_kinematics.ik.subproblems.axis_turn import swing
from capax_kinematics.kernels.plane import turn_between, undo
from capax_kinematics.kernels.primitives import angle, inline, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    blend,
    compose,
    cross,
    direction_from,
    direction_in,
    dot,
    frame_on,
    length,
)


class Orientation(NamedTuple):
    """One way to turn the wrist."""

    turn: complex  #: about the first axis
    swing: float  #: the same, as an angle
    bend: float  #: joint 5
    roll: float  #: joint 6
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
    middle: Vec
    lean: float
    #: The bend at which axis 6 leans toward the frame's x.
    zero_bend: float
    #: Axis 5 is at right angles to both of the others.
    square: bool
    #: At the singularity joint 6 takes its hint, and not joint 4.
    keeps_roll: bool

    def __init__(
        self, fit: ShapeFit, axes: Axes, from_base: Frame, first: Vec, keeps_roll: bool
    ) -> None:
        """Measure the wrist. `first` is the direction of its first axis at q = 0, in base_link."""
        fifth, sixth = axes.axis[4], axes.axis[5]
        fit.require(min(length(cross(first, fifth.z)), length(cross(fifth.z, sixth.z))) > 0.1)
        centre = nearest_point(sixth, fifth)
        fit.expect_no_gap(distance_to_axis(centre, fifth))
        self.hand = frame_on(centre, sixth.z, fifth.z)
        frame = frame_on(centre, first, fifth.z)
        self.frame = compose(from_base, frame)
        self.middle = direction_in(frame, fifth.z)
        self.lean = dot(fifth.z, sixth.z)
        self.zero_bend = -self._bend_of(direction_in(frame, sixth.z))
        self.square = abs(self.lean) + abs(self.middle.z) < 1e-14
        self.keeps_roll = keeps_roll

    @inline
    def orient(self, frame: Frame, hand: Frame, side: float, out: Candidates) -> Orientation:
        """Orient the hand, given where the arm has put the wrist's frame."""
        last, middle = direction_in(frame, hand.z), self.middle
        heading = complex(last.x, last.y)
        # The first turn must leave axis 5 at its fixed angle to axis 6.
        first = swing(heading, (self.lean - middle.z * last.z) / middle.y, side, out)
        turn = first.turn
        if first.free and self.keeps_roll:
            held = polar(out.hint[5])
            wanted = direction_in(frame, blend(hand.x, held.imag, hand.y, held.real))
            turn = turn_between(complex(0.0, 1.0), complex(wanted.x, wanted.y))
        elif first.free:
            turn = polar(out.hint[3])
        local = undo(heading, turn)
        bend = self.zero_bend + self._bend_of(Vec(local.real, local.imag, last.z))
        fifth = direction_from(frame, Vec(-turn.imag * middle.y, turn.real * middle.y, middle.z))
        roll = angle(complex(dot(fifth, hand.y), dot(fifth, hand.x)))
        return Orientation(turn, angle(turn), bend, roll, first.error, first.free)

    @inline
    def flip(self, frame: Frame, hand: Frame, first: Orientation, out: Candidates) -> Orientation:
        """Return the other orientation. A square wrist has it half a turn from the first."""
        if first.free or not self.square:
            return self.orient(frame, hand, -1.0, out)
        bend = pi + 2 * self.zero_bend - first.bend
        return Orientation(-first.turn, first.swing + pi, bend, first.roll + pi, first.error, False)

    @inline
    def put(self, out: Candidates, slot: int, count: int, orientation: Orientation) -> None:
        """Give several branches their joints 5 and 6."""
        out.share(slot, count, 4, orientation.bend, orientation.error)
        out.share(slot, count, 5, orientation.roll, 0.0)
        if orientation.free:
            out.release(slot, count, 5 if self.keeps_roll else 3)

    @inline
    def _bend_of(self, v: Vec) -> float:
        """Return a direction's angle about axis 5, from the frame's x."""
        return angle(complex(v.x, self.middle.z * v.y - self.middle.y * v.z))
