"""Any three turns carry a spherical wrist (Pieper's method), or the Stanford arm's turns and slide.

Axis 2 lies a distance `a` from axis 1, at a twist alpha. Let g(q3) be the wrist centre in a frame
on axis 2, and u + iv its x + iy once joint 2 has turned. Joint 1 changes neither the centre's
height z nor its distance R from the base, so

    a u = (R^2 - a^2 - |g|^2) / 2
    v sin(alpha) = z - g.z cos(alpha)
    u^2 + v^2 = g.x^2 + g.y^2

leave one equation in q3. It is a quartic, unless the axes meet (a = 0) or are parallel.
"""

from math import copysign, sqrt
from typing import Final, final

from capax_kinematics.ik.axes import Axes, distance_to_axis, nearest_point
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.families.spherical_wrist import SphericalWrist
from capax_kinematics.ik.fit import MAX_GAP
from capax_kinematics.ik.problem import Goal
from capax_kinematics.ik.subproblems.axis_turn import Swing, swing
from capax_kinematics.ik.subproblems.trig_polynomial import (
    Wave,
    plus_square,
    sinusoid,
    wave_at,
    wave_zero,
)
from capax_kinematics.kernels.plane import modulus, turn_between
from capax_kinematics.kernels.primitives import angle, kernel, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    across,
    blend,
    compose,
    cross,
    direction_in,
    dot,
    frame_on,
    inverted,
    length,
    minus,
    plus,
    point_from,
    point_in,
    scaled,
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
    #: g = hub + spoke cos(q3) + rim sin(q3), or hub + rim q3 for a slide.
    hub: Vec
    spoke: Vec
    rim: Vec
    #: The wrist's frame in the frame of axis 4.
    seat: Frame

    def __init__(self, axes: Axes, slides: bool) -> None:
        """Measure an arm whose third joint turns or slides."""
        Family.__init__(self, "spherical_wrist", 8, False)
        first, second, third = axes.axis[0], axes.axis[1], axes.axis[2]
        normal = cross(first.z, second.z)
        foot = nearest_point(first, second)
        offset = across(minus(nearest_point(second, first), foot), second.z)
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
        self.stand_on(axes, 0, cross(up, normal))
        self.mount_wrist(axes)
        origin = plus(foot, across(minus(second.origin, foot), second.z))
        shoulder = frame_on(origin, second.z, cross(second.z, self.base.x))
        self.shoulder = compose(self.from_base, shoulder)
        self.seat = compose(inverted(axes.axis[3]), compose(self.base, self.wrist.frame))

        centre, along = point_in(shoulder, self.centre_at_zero()), direction_in(shoulder, third.z)
        self.hub, self.spoke, self.rim = centre, Vec(0.0, 0.0, 0.0), along
        if not slides:
            self.spoke = across(minus(centre, point_in(shoulder, third.origin)), along)
            self.hub, self.rim = minus(centre, self.spoke), cross(along, self.spoke)
            # Joint 3 must change what joints 1 and 2 cannot.
            stretch = modulus(complex(dot(self.hub, self.spoke), dot(self.hub, self.rim)))
            lift = modulus(complex(self.spoke.z, self.rim.z))
            self.require(self.layout == PARALLEL or stretch + lift * (self.layout == SKEW) > 1e-5)
            self.require(self.layout != PARALLEL or lift > 1e-3)

    @kernel
    def branches(self, goal: Goal, pose: Frame, out: Candidates) -> None:
        """Fill slot 2 * placement + wrist."""
        hand = self.locate(pose)
        for placement in range(4):
            slot = 2 * placement
            self._place(hand.origin, placement, out)
            frame = goal.arm.fixed[0]
            for joint in range(3):
                frame = goal.arm.across_joint(frame, joint, out.value(slot, joint))
            self.orient(out, slot, compose(self.from_base, compose(frame, self.seat)), hand)

    @kernel
    def _place(self, centre: Vec, placement: int, out: Candidates) -> None:
        """Fill joints 1 to 3 and the error of one slot."""
        slot, side = 2 * placement, 1.0 - 2 * (placement % 2)
        a, sin_alpha, cos_alpha = self.shoulder.origin.x, self.shoulder.y.z, self.shoulder.z.z
        third = self._third_joint(centre, placement, out)
        turn = complex(0.0, third) if self.slides else polar(third)
        g = plus(self.hub, blend(self.spoke, turn.real, self.rim, turn.imag))
        arm = complex(g.x, g.y)
        a_u, sin_v = (dot(centre, centre) - a * a - dot(g, g)) / 2, centre.z - g.z * cos_alpha
        if self.layout == MEETING:
            second = swing(arm, sin_v / sin_alpha, side, out).turn.conjugate()
        elif self.layout == PARALLEL:
            second = swing(arm * complex(0.0, 1.0), a_u / a, side, out).turn.conjugate()
        else:
            second = turn_between(arm, complex(a_u / a, sin_v / sin_alpha))
        out.note_gap(modulus(arm), 1e-2)
        if modulus(arm) <= out.slack:
            second = polar(out.hint[1])
            out.release(slot, 1, 1)
        swung = arm * second
        reached = point_from(self.shoulder, Vec(swung.real, swung.imag, g.z))
        radius, level = complex(centre.x, centre.y), complex(reached.x, reached.y)
        base = self.face(centre, 0.0, 1.0, out)
        out.error[slot] = abs(modulus(radius) - modulus(level)) + abs(centre.z - reached.z)
        out.put(slot, 1, angle(second))
        out.put(slot, 2, third)
        heading = base.turn if base.free else turn_between(level, radius)
        self.share_base(out, slot, 1, Swing(heading, 0.0, base.free))

    @kernel
    def _third_joint(self, centre: Vec, placement: int, out: Candidates) -> float:
        hub, spoke, rim, side = self.hub, self.spoke, self.rim, 1.0 - 2 * (placement // 2)
        if self.slides:
            offset, distance = length(across(hub, rim)), length(centre)
            out.note_gap(distance - offset, 1e-3 + out.spread)
            gap = max(distance - offset, out.spread)
            return side * sqrt(gap * (distance + offset)) - dot(hub, rim)
        a, sin_alpha, cos_alpha = self.shoulder.origin.x, self.shoulder.y.z, self.shoulder.z.z
        mean_square = dot(hub, hub) + dot(spoke, spoke)
        a_u = sinusoid(
            (dot(centre, centre) - a * a - mean_square) / 2, -dot(hub, spoke), -dot(hub, rim)
        )
        sin_v = sinusoid(centre.z - hub.z * cos_alpha, -spoke.z * cos_alpha, -rim.z * cos_alpha)
        if self.layout != SKEW:
            f = a_u if self.layout == MEETING else sin_v
            size = modulus(f.once)
            return -angle(swing(f.once * complex(0.0, 1.0 / size), -f.mean / size, side, out).turn)
        f = sinusoid(-mean_square, -2 * dot(hub, spoke), -2 * dot(hub, rim))
        f = plus_square(f, 1.0, sinusoid(hub.z, spoke.z, rim.z))
        f = plus_square(plus_square(f, 1.0 / (a * a), a_u), 1.0 / (sin_alpha * sin_alpha), sin_v)
        third = wave_zero(f, placement)
        slope = wave_at(
            Wave(0.0, f.once * complex(0.0, 1.0), f.twice * complex(0.0, 2.0)), polar(third)
        )
        out.note_gap(slope, 0.05 * mean_square)
        return third
