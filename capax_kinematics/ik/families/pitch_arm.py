"""A base turn, two or three parallel pitch joints and an optional roll: most hobby arms."""

from typing import final

from capax_kinematics.ik.axes import Axes, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, arm_plane, in_plane, unturned
from capax_kinematics.ik.fit import MAX_SKEW
from capax_kinematics.ik.problem import PITCH, POSE, Goal
from capax_kinematics.ik.subproblems.axis_turn import Swing
from capax_kinematics.ik.subproblems.linkage import Linkage
from capax_kinematics.kernels.plane import turn_between
from capax_kinematics.kernels.primitives import angle, inline, kernel, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    cross,
    direction_from,
    dot,
    frame_on,
    length,
    point_from,
    point_in,
)


@final
class PitchArm(Family):
    """Up to four branches: facing the target or reaching over the back, with either elbow.

    The hand's z is the approach or the roll axis, and its y is the pitch axis.
    """

    linkage: Linkage
    #: The hand at q = 0 in the base frame, and the tool's origin in the hand.
    at_zero: Frame
    tool: Vec
    #: The approach at q = 0, in the arm's plane.
    approach: complex

    def __init__(self, axes: Axes) -> None:
        """Measure an arm of three to five turns."""
        Family.__init__(self, "pitch_arm", 4, True)
        pitches = axes.n - 1 - axes.rolls
        self.require(axes.flat and pitches >= 2)
        self.stand_on(axes, 0, axes.axis[1].z)
        self.expect_no_skew(min(length(cross(self.base.z, axes.ground.z)), MAX_SKEW))
        approach = direction_from(axes.tool, axes.approach.z)
        last = axes.axis[axes.n - 1]
        if axes.rolls:
            hand = frame_on(nearest_point(last, axes.axis[axes.n - 2]), last.z, self.base.y)
        else:
            hand = frame_on(axes.tool.origin, approach, self.base.y)
        self.at_zero = self.hold(axes, hand)
        self.tool = point_in(hand, axes.tool.origin)
        self.approach = complex(dot(approach, self.base.x), dot(approach, self.base.z))
        joints = [1, 2, 3] if pitches > 2 else [1, 2]
        self.linkage = Linkage(self, axes, joints, arm_plane(self.base), hand.origin)

    @kernel
    def branches(self, goal: Goal, pose: Frame, out: Candidates) -> None:
        """Fill slots 0 and 1 for one base turn, and 2 and 3 for the other."""
        if goal.kind != POSE:
            self._position(goal, point_from(self.from_base, pose.origin), out)
            return
        hand = self.locate(pose)
        if not goal.axes.rolls:
            heading = turn_between(complex(0.0, 1.0), complex(hand.y.x, hand.y.y))
            self._pose(goal, hand, Swing(heading, abs(hand.y.z), False), 0, out)
            return
        # The wrist and the roll axis each tell the base turn, unless upright over the base.
        zero, size = self.at_zero, goal.axes.size
        by_axis: bool = _lever(hand.z, zero.z.y) * size * size > _lever(hand.origin, zero.origin.y)
        for back in range(2):
            if by_axis:
                base = self.face(hand.z, zero.z.y, 1.0 - 2 * back, out)
            else:
                base = self.face(hand.origin, zero.origin.y, 1.0 - 2 * back, out)
            self._pose(goal, hand, base, 2 * back, out)

    @inline
    def _pose(self, goal: Goal, hand: Frame, base: Swing, slot: int, out: Candidates) -> None:
        zero = self.at_zero
        wrist, axis = unturned(hand.origin, base.turn), unturned(hand.z, base.turn)
        turn = turn_between(in_plane(zero.z), in_plane(axis))
        self.linkage.aim(out, slot, in_plane(wrist), in_plane(zero.origin), turn)
        aside = base.error + abs(wrist.y - zero.origin.y) + abs(axis.y - zero.z.y)
        self.share_base(out, slot, 2, Swing(base.turn, aside, base.free))
        if goal.axes.rolls:
            pitch_axis = Vec(-base.turn.imag, base.turn.real, 0.0)
            roll = angle(complex(dot(pitch_axis, hand.y), dot(pitch_axis, hand.x)))
            out.share(slot, 2, goal.axes.n - 1, roll, 0.0)

    @kernel
    def _position(self, goal: Goal, target: Vec, out: Candidates) -> None:
        last = goal.axes.n - 1
        roll = out.hint[last] if goal.axes.rolls else 0.0
        point = point_from(self.at_zero, unturned(self.tool, polar(-roll)))
        slope = polar(goal.pitch if goal.kind == PITCH else goal.pitch_at(goal.anchor))
        for back in range(2):
            side, slot = 1.0 - 2 * back, 2 * back
            base = self.face(target, point.y, side, out)
            place = in_plane(unturned(target, base.turn))
            turn = turn_between(self.approach, complex(side * slope.real, slope.imag))
            if goal.kind == PITCH:
                self.linkage.aim(out, slot, place, in_plane(point), turn)
            else:
                self.linkage.reach(goal, out, slot, place, in_plane(point), turn)
            self.share_base(out, slot, 2, base)
        if goal.axes.rolls:
            out.share(0, 4, last, roll, 0.0)
            if not goal.axes.centred:
                out.release(0, 4, last)


@kernel
def _lever(point: Vec, offset: float) -> float:
    """Return the square of the lever by which a point tells the base turn."""
    return point.x * point.x + point.y * point.y - offset * offset
