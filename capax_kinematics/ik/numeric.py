"""Damped least squares within the limits (Levenberg-Marquardt), from one starting point."""

from math import atan2, floor, isfinite, pi, sqrt
from typing import Annotated, Final, final

from capax_kinematics.ik.goal import POSE, POSITION, TURN, Goal
from capax_kinematics.kernels.forward import MAX_JOINTS, read_column, write_column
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

    _offset: Vec
    _rotation: Vec
    _jacobian: Annotated[list[float], 6 * MAX_JOINTS]
    _normal: Annotated[list[float], MAX_JOINTS * MAX_JOINTS]
    _factor: Annotated[list[float], MAX_JOINTS * MAX_JOINTS]
    _gradient: Annotated[list[float], MAX_JOINTS]
    _step: Annotated[list[float], MAX_JOINTS]
    _trial: Annotated[list[float], MAX_JOINTS]
    _pinned: Annotated[list[bool], MAX_JOINTS]

    def __init__(self, goal: Goal) -> None:
        """Make room."""
        self.goal, self.n = goal, goal.arm.n
        self.q, self._trial = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self._gradient, self._step = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self._jacobian = [0.0] * (6 * MAX_JOINTS)
        self._normal = [0.0] * (MAX_JOINTS * MAX_JOINTS)
        self._factor = [0.0] * (MAX_JOINTS * MAX_JOINTS)
        self._pinned = [False] * MAX_JOINTS

    @kernel
    def start_at(self, q: Floats) -> None:
        """Start from a configuration, brought within the limits."""
        for i in range(self.n):
            self.q[i] = self.goal.clamp(i, self.goal.unwind(i, q[i]))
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
            self.q[i] = self.goal.clamp(i, self.goal.unwind(i, value))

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
        for attempt in range(8):
            cost = self.descend(patience)
            if self.acceptable() or cost > self.weight * self.weight * metres * metres + radians * radians:
                break
            # One error is too large and the other has room: trade them.
            ratio = (self.position_error * radians) / (self.rotation_error * metres + 1e-300)
            self.weight = self.weight * sqrt(min(max(ratio, 0.01), 100.0)) if attempt else radians / metres
        return self.acceptable()

    @kernel
    def descend(self, patience: int) -> float:
        """Take steps until `patience` of them have been of little use. Return the cost."""
        cost = self.measure(self.q)
        self._keep()
        damping = 0.05
        while patience >= 0 and max(self.position_error, self.rotation_error) > 1e-13:
            self._propose(damping * cost + 1e-15)
            reached = self.measure(self._trial)
            if reached > 0.7 * cost:
                patience -= 1
            if reached < cost:
                for i in range(self.n):
                    self.q[i] = self._trial[i]
                self._keep()
                if cost - reached < 1e-12 * cost:
                    return reached
                cost, damping = reached, max(damping / 4, 1e-9)
            elif self.exact() or reached == cost:
                break
            else:
                damping = max(damping * 8, 0.05)
        return cost

    @kernel
    def measure(self, q: Floats) -> float:
        """Return the cost at `q`."""
        tool = self.goal.arm.linearise(q, self._jacobian)
        self._offset = minus(self.goal.frame.origin, tool.origin)
        self._rotation = self._pose_error(tool) if self.goal.kind == POSE else self._aim_error(tool, q)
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
    def _keep(self) -> None:
        """Adopt what was last measured: its errors, J'J and J'e."""
        n, square = self.n, self.weight * self.weight
        self.position_error, self.rotation_error = length(self._offset), length(self._rotation)
        for i in range(n):
            linear = scaled(read_column(self._jacobian, n, i, 0), square)
            angular = read_column(self._jacobian, n, i, 3)
            self._gradient[i] = dot(linear, self._offset) + dot(angular, self._rotation)
            for j in range(i + 1):
                self._normal[i * n + j] = dot(linear, read_column(self._jacobian, n, j, 0)) + dot(
                    angular, read_column(self._jacobian, n, j, 3)
                )

    @kernel
    def _propose(self, damping: float) -> None:
        """Step from `q` to `_trial`. A joint that presses on its limit is pinned there."""
        for i in range(self.n):
            self._pinned[i] = self._blocked(i, self._gradient[i])
        changed = True
        while changed:
            self._solve_step(damping)
            changed = False
            for i in range(self.n):
                if not self._pinned[i] and self._blocked(i, self._step[i]):
                    self._pinned[i] = changed = True
        for i in range(self.n):
            self._trial[i] = self.goal.clamp(i, self.goal.unwind(i, self.q[i] + self._step[i]))

    @kernel
    def _blocked(self, joint: int, push: float) -> bool:
        limit = self.goal.upper[joint] if push > 0.0 else self.goal.lower[joint]
        return self.q[joint] == limit and not self.goal.unbounded(joint)

    @kernel
    def _solve_step(self, damping: float) -> None:
        """Solve (J'J + damping I) step = J'e for the joints that are not pinned, by Cholesky."""
        n = self.n
        for i in range(n):
            for j in range(i + 1):
                total = self._normal[i * n + j]
                for k in range(j):
                    total -= self._factor[i * n + k] * self._factor[j * n + k]
                if self._pinned[i]:
                    self._factor[i * n + j] = 0.0
                elif j < i:
                    self._factor[i * n + j] = total * self._factor[j * n + j]
                else:  # the diagonal is stored inverted
                    self._factor[i * n + i] = 1.0 / sqrt(max(total, 0.0) + damping)
            total = self._gradient[i]
            for k in range(i):
                total -= self._factor[i * n + k] * self._step[k]
            self._step[i] = total * self._factor[i * n + i]
        for i in range(n - 1, -1, -1):
            total = self._step[i]
            for k in range(i + 1, n):
                total -= self._factor[k * n + i] * self._step[k]
            self._step[i] = total * self._factor[i * n + i]
