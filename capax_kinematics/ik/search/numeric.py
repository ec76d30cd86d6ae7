"""Damped least squares within the limits (Levenberg-Marquardt), from one starting point.

The error e is the tool's offset from the goal, times `weight`, above its rotation vector to the
goal. With J the Jacobian, weighted alike, and cost = |e|^2, each step solves

    (J'J + damping cost I) step = J'e

A step that lowers the cost is taken, and the damping falls. Otherwise the damping rises, which
shortens the next try. As the cost nears 0 this becomes Newton's method. A joint that presses on a
limit is left out of the step.
"""

from math import atan2, floor, isfinite, pi, sqrt
from typing import Annotated, Final, final

from capax_kinematics.ik.problem import POSE, POSE_FREEDOMS, POSITION, TURN, IKProblem
from capax_kinematics.ik.search.normal_equations import NormalEquations
from capax_kinematics.kernels.forward import (
    ANGULAR_ROWS,
    MAX_JOINTS,
    copy_values,
    read_column,
    write_column,
)
from capax_kinematics.kernels.primitives import Floats, kernel
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    cross,
    direction_from,
    dot,
    length,
    minus,
    perpendicular_part,
    plus,
    scaled,
    unit_perpendicular,
)

#: An exact solution misses by no more than this, in metres and in radians. Users are told 1e-9.
EXACT: Final = 5e-10
#: Beyond this many metres or radians, a double cannot hold a solution that exactly.
LARGEST: Final = 1e6

# "By trial" marks a value that has no derivation: it passes the tests, and others near it may too.

#: Below this sine an angle equals its sine in doubles, or else is a half turn with no clear axis.
NEGLIGIBLE_SINE: Final = 1e-9
#: Added to a divisor that may be 0. It changes no other.
TINY_DIVISOR: Final = 1e-300

#: An offset of the arm's size costs as much as this many radians: about the worst rotation error.
RADIANS_PER_SIZE: Final = 3.0
#: The least size for that purpose, in metres, since an arm of slides can have none. By trial.
LEAST_WEIGHTED_SIZE: Final = 0.3

#: A slide with no limits starts within the arm's size of the seed, or this many metres. By trial.
LEAST_SLIDE_RANGE: Final = 1.0
#: i^2 + i + 41 is prime for i < 40 (Euler). The multiples of the roots of distinct primes, less
#: their whole parts, fill a box evenly and never repeat: a Kronecker sequence.
EULER_PRIME: Final = 41.0

# The damping, as a multiple of the cost. All by trial.
FIRST_DAMPING: Final = 0.05  # and the least after a failed step
LEAST_DAMPING: Final = 1e-9
DAMPING_FALL: Final = 4
DAMPING_RISE: Final = 8
#: Always added to J'J, whose entries are about 1. A few roundings keep it invertible.
REGULARISATION: Final = 1e-15
#: With joints to spare J'J is always singular, and less than this lets rounding errors move them.
REDUNDANT_REGULARISATION: Final = 1e-12

# When a descent ends.
#: The error is down to some hundred roundings, and further steps would only follow noise.
CONVERGED_ERROR: Final = 1e-13
#: A step that leaves more than this share of the cost is poor, and uses up patience. By trial.
POOR_STEP: Final = 0.7
#: A step that gains less than this share of the cost is at a local minimum. By trial.
STALLED_GAIN: Final = 1e-12

# Undamped steps along a valley of the cost. All by trial.
#: A descent that ends below this cost, some milliradians from the goal, may be in a valley.
VALLEY_COST: Final = 1e-5
VALLEY_STEPS: Final = 16
#: The most that a joint moves in one, in radians or metres, and its divisor after a failure.
VALLEY_LONGEST_STEP: Final = 0.5
VALLEY_STEP_FALL: Final = 3
#: The poor steps that the descent after each may take.
VALLEY_RETURN_PATIENCE: Final = 1
#: A change of less than this share of the cost means that the valley's lowest point is found.
VALLEY_LEVEL: Final = 1e-4

# Trading one error for the other, to bring both within their tolerances. All by trial.
REWEIGHTINGS: Final = 8
#: The ratio of the errors counts up to this either way, so the weight changes tenfold at most.
LARGEST_IMBALANCE: Final = 100.0


@kernel
def rotation_vector(sine: Vec, cosine: float, normal: Vec) -> Vec:
    """Return angle * axis from sin(angle) * axis. At half a turn, pick an axis across `normal`."""
    size = length(sine)
    if size < NEGLIGIBLE_SINE:
        return sine if cosine > 0.0 else scaled(unit_perpendicular(sine, normal), pi)
    return scaled(sine, atan2(size, cosine) / size)


@final
class Descent:
    """Moves `q` downhill on the cost |weight * position error|^2 + |rotation error|^2."""

    problem: IKProblem
    n: int
    q: Annotated[list[float], MAX_JOINTS]
    weight: float
    #: At `q`, in metres and radians.
    position_error: float
    rotation_error: float

    equations: NormalEquations

    _offset: Vec
    _rotation: Vec
    _jacobian: Annotated[list[float], POSE_FREEDOMS * MAX_JOINTS]
    _trial: Annotated[list[float], MAX_JOINTS]
    _best: Annotated[list[float], MAX_JOINTS]

    def __init__(self, problem: IKProblem) -> None:
        self.problem, self.n = problem, problem.arm.n
        self.equations = NormalEquations(self.n)
        self.q, self._trial, self._best = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self._jacobian = [0.0] * (POSE_FREEDOMS * MAX_JOINTS)

    @kernel
    def start_at(self, q: Floats) -> None:
        """Start from a configuration, brought within the limits."""
        for i in range(self.n):
            self.q[i] = self.problem.wrap_and_clamp(i, q[i])
        self.weight = RADIANS_PER_SIZE / max(self.problem.axes.size, LEAST_WEIGHTED_SIZE)

    @kernel
    def restart(self, attempt: int) -> None:
        """Start from the seed on attempt 0, and then from points spread evenly over the limits."""
        self.start_at(self.problem.clamped_seed)
        if attempt == 0:
            return
        keeps_roll: bool = self.problem.kind != POSE and self.problem.axes.centred
        slide_span = 2 * max(self.problem.axes.size, LEAST_SLIDE_RANGE)
        for i in range(self.n - 1 if keeps_roll else self.n):
            span = slide_span if self.problem.arm.slides[i] else TURN
            low, high = self.problem.lower[i], self.problem.upper[i]
            if not isfinite(high - low) or self.problem.unbounded(i):
                low, high = self.q[i] - span / 2, self.q[i] + span / 2
            share = 0.5 + attempt * sqrt(i * i + i + EULER_PRIME)  # from the middle on
            value = low + (share - floor(share)) * (high - low)
            self.q[i] = self.problem.wrap_and_clamp(i, value)

    @kernel
    def exact(self) -> bool:
        """Tell whether `q` solves the goal."""
        return max(self.position_error, self.rotation_error) <= EXACT

    @kernel
    def acceptable(self) -> bool:
        """Tell whether `q` is within the goal's tolerances."""
        return (
            self.position_error <= self.problem.position_tolerance
            and self.rotation_error <= self.problem.orientation_tolerance
        )

    @kernel
    def solve(self, patience: int) -> bool:
        """Descend to a solution, or failing that to a point within the tolerances."""
        metres, radians = self.problem.position_tolerance, self.problem.orientation_tolerance
        cost = self.descend(patience)
        if cost < VALLEY_COST and not self.exact():
            cost = self._follow_valley(cost)
        for attempt in range(REWEIGHTINGS):
            if (
                self.acceptable()
                or cost > self.weight * self.weight * metres * metres + radians * radians
            ):
                break
            # One error is too large and the other has room: trade them.
            ratio = (self.position_error * radians) / (self.rotation_error * metres + TINY_DIVISOR)
            ratio = min(max(ratio, 1 / LARGEST_IMBALANCE), LARGEST_IMBALANCE)
            self.weight = self.weight * sqrt(ratio) if attempt else radians / metres
            cost = self.descend(patience)
        return self.acceptable()

    @kernel
    def descend(self, patience: int) -> float:
        """Take steps until `patience` of them have been of little use. Return the cost."""
        cost = self.measure(self.q)
        self._adopt(self.q)
        damping = FIRST_DAMPING
        while patience >= 0 and max(self.position_error, self.rotation_error) > CONVERGED_ERROR:
            self._propose(damping * cost, LARGEST)
            reached = self.measure(self._trial)
            if reached > POOR_STEP * cost:
                patience -= 1
            if reached < cost:
                self._adopt(self._trial)
                if cost - reached < STALLED_GAIN * cost:
                    return reached
                cost, damping = reached, max(damping / DAMPING_FALL, LEAST_DAMPING)
            elif self.exact() or reached == cost:
                break
            else:
                damping = max(damping * DAMPING_RISE, FIRST_DAMPING)
        return cost

    @kernel
    def _follow_valley(self, cost: float) -> float:
        """Follow a curved valley, along which damped steps only creep, and return the cost.

        An undamped step leaves the valley's floor, and a short descent returns to it further on.
        """
        copy_values(self.q, self._best, self.n)
        stride = VALLEY_LONGEST_STEP
        for _ in range(VALLEY_STEPS):
            self._propose(0.0, stride)
            copy_values(self._trial, self.q, self.n)
            reached = self.descend(VALLEY_RETURN_PATIENCE)
            if abs(reached - cost) < VALLEY_LEVEL * cost or self.exact():
                return reached
            if reached < cost:
                cost = reached
                copy_values(self.q, self._best, self.n)
            else:
                stride /= VALLEY_STEP_FALL
                self.measure(self._best)
                self._adopt(self._best)
        return cost

    @kernel
    def measure(self, q: Floats) -> float:
        """Return the cost at `q`."""
        tool = self.problem.arm.linearise(q, self._jacobian)
        self._offset = minus(self.problem.target.origin, tool.origin)
        self._rotation = (
            self._pose_error(tool) if self.problem.kind == POSE else self._aim_error(tool, q)
        )
        squared = dot(self._offset, self._offset)
        return self.weight * self.weight * squared + dot(self._rotation, self._rotation)

    @kernel
    def _pose_error(self, tool: Frame) -> Vec:
        wanted = self.problem.target
        sine = plus(plus(cross(tool.x, wanted.x), cross(tool.y, wanted.y)), cross(tool.z, wanted.z))
        trace = dot(tool.x, wanted.x) + dot(tool.y, wanted.y) + dot(tool.z, wanted.z)
        return rotation_vector(scaled(sine, 0.5), (trace - 1.0) / 2, tool.x)

    @kernel
    def _aim_error(self, tool: Frame, q: Floats) -> Vec:
        """Return the error in pitch, and keep in the Jacobian only the turns that change it."""
        error = none = Vec(0.0, 0.0, 0.0)
        if self.problem.kind == POSITION:
            for i in range(self.n):
                write_column(self._jacobian, self.n, i, ANGULAR_ROWS, none)
            return error
        approach = direction_from(tool, self.problem.axes.approach.z)
        wanted = self.problem.wanted_approach(q, approach)
        up = self.problem.axes.ground.z
        pitch_axis = cross(self.problem.outward(self.problem.target.origin, q, approach), up)
        for i in range(self.n):
            spin = perpendicular_part(
                read_column(self._jacobian, self.n, i, ANGULAR_ROWS), approach
            )
            if self.problem.axes.flat:
                spin = scaled(pitch_axis, dot(spin, pitch_axis))
            write_column(self._jacobian, self.n, i, ANGULAR_ROWS, spin)
        if self.problem.axes.flat:
            return scaled(
                pitch_axis, atan2(dot(cross(approach, wanted), pitch_axis), dot(approach, wanted))
            )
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
        damping += REDUNDANT_REGULARISATION if self.n > POSE_FREEDOMS else REGULARISATION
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
            self._trial[i] = self.problem.wrap_and_clamp(
                i, self.q[i] + self.equations.step[i] * stride / longest
            )

    @kernel
    def _blocked(self, joint: int, push: float) -> bool:
        limit = self.problem.upper[joint] if push > 0.0 else self.problem.lower[joint]
        return self.q[joint] == limit and not self.problem.unbounded(joint)
