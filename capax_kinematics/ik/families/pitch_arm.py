"""A base turn, two or three parallel pitch joints and an optional roll: most hobby arms.

The pitch joints move the tool's `point` in a vertical plane, at a fixed distance point.y beside the
base axis. So the base turn comes first, by subproblems/axis_turn.py:

    target.x + i target.y = base (r + i point.y)

It has two branches: side = +1 faces the target, and side = -1 reaches over the back. In the arm's
plane the target is then at place = r + i target.z, and the pitch gives the last link's turn:

    turn approach = side cos(pitch) + i sin(pitch)

Placing the point with that turn is subproblems/linkage.py, with a branch for each elbow.

For a pose, the hand's origin stands for the point, and its z for the approach. With
pitch_axis = (-sin, cos, 0) of the base's angle,

    roll = atan2(pitch_axis . hand.x, pitch_axis . hand.y)

An arm with no roll has pitch_axis = hand.y, which leaves one base turn. Whatever a pose asks for
out of the arm's plane is its error.
"""

from typing import final

from capax_kinematics.ik.axes import Axes, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, arm_plane, in_plane, rotate_back_about_z
from capax_kinematics.ik.fit import MAX_SKEW
from capax_kinematics.ik.problem import PITCH, POSE, IKProblem
from capax_kinematics.ik.subproblems.axis_turn import AxisTurn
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
        self.set_base_frame(axes, 0, axes.axis[1].z)
        self.expect_no_skew(min(length(cross(self.base.z, axes.ground.z)), MAX_SKEW))
        approach = direction_from(axes.tool, axes.approach.z)
        last = axes.axis[axes.n - 1]
        if axes.rolls:
            hand = frame_on(nearest_point(last, axes.axis[axes.n - 2]), last.z, self.base.y)
        else:
            hand = frame_on(axes.tool.origin, approach, self.base.y)
        self.at_zero = self.set_hand_frame(axes, hand)
        self.tool = point_in(hand, axes.tool.origin)
        self.approach = complex(dot(approach, self.base.x), dot(approach, self.base.z))
        joints = [1, 2, 3] if pitches > 2 else [1, 2]
        self.linkage = Linkage(self, axes, joints, arm_plane(self.base), hand.origin)

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:
        """Fill slots 0 and 1 for one base turn, and 2 and 3 for the other."""
        if problem.kind != POSE:
            self._position(problem, point_from(self.from_base, pose.origin), out)
            return
        hand = self.wanted_hand(pose)
        if not problem.axes.rolls:
            heading = turn_between(complex(0.0, 1.0), complex(hand.y.x, hand.y.y))
            self._pose(problem, hand, AxisTurn(heading, abs(hand.y.z), False), 0, out)
            return
        # The wrist and the roll axis each tell the base turn, unless upright over the base.
        zero, size = self.at_zero, problem.axes.size
        by_axis: bool = _lever(hand.z, zero.z.y) * size * size > _lever(hand.origin, zero.origin.y)
        for back in range(2):
            if by_axis:
                base = self.base_turn_toward(hand.z, zero.z.y, 1.0 - 2 * back, out)
            else:
                base = self.base_turn_toward(hand.origin, zero.origin.y, 1.0 - 2 * back, out)
            self._pose(problem, hand, base, 2 * back, out)

    @inline
    def _pose(
        self, problem: IKProblem, hand: Frame, base: AxisTurn, slot: int, out: Candidates
    ) -> None:
        zero = self.at_zero
        wrist, axis = (
            rotate_back_about_z(hand.origin, base.turn),
            rotate_back_about_z(hand.z, base.turn),
        )
        turn = turn_between(in_plane(zero.z), in_plane(axis))
        self.linkage.place_with_turn(out, slot, in_plane(wrist), in_plane(zero.origin), turn)
        aside = base.error + abs(wrist.y - zero.origin.y) + abs(axis.y - zero.z.y)
        self.put_base_turn(out, slot, 2, AxisTurn(base.turn, aside, base.free))
        if problem.axes.rolls:
            pitch_axis = Vec(-base.turn.imag, base.turn.real, 0.0)
            roll = angle(complex(dot(pitch_axis, hand.y), dot(pitch_axis, hand.x)))
            out.put_shared(slot, 2, problem.axes.n - 1, roll, 0.0)

    @kernel
    def _position(self, problem: IKProblem, target: Vec, out: Candidates) -> None:
        last = problem.axes.n - 1
        roll = out.hint[last] if problem.axes.rolls else 0.0
        point = point_from(self.at_zero, rotate_back_about_z(self.tool, polar(-roll)))
        slope = polar(
            problem.pitch if problem.kind == PITCH else problem.pitch_at(problem.clamped_seed)
        )
        for back in range(2):
            side, slot = 1.0 - 2 * back, 2 * back
            base = self.base_turn_toward(target, point.y, side, out)
            place = in_plane(rotate_back_about_z(target, base.turn))
            turn = turn_between(self.approach, complex(side * slope.real, slope.imag))
            if problem.kind == PITCH:
                self.linkage.place_with_turn(out, slot, place, in_plane(point), turn)
            else:
                self.linkage.place_near_turn(problem, out, slot, place, in_plane(point), turn)
            self.put_base_turn(out, slot, 2, base)
        if problem.axes.rolls:
            out.put_shared(0, 4, last, roll, 0.0)
            if not problem.axes.centred:
                out.mark_free(0, 4, last)


@kernel
def _lever(point: Vec, offset: float) -> float:
    """Return the square of the lever by which a point tells the base turn."""
    return point.x * point.x + point.y * point.y - offset * offset
