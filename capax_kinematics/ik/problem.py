"""One problem for the solver: where the tool must go, within which limits, near which seed.

A goal is a POSE, a POSITION, or a position with a PITCH. With `up` the base's vertical and
`outward` the level direction from the base toward the target, a pitch asks for

    approach = cos(pitch) outward + sin(pitch) up
"""

from math import atan2, copysign, inf, pi
from typing import Annotated, Final, final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.kernels.forward import MAX_JOINTS, Kinematics
from capax_kinematics.kernels.plane import modulus, turn_between
from capax_kinematics.kernels.primitives import Floats, angle, inline, kernel, nearest_whole, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    compose,
    cross,
    direction_from,
    direction_in,
    dot,
    frame_on,
    inverted,
    length,
    minus,
    point_in,
    scaled,
    unit_perpendicular,
    weighted_sum,
)

# The kinds of goal.
POSE: Final = 0
POSITION: Final = 1
PITCH: Final = 2

TURN: Final = 2 * pi
#: A pose's degrees of freedom. Fewer axes miss most poses, and more have joints to spare.
POSE_FREEDOMS: Final = 6


@final
class IKProblem:
    """A goal, with the limits and the seed. One instance serves many calls in turn."""

    arm: Kinematics
    axes: Axes
    kind: int
    #: The pose. Only its origin counts unless the kind is POSE.
    target: Frame
    pitch: float
    position_tolerance: float
    orientation_tolerance: float
    lower: Annotated[list[float], MAX_JOINTS]
    upper: Annotated[list[float], MAX_JOINTS]
    seed: Annotated[list[float], MAX_JOINTS]
    #: The seed, brought within the limits.
    clamped_seed: Annotated[list[float], MAX_JOINTS]
    #: The middle of the one turn that holds a joint's allowed values nearest to the seed.
    _centre: Annotated[list[float], MAX_JOINTS]

    def __init__(self, arm: Kinematics, axes: Axes) -> None:
        self.arm, self.axes = arm, axes
        self.lower, self.upper = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self.seed, self.clamped_seed = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self._centre = [0.0] * MAX_JOINTS

    @kernel
    def start_from(self, seed: Floats, limits: bool) -> None:
        """Set the seed, and whether the joints' limits apply."""
        for i in range(self.arm.n):
            self.lower[i] = self.arm.lower[i] if limits else -inf
            self.upper[i] = self.arm.upper[i] if limits else inf
            self.seed[i] = seed[i]
            self.clamped_seed[i] = self.clamp(i, seed[i])
            if self.unbounded(i):
                self._centre[i] = min(max(seed[i], self.lower[i] + pi), self.upper[i] - pi)
            else:
                self._centre[i] = (self.lower[i] + self.upper[i]) / 2

    @kernel
    def lock(self, joint: int, value: float) -> None:
        """Allow a joint only this value."""
        self.lower[joint] = self.upper[joint] = self.clamped_seed[joint] = self._centre[joint] = (
            value
        )

    @kernel
    def clamp(self, joint: int, value: float) -> float:
        """Return the nearest value within a joint's limits."""
        return min(max(value, self.lower[joint]), self.upper[joint])

    @kernel
    def unbounded(self, joint: int) -> bool:
        """Tell whether a joint can take every angle."""
        return self.arm.periodic[joint] and self.upper[joint] - self.lower[joint] >= TURN

    @inline
    def wrap(self, joint: int, value: float) -> float:
        """Add whole turns to come within the limits and near the seed, or else near a limit."""
        if not self.arm.periodic[joint]:
            return value
        value -= TURN * nearest_whole((value - self._centre[joint]) * (1 / TURN))
        if abs(value - self._centre[joint]) > pi - 1e-11:  # both ends of the turn will do
            return self._centre[joint] + copysign(
                pi, self.clamped_seed[joint] - self._centre[joint]
            )
        return value

    @kernel
    def wrap_and_clamp(self, joint: int, value: float) -> float:
        """Return the allowed value nearest to this one, whole turns aside."""
        return self.clamp(joint, self.wrap(joint, value))

    @kernel
    def excess(self, joint: int, value: float) -> float:
        """Return by how much a value misses the joint's limits, on its best turn."""
        unwound = self.wrap(joint, value)
        return abs(unwound - self.clamp(joint, unwound))

    @kernel
    def outward(self, point: Vec, q: Floats, approach: Vec) -> Vec:
        """Return the level direction in which the pitch is 0, for a tool at `point`.

        Over the base itself, it is the side that `approach` leans to.
        """
        up = self.axes.ground.z
        radius = minus(point, self.axes.ground.origin)
        if self.axes.flat:
            level = unit_perpendicular(
                cross(up, self.arm.frame_before(self.arm.own_axis[1], q).z), up
            )
            side = dot(radius, level)
            return scaled(level, copysign(1.0, side if abs(side) > 1e-9 else dot(approach, level)))
        return unit_perpendicular(radius if length(cross(radius, up)) > 1e-9 else approach, up)

    @kernel
    def pitch_at(self, q: Floats) -> float:
        """Return the pitch of a configuration."""
        tool = self.arm.tool(q)
        approach = direction_from(tool, self.axes.approach.z)
        level = dot(approach, self.outward(tool.origin, q, approach))
        if not self.axes.flat:
            level = copysign(length(cross(approach, self.axes.ground.z)), level + 1e-12)
        return atan2(dot(approach, self.axes.ground.z), level)

    @kernel
    def wanted_approach(self, q: Floats, approach: Vec) -> Vec:
        """Return the direction that the pitch asks of an arm which is at `q`."""
        slope = polar(self.pitch)
        outward = self.outward(self.target.origin, q, scaled(approach, slope.real))
        return weighted_sum(outward, slope.real, self.axes.ground.z, slope.imag)

    @kernel
    def as_pose(self, tilt: float) -> Frame:
        """Complete a position goal with the seed's orientation, turned toward the target.

        The approach is the one that the pitch asks for, or else the seed's raised by `tilt`.
        """
        ground = self.axes.ground
        seed = compose(self.arm.tool(self.clamped_seed), self.axes.approach)
        approach = seed.z
        if self.kind == PITCH:
            approach = self.wanted_approach(self.clamped_seed, approach)
        else:
            start, end = point_in(ground, seed.origin), point_in(ground, self.target.origin)
            radius = complex(end.x, end.y)
            local = direction_in(ground, approach)
            level = complex(local.x, local.y)
            heading = turn_between(complex(start.x, start.y), level)
            if modulus(level) < 1e-9:
                heading = complex(1.0, 0.0)
            heading *= polar(angle(radius))
            slope = complex(modulus(level), local.z) * polar(tilt)
            aimed = Vec(heading.real * slope.real, heading.imag * slope.real, slope.imag)
            approach = direction_from(ground, aimed)
        aim = frame_on(self.target.origin, approach, seed.y)
        return compose(aim, inverted(self.axes.approach))
