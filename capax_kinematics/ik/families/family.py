"""What every closed form has in common.

A family works in a base frame of its own, whose z is the axis of the base turn and whose x and z
span the arm's plane at q = 0. It places a hand frame of its own, which is fixed to the tool. So a
goal `pose`, for tool0 in base_link, asks for the hand at

    from_base pose hand

That is how one closed form serves any convention, offsets, base and tool.
"""

from math import copysign
from typing import Any

from capax_kinematics.ik.axes import Axes, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.fit import ShapeFit
from capax_kinematics.ik.problem import IKProblem
from capax_kinematics.ik.subproblems.axis_turn import AxisTurn, turn_about_z
from capax_kinematics.kernels.primitives import angle, inline, kernel, polar
from capax_kinematics.kernels.space import Frame, Vec, compose, dot, frame_on, inverted, scaled


class Family(ShapeFit):
    """A closed form for arms of one shape. This base class is the family with no branches.

    A family is built for any arm with the right joints. It takes its dimensions from the arm's
    axes, and adds up in `misfit` how far they are from the shape that it assumes.
    """

    name: Any
    branch_count: int
    #: It solves position goals itself. Otherwise they are completed to poses for it.
    solves_positions: bool
    #: Where a position goal leaves a choice, it makes one within the limits if there is any.
    sees_limits: bool
    #: The frame in which it works, in base_link, and the way back.
    base: Frame
    from_base: Frame
    #: The frame that it places, in tool0.
    hand: Frame
    #: The joint that turns about the base frame's z, and +1 if it turns anticlockwise.
    base_joint: int
    base_sign: float

    def __init__(self, name: Any, branch_count: int, solves_positions: bool) -> None:
        """Start with a perfect fit."""
        self.name, self.branch_count = name, branch_count
        self.solves_positions, self.sees_limits = solves_positions, True
        self.misfit = 0.0

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:
        """Fill a slot for each branch."""

    @kernel
    def set_base_frame(self, axes: Axes, joint: int, lateral: Vec) -> None:
        """Put the base frame on a joint's axis, level with the next, z up and y along `lateral`."""
        axis = axes.axis[joint]
        self.base_joint = joint
        self.base_sign = copysign(1.0, dot(axis.z, axes.ground.z))
        origin = nearest_point(axis, axes.axis[joint + 1])
        self.base = frame_on(origin, scaled(axis.z, self.base_sign), lateral)
        self.from_base = inverted(self.base)

    @kernel
    def set_hand_frame(self, axes: Axes, hand: Frame) -> Frame:
        """Choose the hand frame, given in base_link at q = 0. Return it in the base frame."""
        self.hand = compose(inverted(axes.tool), hand)
        return compose(self.from_base, hand)

    @inline
    def wanted_hand(self, pose: Frame) -> Frame:
        """Return where the hand must be, in the base frame."""
        return compose(self.from_base, compose(pose, self.hand))

    @inline
    def base_turn_toward(self, point: Vec, offset: float, side: float, out: Candidates) -> AxisTurn:
        """Turn the base so that a point lies `offset` beside the arm's plane."""
        base = turn_about_z(complex(point.x, point.y), offset, side, out)
        if base.free:
            return AxisTurn(polar(self.base_sign * out.hint[self.base_joint]), 0.0, True)
        return base

    @inline
    def put_base_turn(self, out: Candidates, first: int, count: int, base: AxisTurn) -> None:
        """Give several branches their base turn."""
        out.put_shared(first, count, self.base_joint, self.base_sign * angle(base.turn), base.error)
        if base.free:
            out.mark_free(first, count, self.base_joint)


@kernel
def rotate_back_about_z(v: Vec, turn: complex) -> Vec:
    """Rotate a vector back about z. For the base's turn, x + iz is then in the arm's plane."""
    return Vec(v.x * turn.real + v.y * turn.imag, v.y * turn.real - v.x * turn.imag, v.z)


@kernel
def in_plane(v: Vec) -> complex:
    """Return the part of a vector that lies in the arm's plane."""
    return complex(v.x, v.z)


@kernel
def arm_plane(base: Frame) -> Frame:
    """Return the frame whose x and y are a base frame's x and z."""
    return Frame(base.x, base.z, scaled(base.y, -1.0), base.origin)
