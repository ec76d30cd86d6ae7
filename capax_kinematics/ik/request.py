"""A call to the solver, kept so that it can be varied and made again."""

from __future__ import annotations

from typing import NamedTuple

from capax_kinematics.arrays import Array
from capax_kinematics.ik.loading import Solver


class IKRequest(NamedTuple):
    """The arguments of a call to `ik` or `ik_position`. `metres` and `radians` are tolerances."""

    target: Array  #: a 4x4 pose or a position
    pitch: float | None
    roll: float | None
    seed: Array
    limits: bool
    metres: float
    radians: float

    def position_only(self) -> IKRequest:
        """Return the same request with the orientation left free."""
        position = self.target[:3, 3].copy() if self.target.ndim == 2 else self.target
        return self._replace(target=position, pitch=None, roll=None)

    def solve(self, solver: Solver) -> Array:
        """Return the solutions."""
        common = self.seed, self.limits, self.metres, self.radians
        if self.target.ndim == 2:
            return solver.ik(self.target, *common).solutions
        return solver.ik_position(self.target, self.pitch, self.roll, *common).solutions
