"""Any three turns that place a spherical wrist (Pieper's method), or the Stanford arm's RRP.

Axis 2 lies a distance a from axis 1, at a twist alpha. In a frame on axis 2, before joint 2 turns,
the wrist centre is on a circle about axis 3:

    g = g0 + g_cos cos(q3) + g_sin sin(q3)

Joint 2 turns its x and y into u + iv = exp(i q2) (g.x + i g.y). Joint 1 changes neither the
centre's height nor its distance from the base, so

    a_u   = a u          = (|centre|^2 - a^2 - |g|^2) / 2
    v_sin = v sin(alpha) = centre.z - g.z cos(alpha)

Both are sinusoids in q3. Putting them into u^2 + v^2 = g.x^2 + g.y^2 leaves one equation,

    f(q3) = (a_u / a)^2 + (v_sin / sin(alpha))^2 + g.z^2 - |g|^2 = 0

whose four zeros come from subproblems/trig_polynomial.py. Then u and v give q2, and joint 1 turns
the point reached onto the centre. spherical_wrist.py gives joints 4 to 6.

If axes 1 and 2 meet, a = 0 and the equation is a_u = 0. If they are parallel, it is v_sin = 0.
Either has two roots, and the other line then gives two values of q2 for each.

The Stanford arm's axes meet, and its slide has g = g0 + g_sin q3 for a unit g_sin. With `offset`
the distance of that line from the shoulder, |g| = |centre| gives

    q3 = side sqrt(|centre|^2 - offset^2) - g0 . g_sin
"""

from math import copysign, sqrt
from typing import Final, final

from capax_kinematics.ik.axes import Axes, distance_to_axis, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.families.spherical_wrist import SphericalWrist
from capax_kinematics.ik.fit import MAX_GAP
from capax_kinematics.ik.problem import IKProblem
from capax_kinematics.ik.subproblems.axis_turn import AxisTurn, turn_about_z
from capax_kinematics.ik.subproblems.trig_polynomial import (
    find_zero,
    plus_square,
    sinusoid,
    slope_at,
)
from capax_kinematics.kernels.plane import modulus, turn_between
from capax_kinematics.kernels.primitives import angle, kernel, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    compose,
    cross,
    direction_in,
    dot,
    frame_on,
    inverted,
    length,
    minus,
    perpendicular_part,
    plus,
    point_from,
    point_in,
    scaled,
    weighted_sum,
)

# How the first two axes lie.
MEETING: Final = 0
PARALLEL: Final = 1
SKEW: Final = 2


@final
class Pieper(SphericalWrist):
    """Eight branches: four ways to place the wrist centre, with either wrist."""

    layout: int
    slides: bool
    #: On axis 2, with x along the common normal. It is given in the base frame.
    shoulder: Frame
    #: The terms of g, in that frame.
    g0: Vec
    g_cos: Vec
    g_sin: Vec
    #: The wrist's frame in the frame of axis 4.
    wrist_in_axis_4: Frame

    def __init__(self, axes: Axes, slides: bool) -> None:
        """Measure an arm whose third joint turns or slides."""
        Family.__init__(self, "spherical_wrist", 8, False)
        first, second, third = axes.axis[0], axes.axis[1], axes.axis[2]
        normal = cross(first.z, second.z)
        foot = nearest_point(first, second)
        offset = perpendicular_part(minus(nearest_point(second, first), foot), second.z)
        self.layout, self.slides = SKEW, slides
        if length(normal) < 0.05:
            self.layout, normal = PARALLEL, offset
            self.expect_no_skew(length(cross(first.z, second.z)))
            self.require(length(offset) > MAX_GAP)
        elif distance_to_axis(foot, second) <= MAX_GAP:
            self.layout = MEETING
            self.expect_no_gap(distance_to_axis(foot, second))
        self.require(self.layout == MEETING or not slides)
        up = scaled(first.z, copysign(1.0, dot(first.z, axes.ground.z)))
        self.set_base_frame(axes, 0, cross(up, normal))
        self.measure_wrist(axes)
        origin = plus(foot, perpendicular_part(minus(second.origin, foot), second.z))
        shoulder = frame_on(origin, second.z, cross(second.z, self.base.x))
        self.shoulder = compose(self.from_base, shoulder)
        self.wrist_in_axis_4 = compose(inverted(axes.axis[3]), compose(self.base, self.wrist.frame))

        centre, along = point_in(shoulder, self.centre_at_zero()), direction_in(shoulder, third.z)
        self.g0, self.g_cos, self.g_sin = centre, Vec(0.0, 0.0, 0.0), along
        if not slides:
            self.g_cos = perpendicular_part(minus(centre, point_in(shoulder, third.origin)), along)
            self.g0, self.g_sin = minus(centre, self.g_cos), cross(along, self.g_cos)
            # Joint 3 must change what joints 1 and 2 cannot.
            radial = modulus(complex(dot(self.g0, self.g_cos), dot(self.g0, self.g_sin)))
            axial = modulus(complex(self.g_cos.z, self.g_sin.z))
            self.require(self.layout == PARALLEL or radial + axial * (self.layout == SKEW) > 1e-5)
            self.require(self.layout != PARALLEL or axial > 1e-3)

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:
        """Fill slot 2 * placement + wrist."""
        hand = self.wanted_hand(pose)
        for placement in range(4):
            slot = 2 * placement
            self._place(hand.origin, placement, out)
            frame = problem.arm.fixed[0]
            for joint in range(3):
                frame = problem.arm.next_frame(frame, joint, out.value(slot, joint))
            wrist = compose(self.from_base, compose(frame, self.wrist_in_axis_4))
            self.orient(out, slot, wrist, hand)

    @kernel
    def _place(self, centre: Vec, placement: int, out: Candidates) -> None:
        """Fill joints 1 to 3 and the error of one slot."""
        slot, side = 2 * placement, 1.0 - 2 * (placement % 2)
        a, sin_alpha, cos_alpha = self.shoulder.origin.x, self.shoulder.y.z, self.shoulder.z.z
        third = self._third_joint(centre, placement, out)
        turn = complex(0.0, third) if self.slides else polar(third)
        g = plus(self.g0, weighted_sum(self.g_cos, turn.real, self.g_sin, turn.imag))
        g_xy = complex(g.x, g.y)
        a_u, v_sin = (dot(centre, centre) - a * a - dot(g, g)) / 2, centre.z - g.z * cos_alpha
        if self.layout == MEETING:
            second = turn_about_z(g_xy, v_sin / sin_alpha, side, out).turn.conjugate()
        elif self.layout == PARALLEL:
            second = turn_about_z(g_xy * complex(0.0, 1.0), a_u / a, side, out).turn.conjugate()
        else:
            second = turn_between(g_xy, complex(a_u / a, v_sin / sin_alpha))
        out.note_gap(modulus(g_xy), 1e-2)
        if modulus(g_xy) <= out.free_within:
            second = polar(out.hint[1])
            out.mark_free(slot, 1, 1)
        uv = g_xy * second
        reached = point_from(self.shoulder, Vec(uv.real, uv.imag, g.z))
        radius, level = complex(centre.x, centre.y), complex(reached.x, reached.y)
        base = self.base_turn_toward(centre, 0.0, 1.0, out)
        out.error[slot] = abs(modulus(radius) - modulus(level)) + abs(centre.z - reached.z)
        out.put(slot, 1, angle(second))
        out.put(slot, 2, third)
        heading = base.turn if base.free else turn_between(level, radius)
        self.put_base_turn(out, slot, 1, AxisTurn(heading, 0.0, base.free))

    @kernel
    def _third_joint(self, centre: Vec, placement: int, out: Candidates) -> float:
        g0, g_cos, g_sin, side = self.g0, self.g_cos, self.g_sin, 1.0 - 2 * (placement // 2)
        if self.slides:
            offset, distance = length(perpendicular_part(g0, g_sin)), length(centre)
            out.note_gap(distance - offset, 1e-3 + out.separation)
            gap = max(distance - offset, out.separation)
            return side * sqrt(gap * (distance + offset)) - dot(g0, g_sin)
        a, sin_alpha, cos_alpha = self.shoulder.origin.x, self.shoulder.y.z, self.shoulder.z.z
        mean_square = dot(g0, g0) + dot(g_cos, g_cos)
        a_u = sinusoid(
            (dot(centre, centre) - a * a - mean_square) / 2, -dot(g0, g_cos), -dot(g0, g_sin)
        )
        v_sin = sinusoid(centre.z - g0.z * cos_alpha, -g_cos.z * cos_alpha, -g_sin.z * cos_alpha)
        if self.layout != SKEW:
            f = a_u if self.layout == MEETING else v_sin
            size = modulus(f.harmonic_1)
            point = f.harmonic_1 * complex(0.0, 1.0 / size)  # f = 0 fixes Im(point exp(i q3))
            return -angle(turn_about_z(point, -f.constant / size, side, out).turn)
        f = sinusoid(-mean_square, -2 * dot(g0, g_cos), -2 * dot(g0, g_sin))
        f = plus_square(f, 1.0, sinusoid(g0.z, g_cos.z, g_sin.z))
        f = plus_square(plus_square(f, 1.0 / (a * a), a_u), 1.0 / (sin_alpha * sin_alpha), v_sin)
        third = find_zero(f, placement)
        out.note_gap(slope_at(f, polar(third)), 0.05 * mean_square)  # 0 where two zeros merge
        return third
