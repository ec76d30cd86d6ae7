"""Two or three parallel joints: the plane linkage inside most arms.

With the links l0, l1 and the tip as complex numbers at q = 0, and t0, t1, t2 their turns since
then, the tip is at pivot + t0 l0 + t1 l1 + t2 tip.
"""

from collections.abc import Sequence
from math import copysign, inf
from typing import Annotated, NamedTuple, final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.ik.fit import ShapeFit
from capax_kinematics.ik.problem import Goal
from capax_kinematics.ik.subproblems.two_links import Bend, Triangle, solve_triangle, triangle
from capax_kinematics.kernels.plane import modulus, turn_between, undo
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
    joint: Annotated[list[int], 3]
    sign: Annotated[list[float], 3]
    pivot: complex
    link: Annotated[list[complex], 2]
    last_pivot: complex

    def __init__(
        self, fit: ShapeFit, axes: Axes, joints: Sequence[int], plane: Frame, end: Vec
    ) -> None:
        """Measure the links in the plane through `end` that is parallel to the frame's x and y."""
        self.count = len(joints)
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
    def bend(self, shape: Triangle, elbow: int, out: Candidates) -> Bend:
        """Solve a triangle that starts at the first joint."""
        return solve_triangle(shape, elbow, self.sign[0] * out.hint[self.joint[0]])

    @inline
    def put_two(self, out: Candidates, slot: int, bend: Bend) -> None:
        """Fill a slot's first two joints and its error."""
        out.put(slot, self.joint[0], self.sign[0] * angle(bend.first))
        out.put(slot, self.joint[1], self.sign[1] * angle(undo(bend.second, bend.first)))
        out.error[slot] = bend.error
        if bend.free:
            out.release(slot, 1, self.joint[0])

    @inline
    def put_three(self, out: Candidates, slot: int, bend: Bend, turn: complex) -> None:
        """Fill a slot whose third link has this turn."""
        self.put_two(out, slot, bend)
        out.put(slot, self.joint[2], self.sign[2] * angle(undo(turn, bend.second)))

    @inline
    def aim(
        self, out: Candidates, slot: int, target: complex, point: complex, turn: complex
    ) -> None:
        """Bring a point of the last link (as it is at q = 0) to `target`, with that link's turn."""
        wrist = target - self.pivot - turn * (point - self.last_pivot)
        if self.count == 2:
            error = abs(modulus(wrist) - modulus(self.link[0]))
            self.put_two(out, slot, Bend(turn_between(self.link[0], wrist), turn, error, False))
            return
        shape = triangle(wrist, self.link[0], self.link[1], out)
        for elbow in range(0 if out.gives_up(slot, 2, shape.error) else 2):
            bend = self.bend(shape, elbow, out)
            self.put_three(out, slot + elbow, bend, turn)

    @kernel
    def reach_holding(self, out: Candidates, slot: int, target: complex, point: complex) -> None:
        """Bring a point of the last link to `target`, with the last joint held at its hint."""
        last = self.count - 1
        held = polar(self.sign[last] * out.hint[self.joint[last]])
        forearm = self.link[last - 1] + held * (point - self.last_pivot)
        if self.count == 2:
            self.aim(out, slot, target, point, turn_between(forearm, target - self.pivot) * held)
            return
        shape = triangle(target - self.pivot, self.link[0], forearm, out)
        for elbow in range(2):
            bend = self.bend(shape, elbow, out)
            self.put_three(out, slot + elbow, bend, bend.second * held)

    @kernel
    def reach(
        self, goal: Goal, out: Candidates, slot: int, target: complex, point: complex, wish: complex
    ) -> None:
        """Bring a point of the last link to `target`, with that link's turn nearest to `wish`."""
        tip = point - self.last_pivot
        if self.count == 3 and goal.lower[self.joint[2]] == goal.upper[self.joint[2]]:
            self.reach_holding(out, slot, target, point)
        elif self.count == 3:
            self.aim(out, slot, target, point, wish)
            if min(self._miss(goal, out, slot), self._miss(goal, out, slot + 1)) > 0.0:
                self._reach_at_an_edge(goal, out, slot, target - self.pivot, tip, wish)
        elif modulus(tip) < 1e-12:
            self.reach_holding(out, slot, target, point)
        else:
            shape = triangle(target - self.pivot, self.link[0], tip, out)
            for elbow in range(2):
                bend = self.bend(shape, elbow, out)
                self.put_two(out, slot + elbow, bend)

    @kernel
    def _reach_at_an_edge(
        self, goal: Goal, out: Candidates, slot: int, target: complex, tip: complex, wish: complex
    ) -> None:
        """Find the possible turn nearest to an impossible wish.

        It lies where the possible turns end: a joint is at a limit, or the elbow is straight or
        folded. Each of those eight cases holds one joint, which leaves a triangle to solve.
        """
        straight = turn_between(self.link[1], self.link[0])
        best = Posture(wish, wish, wish, 0.0)
        least_miss, best_match = inf, -inf
        for case in range(8):
            held = case // 2 if case < 6 else 1
            joint = self.joint[held]
            if case >= 6:
                turn = straight if case == 6 else -straight
            elif goal.unbounded(joint):
                continue
            else:
                turn = polar(
                    self.sign[held] * (goal.upper[joint] if case % 2 else goal.lower[joint])
                )
            shape = self._holding(held, turn, target, tip, out)
            for elbow in range(2 if shape.error <= least_miss + 1e-11 else 0):
                posture = _posture(held, turn, self.bend(shape, elbow, out))
                match = undo(posture.t2, wish).real
                if least_miss == 0.0 and match <= best_match:
                    continue
                self._put_posture(out, slot, posture)
                miss = self._miss(goal, out, slot)
                if miss < least_miss or (miss == least_miss and match > best_match):
                    best, least_miss, best_match = posture, miss, match
        self._put_posture(out, slot, best)
        out.error[slot + 1] = inf

    @kernel
    def _holding(
        self, held: int, turn: complex, target: complex, tip: complex, out: Candidates
    ) -> Triangle:
        """Return the triangle that is left when one joint is held at a turn."""
        upper_arm, forearm = self.link[0], self.link[1]
        if held == 0:
            return triangle(target - turn * upper_arm, forearm, tip, out)
        if held == 1:
            return triangle(target, upper_arm + turn * forearm, tip, out)
        return triangle(target, upper_arm, forearm + turn * tip, out)

    @kernel
    def _put_posture(self, out: Candidates, slot: int, posture: Posture) -> None:
        self.put_three(out, slot, Bend(posture.t0, posture.t1, posture.error, False), posture.t2)

    @kernel
    def _miss(self, goal: Goal, out: Candidates, slot: int) -> float:
        """Return a slot's error plus its excess over the limits, or 0 if that is mere rounding."""
        miss = out.error[slot]
        for i in range(3):
            miss += goal.excess(self.joint[i], out.value(slot, self.joint[i]))
        return miss if miss > 1e-11 else 0.0


@kernel
def _posture(held: int, turn: complex, bend: Bend) -> Posture:
    """Put the joint that was held back among the two that were solved for."""
    if held == 0:
        return Posture(turn, bend.first, bend.second, bend.error)
    if held == 1:
        return Posture(bend.first, bend.first * turn, bend.second, bend.error)
    return Posture(bend.first, bend.second, bend.second * turn, bend.error)
