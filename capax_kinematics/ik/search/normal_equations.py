"""The linear algebra of one damped least-squares step."""

from math import sqrt
from typing import Annotated, final

from capax_kinematics.kernels.forward import ANGULAR_ROWS, LINEAR_ROWS, MAX_JOINTS, read_column
from capax_kinematics.kernels.primitives import Floats, kernel
from capax_kinematics.kernels.space import Vec, dot, scaled


@final
class NormalEquations:
    """(J'J + damping I) step = J'e, for the joints that are not pinned."""

    n: int
    gradient: Annotated[list[float], MAX_JOINTS]
    pinned: Annotated[list[bool], MAX_JOINTS]
    step: Annotated[list[float], MAX_JOINTS]
    #: The lower triangles of J'J and of its Cholesky factor, whose diagonal is stored inverted.
    _matrix: Annotated[list[float], MAX_JOINTS * MAX_JOINTS]
    _factor: Annotated[list[float], MAX_JOINTS * MAX_JOINTS]

    def __init__(self, n: int) -> None:
        self.n = n
        self.gradient, self.step = [0.0] * MAX_JOINTS, [0.0] * MAX_JOINTS
        self.pinned = [False] * MAX_JOINTS
        self._matrix = [0.0] * (MAX_JOINTS * MAX_JOINTS)
        self._factor = [0.0] * (MAX_JOINTS * MAX_JOINTS)

    @kernel
    def build(self, jacobian: Floats, weight: float, offset: Vec, rotation: Vec) -> None:
        """Form J'J and J'e, with the linear rows of both J and e multiplied by `weight`."""
        n = self.n
        for i in range(n):
            linear = scaled(read_column(jacobian, n, i, LINEAR_ROWS), weight * weight)
            angular = read_column(jacobian, n, i, ANGULAR_ROWS)
            self.gradient[i] = dot(linear, offset) + dot(angular, rotation)
            for j in range(i + 1):
                entry = dot(linear, read_column(jacobian, n, j, LINEAR_ROWS))
                self._matrix[i * n + j] = entry + dot(
                    angular, read_column(jacobian, n, j, ANGULAR_ROWS)
                )

    @kernel
    def solve(self, damping: float) -> None:
        """Fill `step`."""
        self._factorise(damping)
        self._substitute(self.gradient)

    @kernel
    def least_singular_value(self, direction: Floats) -> float:
        """Find the joint motion that moves the tool least, by inverse iteration.

        Its largest entry is +-1. Return J's least singular value, roughly.
        """
        for i in range(self.n):
            self.pinned[i], direction[i] = False, 1.0 / (i + 1.5)
        self._factorise(1e-14)
        growth = 1.0
        for _ in range(3):
            self._substitute(direction)
            growth = 0.0
            for i in range(self.n):
                growth = max(growth, abs(self.step[i]))
            for i in range(self.n):
                direction[i] = self.step[i] / growth
        return 1.0 / sqrt(growth)

    @kernel
    def _factorise(self, damping: float) -> None:
        n = self.n
        for i in range(n):
            for j in range(i + 1):
                total = self._matrix[i * n + j]
                for k in range(j):
                    total -= self._factor[i * n + k] * self._factor[j * n + k]
                if self.pinned[i]:
                    self._factor[i * n + j] = 0.0
                elif j < i:
                    self._factor[i * n + j] = total * self._factor[j * n + j]
                else:
                    self._factor[i * n + i] = 1.0 / sqrt(max(total, 0.0) + damping)

    @kernel
    def _substitute(self, right: Floats) -> None:
        n = self.n
        for i in range(n):
            total = right[i]
            for k in range(i):
                total -= self._factor[i * n + k] * self.step[k]
            self.step[i] = total * self._factor[i * n + i]
        for i in range(n - 1, -1, -1):
            total = self.step[i]
            for k in range(i + 1, n):
                total -= self._factor[k * n + i] * self.step[k]
            self.step[i] = total * self._factor[i * n + i]
