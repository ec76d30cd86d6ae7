"""The Robot: one arm's description, with a method for everything that can be asked of it.

The work is done in the packages below this file. Those that forward kinematics does not need are
imported by the methods that use them, so that a command starts at once.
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

if TYPE_CHECKING:
    from os import PathLike

    from numpy.typing import ArrayLike, NDArray

    from capax_kinematics.symbolic import SymbolicModel


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Robot(ArmDescription):
    """A serial arm, in metres and radians.

    Make one with `Robot.load` or `Robot.from_dh`. It cannot be changed, so threads can share it.
    Below, n is the number of joints. base_link is the frame of the fixed base, and tool0 is that of
    the tool.

    >>> robot = Robot.load("capax_5r")
    >>> robot.fk(robot.home)[:3, 3].round(3) + 0
    array([0.   , 0.   , 0.453])

    Attributes:
        name: The arm's name.
        joints: Each joint's name, kind, limits and speeds, from the base to the tool.
        limits: The lower and upper limits, (n, 2), with -inf or inf where there is none.
        poses: The named joint values, among which are "home" and "rest".
        gripper: The gripper, or None.
        body: The shapes that the arm's file gives for its links.
        tip: The URDF link that became tool0, or None.
        geometry: The DH table or the chain that the arm was given as.
        chain: The same geometry, as fixed transforms with a joint between each two.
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
        """Load a built-in arm by its name, or a robot file, a DH table or a URDF by its path.

        The arguments after `source` settle what the file leaves open.

        Args:
            source: A name such as "capax_5r", or a path.
            convention: "standard", "modified" or "khalil".
            length_unit: The unit of unmarked lengths: "m", "cm", "mm" or "in".
            angle_unit: The unit of unmarked angles: "deg" or "rad".
            parameters: Values for named lengths and angles, or for a xacro file's arguments. They
                override the file's. A bare number is in the file's own unit, and text may have
                another: {"L23": 105, "L34": "9.8cm"}.
            tip: The link of a URDF at which the arm ends.
            columns: A table's columns in order, in place of any header: "theta,d,a,alpha".

        Returns:
            The arm, in metres and radians whatever the file's units.

        Raises:
            CapaxError: The file cannot be read, has a mistake, leaves something open or contradicts
                an argument. The message says where, and what to do.

        Warns:
            CapaxWarning: A mesh is missing, or a shape cannot be used or seems to be in another
                unit. The arm loads all the same.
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
        """Build an arm from the columns of its DH table, with one row for each joint.

        Each column holds the values at q = 0. A joint's value is added to its row's theta or, if
        the joint is prismatic, to its length along z.

        >>> planar = Robot.from_dh(theta=[0, 0], d=[0, 0], a=[0.3, 0.2], alpha=[0, 0])
        >>> planar.fk([0, np.pi / 2])[:3, 3].round(3)
        array([0.3, 0.2, 0. ])

        Args:
            theta: The angles about z, in radians.
            d: The lengths along z, in metres. If `r` is given, those along x.
            a: The lengths along x, in metres.
            alpha: The angles about x, in radians.
            r: The lengths along z of a Khalil table that keeps its own letters, in metres. Such a
                table has `d` along x, and no `a`.
            convention: "standard", "modified" or "khalil".
            joint_types: A letter for each joint, as in "RRP". By default all are revolute.
            directions: For each joint 1, or -1 if its value is subtracted. By default all are 1.
            limits: The lower and upper limits, (n, 2), in radians or metres. By default none.
            base: The pose of DH frame 0 in base_link, 4x4. By default the identity.
            tool: The pose of tool0 in the last DH frame, 4x4. By default the identity.
            name: The arm's name.

        Returns:
            The arm. Its joints are called joint_1 to joint_n.

        Raises:
            CapaxError: The columns differ in length or are not finite, or another argument has the
                wrong shape or an unknown value.

        Warns:
            CapaxWarning: The angles look like degrees, or the lengths like millimetres. They are
                still taken as radians and metres.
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
        """Compute the forward kinematics: the pose of tool0 in base_link.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint. An array of
                shape (N, n) gives N poses at once. The limits do not apply.

        Returns:
            The 4x4 matrix [n o a P], with P in metres. For N poses the shape is (N, 4, 4).

        Raises:
            CapaxError: `q` is not one finite number for each joint.
        """
        return self._kinematics.fk(q)

    def frames(self, q: ArrayLike) -> dict[str, Array]:
        """Compute the pose in base_link of every frame of the arm.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.

        Returns:
            A 4x4 matrix, in metres, for each of `link_names`, tool0, dh_0 and the DH frame after
            each row of the table: dh_1, dh_2 and so on.

        Raises:
            CapaxError: `q` is not one finite number for each joint.
        """
        links = self.chain.link_poses(self.joint_vector(q))
        mounted = {mount.name: links[mount.link] @ mount.offset for mount in self.mounts}
        return dict(zip(self.link_names, links, strict=True)) | mounted

    def jacobian(self, q: ArrayLike, axes: str = "base") -> Array:
        """Compute the geometric Jacobian J at the origin of tool0, so that twist = J @ rates.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            axes: "base" for the axes of base_link, or "tool" for those of tool0.

        Returns:
            An array of shape (6, n), whose rows are vx, vy, vz, wx, wy and wz. A column is the
            twist, in m/s and rad/s, when that joint alone moves at 1 rad/s or 1 m/s.

        Raises:
            CapaxError: `q` is not one finite number for each joint, or `axes` is unknown.
        """
        return self._kinematics.jacobian(q, axes)

    def twist(self, q: ArrayLike, rates: ArrayLike, axes: str = "base") -> Array:
        """Compute the tool's velocity from the joints' velocities.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            rates: One velocity for each joint, in rad/s or m/s.
            axes: "base" for the axes of base_link, or "tool" for those of tool0.

        Returns:
            The twist (vx, vy, vz, wx, wy, wz) at the origin of tool0, in m/s and rad/s.

        Raises:
            CapaxError: `q` or `rates` is not one finite number for each joint, or `axes` is
                unknown.
        """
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
        """Compute the joints' velocities that give the tool a velocity.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            twist: (vx, vy, vz, wx, wy, wz) at the origin of tool0, in m/s and rad/s. With `rows` it
                may be just one value for each of them.
            rows: The components of the twist that count, such as ("vy", "vz", "wz"). By default all
                six do.
            method: "least_squares" uses the pseudo-inverse. "damped" gives the same, except that it
                stays bounded near a singularity. "exact" inverts the Jacobian, and needs as many
                rows as there are joints.
            axes: "base" for the axes of base_link, or "tool" for those of tool0.

        Returns:
            One velocity for each joint, in rad/s or m/s. Speed limits do not apply.

        Raises:
            CapaxError: An argument has the wrong shape or an unknown value, or the method is
                "exact" and the chosen rows have no inverse at `q`.
        """
        from capax_kinematics.velocity import joint_rates

        return joint_rates(self, q, twist, rows, method, axes)

    def rank(self, q: ArrayLike, rows: Sequence[str] | None = None) -> int:
        """Count the independent directions in which the tool can move.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            rows: The components of the twist that count, such as ("vy", "vz", "wz"). By default all
                six do.

        Returns:
            The number of the Jacobian's singular values above 1e-4, with the arm's length as the
            unit of length.

        Raises:
            CapaxError: `q` is not one finite number for each joint, or `rows` has an unknown or
                repeated name.
        """
        from capax_kinematics.velocity import rank

        return rank(self, q, rows)

    def manipulability(self, q: ArrayLike, rows: Sequence[str] | None = None) -> float:
        """Compute Yoshikawa's measure of how far the arm is from a singularity.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            rows: The components of the twist that count, such as ("vy", "vz", "wz"). By default all
                six do.

        Returns:
            sqrt(det J J'), or sqrt(det J'J) with fewer than six joints, from J in metres and
            radians. In general it is the product of as many singular values as the arm has degrees
            of freedom. It is exactly 0 where J loses rank, or is within about 1e-4 rad of that.

        Raises:
            CapaxError: `q` is not one finite number for each joint, or `rows` has an unknown or
                repeated name.
        """
        from capax_kinematics.velocity import manipulability

        return manipulability(self, q, rows)

    def singularity(self, q: ArrayLike, rows: Sequence[str] | None = None) -> tuple[str, ...]:
        """Name the singularities that the arm is in.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            rows: The components of the twist that count, such as ("vy", "vz", "wz"). By default the
                arm is singular if all six, or the three linear ones, lose rank.

        Returns:
            Some of "shoulder", "elbow" and "wrist", or ("other",) for a singularity that is none of
            them, or () if the arm is not singular.

        Raises:
            CapaxError: `q` is not one finite number for each joint, or `rows` has an unknown or
                repeated name.
        """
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
        """Solve the inverse kinematics: find the joint values that put tool0 at a pose.

        An arm with a closed form gets every solution, and any other gets one. Solutions are exact
        to 1e-9. Only if there is no such solution are those within the tolerances returned, and
        then the result's `exact` is False.

        Args:
            pose: The 4x4 pose of tool0 in base_link, in metres.
            seed: The joint values to stay near. The default is `home`.
            limits: False to ignore the joints' limits.
            position_tolerance: The position error allowed, in metres, when no solution is exact.
            orientation_tolerance: The orientation error allowed then, in radians.

        Returns:
            An `IKResult`, which is true if there is a solution. Its `solutions` has the shape (k,
            n), in radians or metres, with the nearest to the seed first. An unreachable goal is no
            error: there are no solutions, and `status` and `message` say why.

        Raises:
            CapaxError: `pose` is no rigid transform, `seed` is not one finite number for each
                joint, or a tolerance is out of range.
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
        """Find the joint values that put tool0 at a point, perhaps with a pitch and a roll.

        A pitch or a roll that is not given stays as near to the seed's as it can.

        Args:
            xyz: The point in base_link, in metres.
            pitch: The elevation of the direction in which the tool points, in radians: 0 is level
                and away from the base, and -pi/2 is straight down.
            roll: The last joint's value, in radians.
            seed: The joint values to stay near. The default is `home`.
            limits: False to ignore the joints' limits.
            position_tolerance: The position error allowed, in metres, when no solution is exact.
            orientation_tolerance: The orientation error allowed then, in radians.

        Returns:
            An `IKResult`, which is true if there is a solution. Its `solutions` has the shape (k,
            n), in radians or metres, with the nearest to the seed first. An unreachable goal is no
            error: there are no solutions, and `status` and `message` say why.

        Raises:
            CapaxError: An argument has the wrong shape, is not finite or is out of range.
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
    ) -> tuple[Array, NDArray[np.int64]]:
        """Solve the inverse kinematics for many poses, faster than a loop over `ik` does.

        Args:
            poses: The poses of tool0 in base_link, of shape (N, 4, 4), in metres.
            limits: False to ignore the joints' limits.
            threads: The number of threads that share the work.
            position_tolerance: The position error allowed, in metres, when no solution is exact.
            orientation_tolerance: The orientation error allowed then, in radians.

        Returns:
            The solutions, of shape (N, k, n), and their number for each pose, of shape (N,). k is
            the most solutions that a pose can have, and unused rows hold NaN.

        Raises:
            CapaxError: `poses` has the wrong shape or holds a matrix that is no rigid transform, or
                `threads` or a tolerance is out of range.
        """
        from capax_kinematics.ik.batch import solve_batch

        return solve_batch(
            self._solver, poses, limits, threads, position_tolerance, orientation_tolerance
        )

    def pitch(self, q: ArrayLike) -> float:
        """Compute the elevation of the direction in which the tool points.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.

        Returns:
            The pitch in radians, as `ik_position` takes it: 0 is level and away from the base, and
            -pi/2 is straight down.

        Raises:
            CapaxError: `q` is not one finite number for each joint.
        """
        return self._solver.pitch(q)

    @property
    def pitch_terms(self) -> tuple[Array, Array, Array, bool]:
        """What the pitch is measured by, for code that computes it for many poses at once.

        These are the approach direction in tool0, the origin and the upward direction of the frame
        in which the pitch is measured (in base_link), and whether the arm bends in one plane.
        """
        return self._solver.pitch_terms

    @property
    def solver(self) -> str:
        """The name of the IK solver that this geometry gets, such as "spherical_wrist"."""
        return self._solver.name

    def to_convention(self, convention: str) -> Robot:
        """Return the same arm, with its DH table in another convention.

        The same joint values give the same pose. The exception is an arm from a URDF with almost
        parallel axes, which are made parallel.

        Args:
            convention: "standard", "modified" or "khalil".

        Returns:
            A new `Robot` with the same joints, poses, gripper and body, and the new `table`.

        Raises:
            CapaxError: There is no such convention.
        """
        from capax_kinematics.model.placement import table_in

        return replace(self, geometry=table_in(self.geometry, as_convention(convention)))

    def to_urdf(self) -> str:
        """Write the arm as a URDF.

        Returns:
            The XML document, in metres and radians. Its masses and efforts are estimates, and so
            are the shapes that the arm's file does not give.

        Raises:
            CapaxError: A name has a character that XML cannot hold.
        """
        from capax_kinematics.formats.urdf.writing import to_urdf

        return to_urdf(self)

    def symbolic(self) -> SymbolicModel:
        """Give the arm's matrices as formulas.

        Returns:
            A `SymbolicModel`, which has each row's matrix, the tool's pose and the Jacobian as
            SymPy matrices, in metres and radians.
        """
        from capax_kinematics.symbolic import SymbolicModel

        return SymbolicModel(self.table)

    def joint_vector(self, q: object, name: str = "q") -> Array:
        """Check a list of joint values, and return it as an array.

        Args:
            q: One value for each joint, in radians, or metres for a prismatic joint.
            name: What to call the list in an error's message.

        Returns:
            A float array of shape (n,). It may be `q` itself. The limits are not checked.

        Raises:
            CapaxError: `q` is not one finite number for each joint.
        """
        return self._kinematics.joint_vector(q, name)

    def _repr_html_(self) -> str:
        """Show the DH table and the diagram in a notebook."""
        from capax_kinematics.diagram.notebook import as_html

        return as_html(self)

    @cached_property
    def _solver(self) -> Solver:
        return select_solver(self._kinematics, self.home)
