"""Rotations and rigid transforms: matrices, ZYX Euler angles and quaternions (x, y, z, w)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_array
from capax_kinematics.errors import CapaxError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: The largest entry of R'R - I that is put down to rounding. Three decimals leave under 2e-3.
ROUNDING = 5e-3


def cos_sin(angle: float) -> tuple[float, float]:
    """Return the cosine and the sine, exactly 0 and +-1 at the multiples of 90 degrees."""
    cos, sin = math.cos(angle), math.sin(angle)
    return (0.0 if abs(cos) < 1e-15 else cos), (0.0 if abs(sin) < 1e-15 else sin)


def matrix_from_rpy(rpy: ArrayLike) -> Array:
    """Return R = Rz(yaw) Ry(pitch) Rx(roll) for (roll, pitch, yaw) in radians."""
    (cr, sr), (cp, sp), (cy, sy) = map(cos_sin, as_array(rpy, "rpy", (3,)).tolist())
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
    )


def rpy_from_matrix(rotation: ArrayLike) -> Array:
    """Return (roll, pitch, yaw) of a 3x3 rotation.

    At either gimbal lock yaw is 0. A half turn is +pi, whichever side rounding has left it on.
    """
    r = as_rotation(rotation)
    level = math.hypot(r[0, 0], r[1, 0])
    yaw = math.atan2(r[1, 0], r[0, 0]) if level > 1e-12 else 0.0
    # The middle row of Rz(-yaw) R is (0, cos roll, -sin roll), however near the lock.
    middle = math.cos(yaw) * r[1] - math.sin(yaw) * r[0]
    rpy = np.array([math.atan2(0.0 - middle[2], middle[1]), math.atan2(0.0 - r[2, 0], level), yaw])
    return np.where(rpy < 1e-12 - math.pi, math.pi, rpy)


def matrix_from_quaternion(xyzw: ArrayLike) -> Array:
    """Return the rotation of a quaternion, which is normalised first. A zero one is refused."""
    quaternion = as_array(xyzw, "The quaternion", (4,))
    length = math.hypot(*quaternion)
    if length < 1e-9:
        raise CapaxError("The quaternion is zero, which is no orientation. For no turn, set w = 1.")
    x, y, z, w = quaternion / length
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )


def quaternion_from_matrix(rotation: ArrayLike) -> Array:
    """Return the unit quaternion (x, y, z, w) of a 3x3 rotation, with w >= 0."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = as_rotation(rotation).tolist()
    # Each row of 4 q q' is a multiple of q. The one with the largest diagonal entry is the safest.
    outer = [
        [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
        [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
        [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
        [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
    ]
    row = outer[max(range(4), key=lambda i: outer[i][i])]
    sign = -1.0 if row[3] < -1e-14 else 1.0  # at half a turn, rounding must not choose it
    quaternion: Array = np.array(row) * (sign / math.hypot(*row))
    quaternion[3] = abs(quaternion[3])
    return quaternion + 0.0


def as_rotation(value: object, name: str = "The rotation") -> Array:
    """Return the rotation nearest to a 3x3 matrix that is one but for rounding."""
    matrix = as_array(value, name, (3, 3))
    with np.errstate(over="ignore", invalid="ignore"):
        error = np.abs(matrix.T @ matrix - np.eye(3)).max()
    if not error <= ROUNDING:
        raise CapaxError(
            f"{name} is no rotation matrix: its columns must be perpendicular unit vectors, "
            f"and are off by {error:.3g}. Give at least 3 decimals."
        )
    if np.linalg.det(matrix) < 0:
        raise CapaxError(f"{name} is a reflection, not a rotation: its determinant is -1.")
    if error < 1e-14:
        return matrix
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)


def as_transform(value: object, name: str = "The pose") -> Array:
    """Return a checked copy of a 4x4 rigid transform, its rotation made orthonormal."""
    matrix = as_array(value, name, (4, 4))
    if np.abs(matrix[3] - (0, 0, 0, 1)).max() > 1e-9:
        raise CapaxError(
            f"{name} must have (0, 0, 0, 1) as its last row, not {tuple(matrix[3].tolist())}. "
            "Is it transposed?"
        )
    return transform(matrix[:3, 3], as_rotation(matrix[:3, :3], f"{name}'s 3x3 block"))


def transform(xyz: ArrayLike = (0, 0, 0), rotation: ArrayLike | None = None) -> Array:
    """Return the 4x4 transform with this translation and 3x3 rotation."""
    matrix = np.eye(4)
    matrix[:3, 3] = xyz
    if rotation is not None:
        matrix[:3, :3] = rotation
    return matrix


def inverse(matrix: Array) -> Array:
    """Return the inverse of a rigid transform."""
    back = matrix[:3, :3].T
    return transform(-back @ matrix[:3, 3], back)


def screw_x(angle: float, distance: float) -> Array:
    """Return Rx(angle) Tx(distance)."""
    cos, sin = cos_sin(angle)
    return transform((distance, 0, 0), np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]))


def screw_z(angle: float, distance: float) -> Array:
    """Return Rz(angle) Tz(distance)."""
    cos, sin = cos_sin(angle)
    return transform((0, 0, distance), np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]))
