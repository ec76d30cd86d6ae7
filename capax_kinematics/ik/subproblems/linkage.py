"""Two or three parallel joints: the plane linkage inside most arms.

At q = 0 the first joint is at `pivot`, link[0] and link[1] lead from joint to joint, and `tip`
leads from the last joint to the point to be placed. With t0, t1, t2 the links' turns since then,

    target = pivot + t0 link[0] + t1 link[1] + t2 tip

If t2 is given, this is the problem of two_links.py for the wrist, target - pivot - t2 tip. If one
joint is fixed instead, the links on either side of it act as one, which leaves two links again.
Each joint's value is the angle between its links, with sign = -1 for an axis that points down:

    sign[0] angle(t0),  sign[1] angle(t1 / t0),  sign[2] angle(t2 / t1)

With two joints, target = pivot + t0 link[0] + t1 tip, and only some targets allow a given t1.
"""

from collections.abc import Sequence
from math import copysign, inf
from typing import Annotated, NamedTuple, final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.fit import ShapeFit
from capax_kinematics.ik.problem import IKProblem
from capax_kinematics.ik.subproblems.two_links import LinkTurns, Triangle, solve_triangle, triangle
from capax_kinematics.kernels.plane import modulus, rotate_back, turn_between
from capax_kinematics.kernels.primitives import angle, inline, kernel, polar
from capax_kinematics.kernels.space import Frame, Vec, direction_in, point_in


class Posture(NamedTuple):
    """How three links are turned."""

    t0: complex
    t1: complex
    t2: complex
    error: float


@final
class Linkage:
    """Each method fills a slot, and the next one for the other elbow where there is one."""

    count: int
    #: The angles between the links are the joints' values, and no follower adds to them.
    is_direct: bool
    joint: Annotated[list[int], 3]
    sign: Annotated[list[float], 3]
    pivot: complex
    link: Annotated[list[complex], 2]
    last_pivot: complex

    def __init__(
        self, fit: ShapeFit, axes: Axes, joints: Sequence[int], plane: Frame, end: Vec
    ) -> None:
        """Measure the links in the plane through `end` that is parallel to the frame's x and y."""
        self.count, self.is_direct = len(joints), axes.arm.axis_count == axes.n
        self.joint, self.sign = [0] * 3, [1.0] * 3
        self.link = [complex(0.0, 0.0)] * 2
        for i in range(self.count):
            self.joint[i] = joints[i]
            axis = axes.axis[self.joint[i]]
            along, origin = direction_in(plane, axis.z), point_in(plane, axis.origin)
            fit.expect_no_skew(modulus(complex(along.x, along.y)))
            self.sign[i] = copysign(1.0, along.z)
            travel = (point_in(plane, end).z - origin.z) * self.sign[i]
            centre = complex(origin.x + travel * along.x, origin.y + travel * along.y)
            if i == 0:
                self.pivot = centre
            else:
                self.link[i - 1] = centre - self.last_pivot
                fit.require(modulus(self.link[i - 1]) > 1e-4)
            self.last_pivot = centre

    @inline
    def link_turns(self, shape: Triangle, elbow: int, out: Candidates) -> LinkTurns:
        """Solve a triangle that starts at the first joint."""
        return solve_triangle(shape, elbow, self.sign[0] * out.hint[self.joint[0]])

    @inline
    def put_two(self, out: Candidates, slot: int, turns: LinkTurns) -> None:
        """Fill a slot's first two joints and its error."""
        out.put(slot, self.joint[0], self.sign[0] * angle(turns.first))
        out.put(slot, self.joint[1], self.sign[1] * angle(rotate_back(turns.second, turns.first)))
        out.error[slot] = turns.error
        if turns.free:
            out.mark_free(slot, 1, self.joint[0])

    @inline
    def put_three(self, out: Candidates, slot: int, turns: LinkTurns, turn: complex) -> None:
        """Fill a slot whose third link has this turn."""
        self.put_two(out, slot, turns)
        out.put(slot, self.joint[2], self.sign[2] * angle(rotate_back(turn, turns.second)))

    @inline
    def place_with_turn(
        self, out: Candidates, slot: int, target: complex, point: complex, turn: complex
    ) -> None:
        """Bring a point of the last link (as it is at q = 0) to `target`, with that link's turn."""
        wrist = target - self.pivot - turn * (point - self.last_pivot)
        if self.count == 2:
            error = abs(modulus(wrist) - modulus(self.link[0]))
            first = turn_between(self.link[0], wrist)
            self.put_two(out, slot, LinkTurns(first, turn, error, False))
            return
        shape = triangle(wrist, self.link[0], self.link[1], out)
        for elbow in range(0 if out.rules_out(slot, 2, shape.error) else 2):
            turns = self.link_turns(shape, elbow, out)
            self.put_three(out, slot + elbow, turns, turn)

    @kernel
    def place_with_last_fixed(
        self, out: Candidates, slot: int, target: complex, point: complex
    ) -> None:
        """Bring a point of the last link to `target`, with the last joint fixed at its hint."""
        last = self.count - 1
        fixed = polar(self.sign[last] * out.hint[self.joint[last]])
        forearm = self.link[last - 1] + fixed * (point - self.last_pivot)
        if self.count == 2:
            turn = turn_between(forearm, target - self.pivot) * fixed
            self.place_with_turn(out, slot, target, point, turn)
            return
        shape = triangle(target - self.pivot, self.link[0], forearm, out)
        for elbow in range(2):
            turns = self.link_turns(shape, elbow, out)
            self.put_three(out, slot + elbow, turns, turns.second * fixed)

    @kernel
    def place_near_turn(
        self,
        problem: IKProblem,
        out: Candidates,
        slot: int,
        target: complex,
        point: complex,
        preferred: complex,
    ) -> None:
        """Bring a point of the last link to `target`, with its turn nearest to `preferred`."""
        tip = point - self.last_pivot
        if self.count == 3 and problem.lower[self.joint[2]] == problem.upper[self.joint[2]]:
            self.place_with_last_fixed(out, slot, target, point)
        elif self.count == 3:
            self.place_with_turn(out, slot, target, point, preferred)
            if min(self._miss(problem, out, slot), self._miss(problem, out, slot + 1)) > 0.0:
                self._place_at_a_boundary(problem, out, slot, target - self.pivot, tip, preferred)
        elif modulus(tip) < 1e-12:
            self.place_with_last_fixed(out, slot, target, point)
        else:
            shape = triangle(target - self.pivot, self.link[0], tip, out)
            for elbow in range(2):
                turns = self.link_turns(shape, elbow, out)
                self.put_two(out, slot + elbow, turns)

    @kernel
    def _place_at_a_boundary(
        self,
        problem: IKProblem,
        out: Candidates,
        slot: int,
        target: complex,
        tip: complex,
        preferred: complex,
    ) -> None:
        """Find the possible turn nearest to a preferred one that is impossible.

        It lies where the possible turns end: a joint is at a limit, or the elbow is straight or
        folded. Each of those eight cases fixes one joint, which leaves a triangle to solve.
        """
        straight = turn_between(self.link[1], self.link[0])
        best = Posture(preferred, preferred, preferred, 0.0)
        least_miss, best_match = inf, -inf
        for case in range(8):
            fixed = case // 2 if case < 6 else 1
            joint = self.joint[fixed]
            if case >= 6:
                turn = straight if case == 6 else -straight
            elif problem.unbounded(joint) or not self.is_direct:
                continue
            else:
                limit = problem.upper[joint] if case % 2 else problem.lower[joint]
                turn = polar(self.sign[fixed] * limit)
            shape = self._triangle_with_fixed(fixed, turn, target, tip, out)
            for elbow in range(2 if shape.error <= least_miss + 1e-11 else 0):
                posture = _posture(fixed, turn, self.link_turns(shape, elbow, out))
                match = rotate_back(posture.t2, preferred).real
                if least_miss == 0.0 and match <= best_match:
                    continue
                self._put_posture(out, slot, posture)
                miss = self._miss(problem, out, slot)
                if miss < least_miss or (miss == least_miss and match > best_match):
                    best, least_miss, best_match = posture, miss, match
        self._put_posture(out, slot, best)
        out.error[slot + 1] = inf

    @kernel
    def _triangle_with_fixed(
        self, fixed: int, turn: complex, target: complex, tip: complex, out: Candidates
    ) -> Triangle:
        """Return the triangle that is left when one joint is fixed at a turn."""
        upper_arm, forearm = self.link[0], self.link[1]
        if fixed == 0:
            return triangle(target - turn * upper_arm, forearm, tip, out)
        if fixed == 1:
            return triangle(target, upper_arm + turn * forearm, tip, out)
        return triangle(target, upper_arm, forearm + turn * tip, out)

    @kernel
    def _put_posture(self, out: Candidates, slot: int, posture: Posture) -> None:
        turns = LinkTurns(posture.t0, posture.t1, posture.error, False)
        self.put_three(out, slot, turns, posture.t2)

    @kernel
    def _miss(self, problem: IKProblem, out: Candidates, slot: int) -> float:
        """Return a slot's error plus its excess over the limits, or 0 if that is mere rounding."""
        miss = out.error[slot]
        for i in range(3 if self.is_direct else 0):
            miss += problem.excess(self.joint[i], out.value(slot, self.joint[i]))
        return miss if miss > 1e-11 else 0.0


@kernel
def _posture(fixed: int, turn: complex, turns: LinkTurns) -> Posture:
    """Put the joint that was fixed among the two that were solved for."""
    if fixed == 0:
        return Posture(turn, turns.first, turns.second, turns.error)
    if fixed == 1:
        return Posture(turns.first, turns.first * turn, turns.second, turns.error)
    return Posture(turns.first, turns.second, turns.second * turn, turns.error)
