"""The solutions found so far: each once, on every turn that the limits allow, nearest first."""

from math import copysign, inf
from typing import Annotated, Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.ik.problem import TURN, IKProblem
from capax_kinematics.kernels.forward import MAX_JOINTS
from capax_kinematics.kernels.primitives import Floats, floats, inline, kernel, new_matrix, typed

#: A joint that spans more turns than this counts as endless: it takes the turn nearest the seed.
MAX_TURNS: Final = 3


@final
class Solutions:
    """Approximate solutions are kept only until an exact one comes."""

    problem: IKProblem
    n: int
    count: int
    exact: bool
    #: How many distinct branches to keep, and how many rows those make with their turns.
    branch_capacity: int
    capacity: int
    _turns: Annotated[list[int], MAX_JOINTS]
    _storage: Any
    _rows: Floats
    _distances: Floats

    def __init__(self, problem: IKProblem, branch_capacity: int, every_turn: bool) -> None:
        """Allocate a row for every solution that a goal can have."""
        self.problem, self.n = problem, problem.arm.n
        self.capacity = self.branch_capacity = branch_capacity
        self._turns = [1] * MAX_JOINTS
        for i in range(self.n):
            turns = (
                problem.arm.upper[i] - problem.arm.lower[i]
            ) / TURN - 1e-3  # +-3.1416 is one turn
            if every_turn and problem.arm.periodic[i] and 1 < turns <= MAX_TURNS:
                self._turns[i] = 2 if turns <= 2 else MAX_TURNS
                self.capacity *= self._turns[i]
        self._storage = np.zeros((self.capacity + 1) * self.n), np.zeros(self.capacity)
        self._rows, self._distances = floats(self._storage[0]), floats(self._storage[1])

    @kernel
    def clear(self) -> None:
        """Forget them all."""
        self.count, self.exact = 0, False

    @inline
    def stage(self, joint: int, value: float) -> float:
        """Set a joint of the next solution, on its best turn. Return how far it was clamped."""
        value = self.problem.wrap(joint, value)
        allowed = self.problem.clamp(joint, value)
        self._rows[self.count * self.n + joint] = allowed
        return abs(value - allowed)

    @inline
    def keep(self, exact: bool, resolution: float) -> None:
        """Keep the staged solution, unless one is known within `resolution` on every joint."""
        if exact and not self.exact:
            self._copy(self.count, 0)
            self.count, self.exact = 0, True
        if exact == self.exact and self.count < self.branch_capacity:
            self.count += not (resolution > 0.0 and self._is_known(resolution))

    @kernel
    def add_turns(self) -> None:
        """Repeat each solution on the other turns of the joints that span more than one."""
        for joint in range(self.n):
            if self._turns[joint] == 1 or self.problem.upper[joint] == inf:
                continue
            for row in range(self.count):
                value = self._rows[row * self.n + joint]
                toward = copysign(TURN, self.problem.clamped_seed[joint] - value)
                room = self._turns[joint] - 1
                for k in range(2, 2 * self._turns[joint]):  # +1, -1, +2, -2 turns
                    other = value + toward * (k // 2) * (1 - 2 * (k % 2))
                    allowed = self.problem.clamp(joint, other)
                    if room > 0 and abs(other - allowed) <= 1e-11:
                        self._copy(row, self.count)
                        self._rows[self.count * self.n + joint] = allowed
                        self.count, room = self.count + 1, room - 1

    @typed
    def as_array(self) -> Array:
        """Return the solutions, nearest to the seed first."""
        array = new_matrix(self.count, self.n)
        self.write(floats(array))
        return array

    @kernel
    def write(self, target: Floats) -> None:
        """Write the solutions row after row, nearest to the seed first."""
        n, count, rows, distances = self.n, self.count, self._rows, self._distances
        for row in range(count):
            total = 0.0
            for joint in range(n):
                away = rows[row * n + joint] - self.problem.seed[joint]
                total += away * away
            distances[row] = total
        for row in range(count):
            rank: int = 0
            for other in range(row):
                rank += distances[other] <= distances[row]
            for other in range(row + 1, count):
                rank += distances[other] < distances[row]
            for joint in range(n):
                target[rank * n + joint] = rows[row * n + joint]

    @kernel
    def _copy(self, source: int, row: int) -> None:
        for joint in range(self.n):
            self._rows[row * self.n + joint] = self._rows[source * self.n + joint]

    @kernel
    def _is_known(self, resolution: float) -> bool:
        for row in range(self.count):
            widest = 0.0
            for joint in range(self.n):
                apart = abs(
                    self._rows[row * self.n + joint] - self._rows[self.count * self.n + joint]
                )
                widest = max(
                    widest,
                    min(apart, abs(apart - TURN)) if self.problem.arm.periodic[joint] else apart,
                )
            if widest <= resolution:
                return True
        return False
