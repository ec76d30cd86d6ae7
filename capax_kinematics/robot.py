"""The Robot: one arm's description, with a method for everything that can be asked of it.

The work is done in the packages below this file. Those that are slow to load are imported by the
methods that need them, so that a command starts at once.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_numbers
from capax_kinematics.errors import CapaxError, CapaxWarning
from capax_kinematics.ik import IKResult, Solver, select_solver
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import Table, as_convention
from capax_kinematics.model.from_columns import numbered_joints, rows_from_columns, unit_warnings
from capax_kinematics.model.immutable import constructor_arguments
from capax_kinematics.velocity import joint_rates, manipulability, rank, twist
from capax_kinematics.velocity.singularities import singularity

if TYPE_CHECKING:
    from os import PathLike

    from numpy.typing import ArrayLike

    from capax_kinematics.symbolic import SymbolicModel


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Robot(ArmDescription):
    """A serial arm, in metres and radians. It never changes, so threads can share one.

    >>> robot = Robot.load("capax_5r")
    >>> robot.fk(robot.home)[:3, 3].round(3) + 0
    array([0.   , 0.   , 0.453])
    """

    @classmethod
    def load(
        cls,
        source: str | PathLike[str],
        convention: str | None = None,
        length_unit: str | None = None,
        angle_unit: str | None = None,
        parameters: Mapping[str, float | str] | None = None,
        tip: str | None = None,
        columns: str | Sequence[str] | None = None,
    ) -> Robot:
        """Load a built-in arm by name, or a robot file, a DH table or a URDF by path.

        The other arguments settle what the file leaves open. A bare number in `parameters` is in
        the file's own unit, and a suffix ("105mm") overrides that. `columns` names those of a
        table with no header: "theta,d,a,alpha".
        """
        from capax_kinematics.formats.load import load

        description = load(source, convention, length_unit, angle_unit, parameters, tip, columns)
        return cls(**constructor_arguments(description))

    @classmethod
    def from_dh(
        cls,
        *,
        theta: ArrayLike,
        d: ArrayLike,
        a: ArrayLike | None = None,
        alpha: ArrayLike,
        r: ArrayLike | None = None,
        convention: str = "standard",
        joint_types: Sequence[str] | None = None,
        directions: ArrayLike | None = None,
        limits: ArrayLike | None = None,
        base: ArrayLike | None = None,
        tool: ArrayLike | None = None,
        name: str = "robot",
    ) -> Robot:
        """Build an arm from the columns of its table at q = 0.

        `a` runs along x and `d` along z. A Khalil table may keep its own letters: `d` along x,
        `r` along z, and no `a`. `joint_types` reads like "RRP", each direction is +-1, `limits`
        is (n, 2), and `base` and `tool` are 4x4.
        """
        chosen = as_convention(convention)
        letters = {"a": "a", "d": "d"}
        if chosen == "khalil" and a is None and r is not None:
            a, d, letters = d, r, {"a": "d", "d": "r"}
        elif a is None or r is not None:
            raise CapaxError('Give the columns d and a, or d and r with convention="khalil".')
        columns = {"theta": theta, "d": d, "a": a, "alpha": alpha}
        rows = rows_from_columns(columns, joint_types, directions)
        ends = {"base": base, "tool": tool}
        base, tool = (np.eye(4) if m is None else as_numbers(m, k) for k, m in ends.items())
        joints = numbered_joints(rows, limits)
        robot = cls(Table(chosen, rows, base, tool), joints, name=name)
        for message in unit_warnings(robot.table, joints, letters):
            warnings.warn(message, CapaxWarning, stacklevel=2)
        return robot

    def fk(self, q: ArrayLike) -> Array:
        """Return tool0 in base_link: (n,) -> (4, 4), (N, n) -> (N, 4, 4). Limits do not apply."""
        return self._kinematics.fk(q)

    def frames(self, q: ArrayLike) -> dict[str, Array]:
        """Return the pose in base_link of every link, of tool0 and of every DH frame."""
        links = self.chain.link_poses(self.joint_vector(q))
        mounted = {mount.name: links[mount.link] @ mount.offset for mount in self.mounts}
        return dict(zip(self.link_names, links, strict=True)) | mounted

    def jacobian(self, q: ArrayLike, axes: str = "base") -> Array:
        """Return the (6, n) Jacobian at tool0, linear rows first, in "base" or "tool" axes."""
        return self._kinematics.jacobian(q, axes)

    def twist(self, q: ArrayLike, rates: ArrayLike, axes: str = "base") -> Array:
        """Return the tool's (vx, vy, vz, wx, wy, wz), in m/s and rad/s, for these joint rates."""
        return twist(self, q, rates, axes)

    def joint_rates(
        self,
        q: ArrayLike,
        twist: ArrayLike,
        rows: Sequence[str] | None = None,
        method: str = "damped",
        axes: str = "base",
    ) -> Array:
        """Return the joint rates for a twist, or for its `rows` such as ("vy", "vz", "wz").

        `method` is "damped", "least_squares", or "exact" on as many rows as there are joints.
        """
        return joint_rates(self, q, twist, rows, method, axes)

    def rank(self, q: ArrayLike, rows: Sequence[str] | None = None) -> int:
        """Return the number of independent directions in which the tool can move at `q`."""
        return rank(self, q, rows)

    def manipulability(self, q: ArrayLike, rows: Sequence[str] | None = None) -> float:
        """Return sqrt(det J J'), or sqrt(det J'J) under six joints. It is 0 where J loses rank."""
        return manipulability(self, q, rows)

    def singularity(self, q: ArrayLike, rows: Sequence[str] | None = None) -> tuple[str, ...]:
        """Return which of "shoulder", "elbow" and "wrist" the arm is in, or "other", or nothing."""
        return singularity(self, q, rows)

    def ik(
        self,
        pose: ArrayLike,
        seed: ArrayLike | None = None,
        limits: bool = True,
        *,
        position_tolerance: float = 1e-4,
        orientation_tolerance: float = 1e-3,
    ) -> IKResult:
        """Find every way to put tool0 at a 4x4 pose, nearest to `seed` (default: home) first.

        Solutions are exact to 1e-9. Only if there is none are those within the tolerances given.
        """
        return self._solver.ik(pose, seed, limits, position_tolerance, orientation_tolerance)

    def ik_position(
        self,
        xyz: ArrayLike,
        pitch: float | None = None,
        roll: float | None = None,
        seed: ArrayLike | None = None,
        limits: bool = True,
        *,
        position_tolerance: float = 1e-4,
        orientation_tolerance: float = 1e-3,
    ) -> IKResult:
        """Find every way to put tool0 at a point. What is left free stays near the seed's.

        `pitch` is the elevation of the approach: 0 points away from the base, -pi/2 straight
        down. `roll` is the last joint's value.
        """
        return self._solver.ik_position(
            xyz, pitch, roll, seed, limits, position_tolerance, orientation_tolerance
        )

    def ik_batch(
        self,
        poses: ArrayLike,
        limits: bool = True,
        *,
        threads: int = 1,
        position_tolerance: float = 1e-4,
        orientation_tolerance: float = 1e-3,
    ) -> tuple[Array, np.ndarray[tuple[int], np.dtype[np.int64]]]:
        """Solve (N, 4, 4) poses. Return (N, k, n) solutions padded with NaN, and (N,) counts."""
        from capax_kinematics.ik.batch import solve_batch

        return solve_batch(
            self._solver, poses, limits, threads, position_tolerance, orientation_tolerance
        )

    def pitch(self, q: ArrayLike) -> float:
        """Return the pitch at `q`, as `ik_position` means it."""
        return self._solver.pitch(q)

    @property
    def pitch_terms(self) -> tuple[Array, Array, Array, bool]:
        """What pitch is measured by: `Axes.approach`'s z, `ground`'s origin and z, and `flat`."""
        return self._solver.pitch_terms

    @property
    def solver(self) -> str:
        """The name of the IK solver that this geometry gets."""
        return self._solver.name

    def to_convention(self, convention: str) -> Robot:
        """Return the same arm with its table in another convention."""
        from capax_kinematics.model.placement import table_in

        return replace(self, geometry=table_in(self.geometry, as_convention(convention)))

    def to_urdf(self) -> str:
        """Return the arm as a URDF document."""
        from capax_kinematics.formats.urdf.writing import to_urdf

        return to_urdf(self)

    def symbolic(self) -> SymbolicModel:
        """Return the table's matrices, the pose and the Jacobian as SymPy objects."""
        from capax_kinematics.symbolic import SymbolicModel

        return SymbolicModel(self.table)

    def joint_vector(self, q: object, name: str = "q") -> Array:
        """Return `q` as one finite value for each joint, or raise an error that says why not."""
        return self._kinematics.joint_vector(q, name)

    @cached_property
    def _solver(self) -> Solver:
        return select_solver(self._kinematics, self.home)
