"""An arm's joint axes at q = 0: what the solvers know of its shape."""

from math import copysign
from typing import Annotated, final

from capax_kinematics.kernels.forward import MAX_JOINTS, Kinematics
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    cross,
    direction_in,
    dot,
    frame_on,
    length,
    minus,
    perpendicular_part,
    plus,
    scaled,
    unit_perpendicular,
)


@kernel
def distance_to_axis(point: Vec, axis: Frame) -> float:
    """Return how far a point is from the line along a frame's z."""
    return length(perpendicular_part(minus(point, axis.origin), axis.z))


@kernel
def are_coaxial(axis: Frame, other: Frame) -> bool:
    """Tell whether two axes are one line, but for what a URDF's rounded numbers leave."""
    return length(cross(axis.z, other.z)) + distance_to_axis(other.origin, axis) < 1e-4


@kernel
def nearest_point(axis: Frame, other: Frame) -> Vec:
    """Return the point of one axis nearest to another, or its origin if they are parallel."""
    slant = perpendicular_part(axis.z, other.z)
    if length(slant) < 0.05:
        return axis.origin
    travel = dot(minus(other.origin, axis.origin), slant) / dot(slant, slant)
    return plus(axis.origin, scaled(axis.z, travel))


@final
class Axes:
    """The axes, and what "pitch" and "roll" mean on this arm."""

    n: int
    arm: Kinematics
    #: Frames whose z is each joint's own axis, in base_link.
    axis: Annotated[list[Frame], MAX_JOINTS]
    #: The same for all the chain's axes, followers included.
    every_axis: Annotated[list[Frame], MAX_JOINTS]
    tool: Frame
    #: The length of the path from axis to axis and on to the tool. Only a slide reaches further.
    size: float
    #: The base plane: pitch is an elevation toward its z, and "outward" leads from its origin.
    ground: Frame
    #: The arm bends in one vertical plane, and has no joint left to aim out of it.
    flat: bool
    #: The last joint spins the tool about the approach.
    rolls: bool
    #: That spin leaves the tool's origin where it is.
    centred: bool
    #: In tool0: z is the approach, and y is as near to the last axis as it can be.
    approach: Frame

    def __init__(self, arm: Kinematics) -> None:
        """Measure the arm."""
        self.arm, self.n = arm, arm.n
        n, end = arm.n, arm.axis_count - 1
        self.axis, self.every_axis = [arm.fixed[0]] * MAX_JOINTS, [arm.fixed[0]] * MAX_JOINTS
        self.tool, self.size = arm.fixed[0], 0.0
        for i in range(arm.axis_count):
            self.every_axis[i] = self.tool
            self.tool = arm.next_frame(self.tool, i, 0.0)
            self.size += length(arm.fixed[i + 1].origin)
        for i in range(n):
            self.axis[i] = self.every_axis[arm.own_axis[i]]

        first, last, earlier = self.axis[0], self.every_axis[end], max(end - 1, 0)
        while earlier > 0 and self.follows(earlier) and are_coaxial(self.every_axis[earlier], last):
            earlier -= 1
        before = self.every_axis[earlier]
        shoulder = n > 1 and not arm.slides[0] and not arm.slides[1]
        shoulder = shoulder and abs(dot(first.z, self.axis[1].z)) < 0.3
        eccentricity = distance_to_axis(self.tool.origin, last)
        crossed = length(cross(last.z, before.z)) > 0.05
        scara = any([arm.slides[i] for i in range(n)])  # noqa: C419 (Cython has no closures here)
        spins = not arm.slides[n - 1] and arm.own_axis[n - 1] == end and not self.leads(n - 1)
        self.rolls = spins and (
            (crossed and n > 2) or (not shoulder and (scara or eccentricity < 1e-9))
        )
        self.centred = self.rolls and eccentricity < 1e-12
        self.flat = shoulder and n - self.rolls <= 4

        up = Vec(0.0, 0.0, 1.0)
        if self.flat and length(cross(first.z, up)) > 0.02:
            up = scaled(first.z, copysign(1.0, first.z.z))
        self.ground = frame_on(first.origin, up, Vec(0.0, 1.0, 0.0))

        if self.rolls or arm.axis_slides[end]:
            ahead = dot(minus(self.tool.origin, nearest_point(last, before)), last.z)
            if abs(ahead) < 1e-3 or not crossed:
                ahead = dot(self.tool.z, last.z)
            forward = scaled(last.z, copysign(1.0, ahead))
        else:
            hand = minus(self.tool.origin, last.origin) if eccentricity > 1e-9 else self.tool.x
            forward = unit_perpendicular(hand, last.z)
        self.approach = frame_on(
            Vec(0.0, 0.0, 0.0), direction_in(self.tool, forward), direction_in(self.tool, last.z)
        )

    @kernel
    def follows(self, axis: int) -> bool:
        """Tell whether one of the chain's axes is a follower."""
        return self.arm.own_axis[self.arm.leader[axis]] != axis

    @kernel
    def leads(self, joint: int) -> bool:
        """Tell whether any axis follows a joint."""
        for axis in range(self.arm.axis_count):
            if self.arm.leader[axis] == joint and self.follows(axis):
                return True
        return False
