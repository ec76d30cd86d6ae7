"""A base turn, two joints whose parallelograms keep a platform level, and an optional spin.

These are the Dobot Magician, the uArm, the MeArm and palletisers. The base turn is that of
pitch_arm.py, facing the target or reaching over the back. In the arm's plane, each link has turned
since q = 0 by some u q2 + v q3, with whole numbers u and v. The links with u = v = 0, such as the
platform, never turn. The others add up to two, link[0] and link[1]. To bring a point of the
platform from where it is at q = 0 to `place`,

    exp(i phi0) link[0] + exp(i phi1) link[1] = link[0] + link[1] + place - point

That is subproblems/two_links.py, with a branch for each elbow. Then q2 and q3 solve

    phi0 = u0 q2 + v0 q3,   phi1 = u1 q2 + v1 q3,   where u0 v1 - u1 v0 = +-1

The spin is what is left of a pose's rotation. No joint tilts the platform, so what a goal asks of
that is its error.
"""

from math import copysign
from typing import Annotated, Final, final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family, in_plane, rotate_back_about_z
from capax_kinematics.ik.fit import MAX_SKEW
from capax_kinematics.ik.problem import PITCH, POSE, IKProblem
from capax_kinematics.ik.subproblems.two_links import solve_triangle, triangle
from capax_kinematics.kernels.plane import modulus, turn_between
from capax_kinematics.kernels.primitives import angle, kernel, polar, typed
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    cross,
    direction_from,
    direction_in,
    dot,
    frame_on,
    length,
    minus,
    plus,
    point_from,
    point_in,
    scaled,
)

#: In metres. A shorter link is a gap between two axes that should be one.
SHORTEST_LINK: Final = 1e-3


@final
class Palletiser(Family):
    """Up to four branches. The hand is on the spin's axis, or else at the tool."""

    #: The hand at q = 0 in the base frame, and the tool's origin in the hand.
    at_zero: Frame
    tool: Vec
    #: The approach in the arm's plane, which never changes.
    approach: complex
    link: Annotated[list[complex], 2]
    u: Annotated[list[float], 2]
    v: Annotated[list[float], 2]

    def __init__(self, axes: Axes) -> None:
        """Measure an arm of three or four turns, which has followers."""
        Family.__init__(self, "palletiser", 4, True)
        arm = axes.arm
        self.require(axes.flat and axes.n - axes.rolls == 3 and arm.own_axis[0] == 0)
        self.require(arm.periodic[1] and arm.periodic[2] and not axes.leads(0))
        self.set_base_frame(axes, 0, axes.axis[1].z)
        self.expect_no_skew(min(length(cross(self.base.z, axes.ground.z)), MAX_SKEW))
        hand, spin = axes.tool, axes.axis[axes.n - 1]
        if axes.rolls:
            height = dot(minus(hand.origin, spin.origin), spin.z)
            hand = frame_on(plus(spin.origin, scaled(spin.z, height)), spin.z, self.base.y)
        self.at_zero = self.set_hand_frame(axes, hand)
        self.tool = point_in(hand, axes.tool.origin)
        self.approach = in_plane(
            direction_in(self.base, direction_from(axes.tool, axes.approach.z))
        )
        self._measure_links(axes)

    @typed
    def _measure_links(self, axes: Axes) -> None:
        """Add up the links that turn alike, from the shoulder to the platform."""
        arm = axes.arm
        links: dict[tuple[float, float], complex] = {}
        u, v, before = 0.0, 0.0, complex(0.0, 0.0)
        for axis in range(1, arm.axis_count - axes.rolls):
            along = direction_in(self.base, axes.every_axis[axis].z)
            centre = in_plane(point_in(self.base, axes.every_axis[axis].origin))
            self.expect_no_skew(modulus(in_plane(along)))
            if u != 0.0 or v != 0.0:
                links[u, v] = links.get((u, v), 0.0) + (centre - before)
            rate = -copysign(1.0, along.y) * arm.factor[axis]  # A turn about y takes z toward x.
            u, v = u + rate * (arm.leader[axis] == 1), v + rate * (arm.leader[axis] == 2)
            before = centre
        self.link, self.u, self.v = [complex(0.0, 0.0)] * 2, [0.0] * 2, [0.0] * 2
        count: int = 0
        for turn, link in links.items():
            if modulus(link) < SHORTEST_LINK or count == 2:
                self.expect_no_gap(modulus(link))
            else:
                self.link[count], self.u[count], self.v[count] = link, turn[0], turn[1]
                count += 1
        self.require(u == 0.0 and v == 0.0 and abs(self._determinant()) == 1.0)

    @kernel
    def _determinant(self) -> float:
        return self.u[0] * self.v[1] - self.u[1] * self.v[0]

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:
        """Fill slot 2 * back + elbow."""
        zero, spins, last = self.at_zero, problem.axes.rolls, problem.axes.n - 1
        hand, point = self.wanted_hand(pose), zero.origin
        target, spin = hand.origin, out.hint[last] if spins else 0.0
        if problem.kind != POSE:
            target = point_from(self.from_base, pose.origin)
            point = point_from(zero, rotate_back_about_z(self.tool, polar(-spin)))
        for back in range(2):
            side, slot, tilt = 1.0 - 2 * back, 2 * back, 0.0
            base = self.base_turn_toward(target, point.y, side, out)
            place = in_plane(rotate_back_about_z(target, base.turn))
            self._put_links(out, slot, place - in_plane(point) + self.link[0] + self.link[1])
            if problem.kind == POSE:
                x, z = (
                    rotate_back_about_z(hand.x, base.turn),
                    rotate_back_about_z(hand.z, base.turn),
                )
                spin = angle(complex(dot(x, zero.x), dot(x, zero.y)))
                tilt = length(minus(z, zero.z)) + (0.0 if spins else abs(spin))
            elif problem.kind == PITCH:
                slope = polar(problem.pitch)
                wanted = complex(side * slope.real, slope.imag)
                tilt = abs(angle(turn_between(self.approach, wanted)))
            out.error[slot] += tilt
            out.error[slot + 1] += tilt
            self.put_base_turn(out, slot, 2, base)
            if spins:
                out.put_shared(slot, 2, last, spin, 0.0)
        if spins and problem.kind != POSE and not problem.axes.centred:
            out.mark_free(0, 4, last)

    @kernel
    def _put_links(self, out: Candidates, slot: int, span: complex) -> None:
        """Fill q2, q3 and the error of two slots, where the two links must add up to `span`."""
        shape, sign = triangle(span, self.link[0], self.link[1], out), self._determinant()
        for elbow in range(2):
            turns = solve_triangle(shape, elbow, self.u[0] * out.hint[1] + self.v[0] * out.hint[2])
            phi0, phi1 = angle(turns.first), angle(turns.second)
            out.put(slot + elbow, 1, sign * (self.v[1] * phi0 - self.v[0] * phi1))
            out.put(slot + elbow, 2, sign * (self.u[0] * phi1 - self.u[1] * phi0))
            out.error[slot + elbow] = turns.error
            if turns.free:
                out.mark_free(slot + elbow, 1, 1 if self.u[0] != 0.0 else 2)
