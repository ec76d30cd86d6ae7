"""Damped least squares within the limits (Levenberg-Marquardt), from one starting point."""

from math import atan2, floor, isfinite, pi, sqrt
from typing import Annotated, Final, final

from capax_kinematics.ik.problem import POSE, POSITION, TURN, Goal
from capax_kinematics.ik.search.normal_equations import NormalEquations
from capax_kinematics.kernels.forward import MAX_JOINTS, copy_values, read_column, write_column
from capax_kinematics.kernels.primitives import Floats, kernel
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    across,
    cross,
    direction_from,
    dot,
    length,
    minus,
    plus,
    scaled,
    unit_across,
)

#: An exact solution misses by no more than this, in metres and in radians. Users are told 1e-9.
EXACT: Final = 5e-10
#: Beyond this many metres or radians, a double cannot hold a solution that exactly.
LARGEST: Final = 1e6


@kernel
def rotation_vector(sine: Vec, cosine: float, normal: Vec) -> Vec:
    """Return angle * axis from sin(angle) * axis. At half a turn, pick an axis across `normal`."""
    size = length(sine)
    if size < 1e-9:
        return sine if cosine > 0.0 else scaled(unit_across(sine, normal), pi)
    return scaled(sine, atan2(size, cosine) / size)


@final
class Descent:
    """Moves `q` downhill on the cost |weight * position error|^2 + |rotation error|^2."""

    goal: Goal
    n: int
    q: Annotated[list[float], MAX_JOINTS]
    weight: float
    #: At `q`, in metres and radians.
    position_error: float
    rotation_error: float

    equations: NormalEquations

    _offset: Vec
    _rotation: Vec
    _jacobian: Annotated[list[float], 6 * MAX_JOINTS]
    _trial: Annotated[list[float], MAX_JOINTS]
    _best: Annotated[list[float], MAX_JOINTS]

    def __init__(self, goal: Goal) -> None:
        """Make room."""
        self.goal, self.n = goal, goal.arm.n
        self.equations = NormalEquations(self.n)
        self.q, self._trial, self._best = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self._jacobian = [0.0] * (6 * MAX_JOINTS)

    @kernel
    def start_at(self, q: Floats) -> None:
        """Start from a configuration, brought within the limits."""
        for i in range(self.n):
            self.q[i] = self.goal.admit(i, q[i])
        self.weight = 3.0 / max(self.goal.axes.size, 0.3)

    @kernel
    def restart(self, attempt: int) -> None:
        """Start from the seed on attempt 0, and then from points spread evenly over the limits."""
        self.start_at(self.goal.anchor)
        if attempt == 0:
            return
        keeps_roll: bool = self.goal.kind != POSE and self.goal.axes.centred
        for i in range(self.n - 1 if keeps_roll else self.n):
            span = 2 * max(self.goal.axes.size, 1.0) if self.goal.arm.slides[i] else TURN
            low, high = self.goal.lower[i], self.goal.upper[i]
            if not isfinite(high - low) or self.goal.unbounded(i):
                low, high = self.q[i] - span / 2, self.q[i] + span / 2
            share = 0.5 + attempt * sqrt(i * i + i + 41.0)  # roots of primes never fall in step
            value = low + (share - floor(share)) * (high - low)
            self.q[i] = self.goal.admit(i, value)

    @kernel
    def exact(self) -> bool:
        """Tell whether `q` solves the goal."""
        return max(self.position_error, self.rotation_error) <= EXACT

    @kernel
    def acceptable(self) -> bool:
        """Tell whether `q` is within the goal's tolerances."""
        return (
            self.position_error <= self.goal.position_tolerance
            and self.rotation_error <= self.goal.orientation_tolerance
        )

    @kernel
    def solve(self, patience: int) -> bool:
        """Descend to a solution, or failing that to a point within the tolerances."""
        metres, radians = self.goal.position_tolerance, self.goal.orientation_tolerance
        cost = self.descend(patience)
        if cost < 1e-5 and not self.exact():
            cost = self._leap(cost)
        for attempt in range(8):
            if (
                self.acceptable()
                or cost > self.weight * self.weight * metres * metres + radians * radians
            ):
                break
            # One error is too large and the other has room: trade them.
            ratio = (self.position_error * radians) / (self.rotation_error * metres + 1e-300)
            self.weight = (
                self.weight * sqrt(min(max(ratio, 0.01), 100.0)) if attempt else radians / metres
            )
            cost = self.descend(patience)
        return self.acceptable()

    @kernel
    def descend(self, patience: int) -> float:
        """Take steps until `patience` of them have been of little use. Return the cost."""
        cost = self.measure(self.q)
        self._adopt(self.q)
        damping = 0.05
        while patience >= 0 and max(self.position_error, self.rotation_error) > 1e-13:
            self._propose(damping * cost, LARGEST)
            reached = self.measure(self._trial)
            if reached > 0.7 * cost:
                patience -= 1
            if reached < cost:
                self._adopt(self._trial)
                if cost - reached < 1e-12 * cost:
                    return reached
                cost, damping = reached, max(damping / 4, 1e-9)
            elif self.exact() or reached == cost:
                break
            else:
                damping = max(damping * 8, 0.05)
        return cost

    @kernel
    def _leap(self, cost: float) -> float:
        """Follow a curved valley, along which damped steps only creep, and return the cost.

        An undamped step leaves the valley's floor, and a short descent returns to it further on.
        """
        copy_values(self.q, self._best, self.n)
        stride = 0.5
        for _ in range(16):
            self._propose(0.0, stride)
            copy_values(self._trial, self.q, self.n)
            reached = self.descend(1)
            if abs(reached - cost) < 1e-4 * cost or self.exact():
                return reached
            if reached < cost:
                cost = reached
                copy_values(self.q, self._best, self.n)
            else:
                stride /= 3
                self.measure(self._best)
                self._adopt(self._best)
        return cost

    @kernel
    def measure(self, q: Floats) -> float:
        """Return the cost at `q`."""
        tool = self.goal.arm.linearise(q, self._jacobian)
        self._offset = minus(self.goal.frame.origin, tool.origin)
        self._rotation = (
            self._pose_error(tool) if self.goal.kind == POSE else self._aim_error(tool, q)
        )
        squared = dot(self._offset, self._offset)
        return self.weight * self.weight * squared + dot(self._rotation, self._rotation)

    @kernel
    def _pose_error(self, tool: Frame) -> Vec:
        goal = self.goal.frame
        sine = plus(plus(cross(tool.x, goal.x), cross(tool.y, goal.y)), cross(tool.z, goal.z))
        trace = dot(tool.x, goal.x) + dot(tool.y, goal.y) + dot(tool.z, goal.z)
        return rotation_vector(scaled(sine, 0.5), (trace - 1.0) / 2, tool.x)

    @kernel
    def _aim_error(self, tool: Frame, q: Floats) -> Vec:
        """Return the error in pitch, and keep in the Jacobian only the turns that change it."""
        error = none = Vec(0.0, 0.0, 0.0)
        if self.goal.kind == POSITION:
            for i in range(self.n):
                write_column(self._jacobian, self.n, i, 3, none)
            return error
        approach = direction_from(tool, self.goal.axes.approach.z)
        wanted = self.goal.wanted_approach(q, approach)
        up = self.goal.axes.ground.z
        hinge = cross(self.goal.outward(self.goal.frame.origin, q, approach), up)
        for i in range(self.n):
            spin = across(read_column(self._jacobian, self.n, i, 3), approach)
            if self.goal.axes.flat:
                spin = scaled(hinge, dot(spin, hinge))
            write_column(self._jacobian, self.n, i, 3, spin)
        if self.goal.axes.flat:
            return scaled(hinge, atan2(dot(cross(approach, wanted), hinge), dot(approach, wanted)))
        return rotation_vector(cross(approach, wanted), dot(approach, wanted), approach)

    @kernel
    def _adopt(self, q: Floats) -> None:
        """Move to the configuration that was last measured."""
        copy_values(q, self.q, self.n)
        self.position_error, self.rotation_error = length(self._offset), length(self._rotation)
        self.equations.build(self._jacobian, self.weight, self._offset, self._rotation)

    @kernel
    def _propose(self, damping: float, stride: float) -> None:
        """Step from `q` to `_trial`, by `stride` at most. A joint that presses on a limit stays."""
        for i in range(self.n):
            self.equations.pinned[i] = self._blocked(i, self.equations.gradient[i])
        # With joints to spare, too little damping would let rounding errors move them.
        damping += 1e-12 if self.n > 6 else 1e-15
        changed: bool = True
        longest = stride
        while changed:
            self.equations.solve(damping)
            changed, longest = False, stride
            for i in range(self.n):
                longest = max(longest, abs(self.equations.step[i]))
                if not self.equations.pinned[i] and self._blocked(i, self.equations.step[i]):
                    self.equations.pinned[i] = changed = True
        for i in range(self.n):
            self._trial[i] = self.goal.admit(
                i, self.q[i] + self.equations.step[i] * stride / longest
            )

    @kernel
    def _blocked(self, joint: int, push: float) -> bool:
        limit = self.goal.upper[joint] if push > 0.0 else self.goal.lower[joint]
        return self.q[joint] == limit and not self.goal.unbounded(joint)
