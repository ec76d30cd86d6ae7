"""Any family's arm whose joints are coupled: a rod or a belt adds one joint's turn to a later one.

Each follower lies on some joint's own axis, so the arm has the shape of one with no follower. The
turn about that axis is then

    theta[j] = q[j] + sum over i < j of gearing[j][i] q[i]

The plain family gives theta, and q follows from the base outward. The gearing must be of whole
numbers, so that theta, which is known but for whole turns, gives q but for whole turns.
"""

from math import copysign
from typing import Annotated, final

from capax_kinematics.ik.axes import Axes, are_coaxial, distance_to_axis
from capax_kinematics.ik.candidates import MAX_FAMILY_JOINTS, NOTHING, Candidates
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.problem import POSE, IKProblem
from capax_kinematics.kernels.forward import copy_values
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import Frame, cross, dot, length


@final
class Coupled(Family):
    """The branches of the plain family, under its name."""

    plain: Family
    gearing: Annotated[list[float], MAX_FAMILY_JOINTS * MAX_FAMILY_JOINTS]

    def __init__(self, axes: Axes, plain: Family) -> None:
        """Take a family that has measured the joints' own axes, and measure the followers."""
        Family.__init__(self, plain.name, plain.branch_count, plain.solves_positions)
        self.plain, self.misfit, self.sees_limits = plain, plain.misfit, False
        self.gearing = [0.0] * (MAX_FAMILY_JOINTS * MAX_FAMILY_JOINTS)
        arm = axes.arm
        for axis in range(arm.axis_count):
            if axes.follows(axis):
                host = _host_of(axes, axis, 1)
                host = _host_of(axes, axis, -1) if host == NOTHING else host
                leader = arm.leader[axis]
                self.require(host > leader and arm.periodic[leader] and not arm.slides[host])
                if host > leader:
                    own, follower = axes.axis[host], axes.every_axis[axis]
                    self.expect_no_skew(length(cross(own.z, follower.z)))
                    self.expect_no_gap(distance_to_axis(follower.origin, own))
                    sign = copysign(1.0, dot(own.z, follower.z))
                    self.gearing[host * MAX_FAMILY_JOINTS + leader] += sign * arm.factor[axis]

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:
        """Give the plain family its hints as theta, and turn its branches into q."""
        n = problem.arm.n
        hint: Annotated[list[float], MAX_FAMILY_JOINTS] = [0.0] * MAX_FAMILY_JOINTS
        copy_values(out.hint, hint, n)
        for j in range(n):
            for i in range(j):
                out.hint[j] += self.gearing[j * MAX_FAMILY_JOINTS + i] * hint[i]
        self.plain.branches(problem, pose, out)
        copy_values(hint, out.hint, n)
        for slot in range(self.branch_count):
            for j in range(n):
                value = out.value(slot, j)
                for i in range(j):
                    value -= self.gearing[j * MAX_FAMILY_JOINTS + i] * out.value(slot, i)
                out.put(slot, j, value)
            if problem.kind != POSE and problem.axes.centred:  # The roll is free to stay.
                out.put(slot, n - 1, hint[n - 1])


@kernel
def _host_of(axes: Axes, follower: int, step: int) -> int:
    """Return the nearest joint, toward the tool (1) or the base (-1), on a follower's line."""
    axis = follower + step
    while 0 <= axis < axes.arm.axis_count:
        if not are_coaxial(axes.every_axis[follower], axes.every_axis[axis]):
            break
        if not axes.follows(axis):
            return axes.arm.leader[axis]
        axis += step
    return NOTHING
