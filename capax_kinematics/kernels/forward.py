"""Forward kinematics and the Jacobian of a chain."""

from collections.abc import Sequence
from math import isfinite
from typing import Annotated, Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.kernels.primitives import (
    Floats,
    dimensions,
    extent,
    floats,
    inline,
    is_packed,
    kernel,
    new_matrix,
    nogil,
    polar,
    tail,
    typed,
)
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    compose,
    cross,
    direction_in,
    minus,
    plus,
    read_frame,
    scaled,
    weighted_sum,
    write_frame,
)

MAX_JOINTS: Final = 32

# The first row of each half of a Jacobian.
LINEAR_ROWS: Final = 0
ANGULAR_ROWS: Final = 3


@kernel
def all_finite(values: Floats, count: int) -> bool:
    """Tell whether the first `count` values are free of NaN and infinity."""
    total = 0.0
    for i in range(count):
        total += values[i] * 0.0
    return isfinite(total)


@kernel
def copy_values(source: Floats, target: Floats, count: int) -> None:
    """Copy the first `count` values."""
    for i in range(count):
        target[i] = source[i]


@kernel
def read_column(jacobian: Floats, n: int, joint: int, row: int) -> Vec:
    """Read three rows of one column of a (6, n) matrix."""
    at = row * n + joint
    return Vec(jacobian[at], jacobian[at + n], jacobian[at + 2 * n])


@kernel
def write_column(jacobian: Floats, n: int, joint: int, row: int, value: Vec) -> None:
    """Write three rows of one column of a (6, n) matrix."""
    at = row * n + joint
    jacobian[at], jacobian[at + n], jacobian[at + 2 * n] = value.x, value.y, value.z


@kernel
def add_to_column(jacobian: Floats, n: int, joint: int, row: int, value: Vec) -> None:
    """Add to three rows of one column of a (6, n) matrix."""
    write_column(jacobian, n, joint, row, plus(read_column(jacobian, n, joint, row), value))


@final
class Kinematics:
    """A chain in the form that the kernels work on. model/chain.py explains joints and axes."""

    n: int
    joints: Any
    slides: Annotated[list[bool], MAX_JOINTS]
    periodic: Annotated[list[bool], MAX_JOINTS]
    own_axis: Annotated[list[int], MAX_JOINTS]
    lower: Annotated[list[float], MAX_JOINTS]
    upper: Annotated[list[float], MAX_JOINTS]

    axis_count: int
    fixed: Annotated[list[Frame], MAX_JOINTS + 1]
    #: An axis turns or slides by factor * q[leader].
    axis_slides: Annotated[list[bool], MAX_JOINTS]
    leader: Annotated[list[int], MAX_JOINTS]
    factor: Annotated[list[float], MAX_JOINTS]

    def __init__(self, chain: Any, joints: Sequence[Any]) -> None:
        """Take a `Chain`, and its `Joint`s."""
        self.n, self.axis_count = len(joints), len(chain.drives)
        self.joints = joints
        unused = MAX_JOINTS - self.n
        self.slides = [joint.prismatic for joint in joints] + [False] * unused
        self.periodic = list(chain.periodic) + [False] * unused
        self.own_axis = list(chain.own_axes) + [0] * unused
        self.lower = [joint.lower for joint in joints] + [0.0] * unused
        self.upper = [joint.upper for joint in joints] + [0.0] * unused
        packed = np.zeros((MAX_JOINTS + 1, 4, 4))
        packed[: self.axis_count + 1] = chain.fixed
        self.fixed = [read_frame(floats(matrix)) for matrix in packed]
        unused = MAX_JOINTS - self.axis_count
        self.axis_slides = [drive.slides for drive in chain.drives] + [False] * unused
        self.leader = [drive.joint for drive in chain.drives] + [0] * unused
        self.factor = [drive.factor for drive in chain.drives] + [0.0] * unused

    @inline
    def next_frame(self, frame: Frame, axis: int, leader_value: float) -> Frame:
        """Go from an axis's frame, through its motion and its link, to the next axis's frame."""
        value = self.factor[axis] * leader_value
        if self.axis_slides[axis]:
            moved = Frame(frame.x, frame.y, frame.z, plus(frame.origin, scaled(frame.z, value)))
        else:
            turn = polar(value)
            c, s = turn.real, turn.imag
            x, y = weighted_sum(frame.x, c, frame.y, s), weighted_sum(frame.y, c, frame.x, -s)
            moved = Frame(x, y, frame.z, frame.origin)
        return compose(moved, self.fixed[axis + 1])

    @kernel
    def frame_before(self, axis: int, q: Floats) -> Frame:
        """Return the frame whose z is an axis. After the last axis comes the tool."""
        frame = self.fixed[0]
        for i in range(axis):
            frame = self.next_frame(frame, i, q[self.leader[i]])
        return frame

    @kernel
    def tool(self, q: Floats) -> Frame:
        """Return the tool's pose."""
        return self.frame_before(self.axis_count, q)

    @kernel
    def linearise(self, q: Floats, jacobian: Floats) -> Frame:
        """Fill the (6, n) Jacobian in base axes, and return the tool's pose.

        A turn's column is (z x (tool - origin), z), and a slide's is (z, 0). A follower's is added
        to its leader's, times its factor.
        """
        n = self.n
        frame = self.fixed[0]
        for i in range(self.axis_count):
            if self.own_axis[self.leader[i]] == i:
                write_column(jacobian, n, self.leader[i], LINEAR_ROWS, frame.origin)
                write_column(jacobian, n, self.leader[i], ANGULAR_ROWS, frame.z)
            frame = self.next_frame(frame, i, q[self.leader[i]])
        for i in range(n):
            origin, axis = (
                read_column(jacobian, n, i, LINEAR_ROWS),
                read_column(jacobian, n, i, ANGULAR_ROWS),
            )
            if self.slides[i]:
                write_column(jacobian, n, i, LINEAR_ROWS, axis)
                write_column(jacobian, n, i, ANGULAR_ROWS, Vec(0.0, 0.0, 0.0))
            else:
                write_column(jacobian, n, i, LINEAR_ROWS, cross(axis, minus(frame.origin, origin)))
        if self.axis_count > n:
            self._add_followers(q, frame.origin, jacobian)
        return frame

    @kernel
    def _add_followers(self, q: Floats, tool: Vec, jacobian: Floats) -> None:
        frame = self.fixed[0]
        for i in range(self.axis_count):
            joint, rate = self.leader[i], scaled(frame.z, self.factor[i])
            if self.own_axis[joint] != i:
                if not self.axis_slides[i]:
                    add_to_column(jacobian, self.n, joint, ANGULAR_ROWS, rate)
                    rate = cross(rate, minus(tool, frame.origin))
                add_to_column(jacobian, self.n, joint, LINEAR_ROWS, rate)
            frame = self.next_frame(frame, i, q[joint])

    def fk(self, q: Any) -> Array:
        """Serve `Robot.fk`."""
        values = q if is_packed(q) else as_numbers(q, "q")
        if dimensions(values) == 2:
            return self._fk_batch(values)
        values = self.checked(values, "q")
        pose = new_matrix(4, 4)
        write_frame(self.tool(floats(values)), floats(pose))
        return pose

    def _fk_batch(self, q: Array) -> Array:
        count, n = extent(q, 0), self.n
        if extent(q, 1) != n:
            raise CapaxError(f"q must have the shape ({n},) or (N, {n}), not {q.shape}.")
        poses = np.empty((count, 4, 4))
        source, target = floats(q), floats(poses)
        with nogil:
            finite = all_finite(source, count * n)
            for i in range(count if finite else 0):
                write_frame(self.tool(tail(source, i * n)), tail(target, i * 16))
        if not finite:
            row = np.flatnonzero(~np.isfinite(q).all(axis=1))[0]
            self.checked(q[row], f"q[{row}]")
        return poses

    def jacobian(self, q: Any, axes: Any) -> Array:
        """Serve `Robot.jacobian`."""
        values = self.checked(q, "q")
        jacobian = new_matrix(6, self.n)
        entries = floats(jacobian)
        tool = self.linearise(floats(values), entries)
        if axes == "base":
            return jacobian
        if axes != "tool":
            raise CapaxError(f'axes must be "base" or "tool", not {axes!r}.')
        for i in range(self.n):
            for row in range(0, 6, 3):
                column = read_column(entries, self.n, i, row)
                write_column(entries, self.n, i, row, direction_in(tool, column))
        return jacobian

    def joint_vector(self, q: Any, name: Any) -> Array:
        """Serve `Robot.joint_vector`."""
        return self.checked(q, name)

    @typed
    def checked(self, q: Any, name: Any) -> Array:
        """Return `q` as a packed array with one finite value a joint."""
        values: Array = q if is_packed(q) else as_numbers(q, name)
        if dimensions(values) != 1 or extent(values, 0) != self.n:
            given = values.size if values.ndim < 2 else f"an array of shape {values.shape}"
            names = ", ".join([joint.name for joint in self.joints])
            raise CapaxError(f"{name} needs {self.n} joint values ({names}), not {given}.")
        if not all_finite(floats(values), self.n):
            bad = np.flatnonzero(~np.isfinite(values))[0]
            raise CapaxError(
                f"{name} must be finite, but {self.joints[bad].name} is {values[bad]}."
            )
        return values
