"""The Robot: one arm's geometry and limits, and everything that can be asked of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from capax_kinematics.arrays import Array, as_array, as_numbers, frozen
from capax_kinematics.errors import CapaxError
from capax_kinematics.kernels import Kinematics, select_solver
from capax_kinematics.model.chain import Chain, Mount
from capax_kinematics.model.dh import Table, as_convention, rows_from_columns
from capax_kinematics.model.joints import Gripper, Joint

if TYPE_CHECKING:
    from os import PathLike

    from numpy.typing import ArrayLike

    from capax_kinematics.ik.result import IKResult
    from capax_kinematics.ik.solver import Solver
    from capax_kinematics.symbolic import SymbolicModel


class Robot:
    """A serial arm, in metres and radians. It never changes, so threads can share one.

    >>> robot = Robot.load("capax_5r")
    >>> robot.fk(robot.home)[:3, 3].round(3) + 0
    array([0.   , 0.   , 0.453])
    """

    def __init__(
        self,
        geometry: Table | Chain,
        joints: Sequence[Joint],
        *,
        name: str = "robot",
        poses: Mapping[str, ArrayLike] | None = None,
        gripper: Gripper | None = None,
    ) -> None:
        """Assemble an arm from its parts. Programs use `load` or `from_dh`."""
        self.name = name
        self.geometry = geometry
        self.chain = geometry.chain() if isinstance(geometry, Table) else geometry
        self.joints = tuple(joints)
        self.gripper = gripper
        self.limits = frozen([(joint.lower, joint.upper) for joint in self.joints])
        names = [*self.joint_names, *([gripper.joint_name] if gripper else [])]
        for repeated in (each for each in names if names.count(each) > 1):
            raise CapaxError(f'Two joints are called "{repeated}". Give each its own name.')
        home = np.clip(0.0, self.limits[:, 0], self.limits[:, 1])
        named = {"home": home, **(poses or {})}
        named.setdefault("rest", named["home"])
        self.poses = MappingProxyType({key: self._as_pose(key, q) for key, q in named.items()})
        self._kinematics = Kinematics(self.chain.fixed, self.joints)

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

        return load(source, convention, length_unit, angle_unit, parameters, tip, columns)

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
        if chosen == "khalil" and a is None and r is not None:
            a, d = d, r
        elif a is None or r is not None:
            raise CapaxError('Give the columns d and a, or d and r with convention="khalil".')
        columns = {"theta": theta, "d": d, "a": a, "alpha": alpha}
        rows = rows_from_columns(columns, joint_types, directions)
        ends = {"base": base, "tool": tool}
        base, tool = (np.eye(4) if m is None else as_numbers(m, k) for k, m in ends.items())
        ranges = as_numbers([(-np.inf, np.inf)] * len(rows) if limits is None else limits, "limits")
        if rows and ranges.shape != (len(rows), 2):
            raise CapaxError(f"limits must have the shape ({len(rows)}, 2), not {ranges.shape}.")
        joints = [
            Joint.with_defaults(
                f"joint_{i + 1}", prismatic=row.joint == "P", limits=tuple(ranges[i])
            )
            for i, row in enumerate(rows)
        ]
        return cls(Table(chosen, rows, base, tool), joints, name=name)

    @property
    def joint_names(self) -> list[str]:
        """The joints' names, from the base to the tool."""
        return [joint.name for joint in self.joints]

    @property
    def link_names(self) -> list[str]:
        """base_link, then link_1..link_n."""
        return ["base_link", *(f"link_{i + 1}" for i in range(len(self.joints)))]

    @property
    def home(self) -> Array:
        """The pose to work from, and the default seed."""
        return self.poses["home"]

    @property
    def rest(self) -> Array:
        """The pose in which the servos are released and woken."""
        return self.poses["rest"]

    @cached_property
    def table(self) -> Table:
        """The DH table that the arm was given as, or else a standard one placed on its axes."""
        if isinstance(self.geometry, Table):
            return self.geometry
        from capax_kinematics.model.placement import place_frames

        return place_frames(self.chain, "standard")

    @cached_property
    def mounts(self) -> tuple[Mount, ...]:
        """The frames that are fixed to a link: tool0, then dh_0, dh_1 and so on."""
        zero = np.zeros(len(self.joints))
        ours, theirs = self.chain.link_poses(zero), self.table.chain().link_poses(zero)
        shift = np.linalg.solve(ours, theirs)  # the identity, unless the table was placed
        placed = (Mount(m.name, m.link, shift[m.link] @ m.offset) for m in self.table.mounts())
        return (Mount("tool0", len(self.joints), self.chain.fixed[-1]), *placed)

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
        from capax_kinematics.velocity import twist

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
        from capax_kinematics.velocity import joint_rates

        return joint_rates(self, q, twist, rows, method, axes)

    def rank(self, q: ArrayLike, rows: Sequence[str] | None = None) -> int:
        """Return the number of independent directions in which the tool can move at `q`."""
        from capax_kinematics.velocity import rank

        return rank(self, q, rows)

    def manipulability(self, q: ArrayLike, rows: Sequence[str] | None = None) -> float:
        """Return sqrt(det J J'), or sqrt(det J'J) under six joints. It is 0 where J loses rank."""
        from capax_kinematics.velocity import manipulability

        return manipulability(self, q, rows)

    def singularity(self, q: ArrayLike, rows: Sequence[str] | None = None) -> tuple[str, ...]:
        """Return which of "shoulder", "elbow" and "wrist" the arm is in, or "other", or nothing."""
        from capax_kinematics.velocity.singularities import singularity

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

        table = table_in(self, as_convention(convention))
        return Robot(table, self.joints, name=self.name, poses=self.poses, gripper=self.gripper)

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

    def __repr__(self) -> str:
        """Show the name and the kinds of joint."""
        return f"<Robot {self.name}: {''.join('RP'[joint.prismatic] for joint in self.joints)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the description and not the compiled solvers, for multiprocessing."""
        return _rebuild, (self.geometry, self.joints, self.name, dict(self.poses), self.gripper)

    @cached_property
    def _solver(self) -> Solver:
        return select_solver(self._kinematics, self.home)

    def _as_pose(self, name: str, value: ArrayLike) -> Array:
        q = as_array(value, f'The pose "{name}"', (len(self.joints),))
        for joint, position in zip(self.joints, q.tolist(), strict=True):
            if problem := joint.beyond_limit(position):
                raise CapaxError(f'In the pose "{name}", {problem}.')
        return frozen(np.clip(q, self.limits[:, 0], self.limits[:, 1]))


def _rebuild(
    geometry: Table | Chain,
    joints: Sequence[Joint],
    name: str,
    poses: Mapping[str, Array],
    gripper: Gripper | None,
) -> Robot:
    return Robot(geometry, joints, name=name, poses=poses, gripper=gripper)
