"""Rotations and rigid transforms: matrices, ZYX Euler angles and quaternions (x, y, z, w)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_array
from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr, translatable
from capax_kinematics.units import figure

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: The largest entry of R'R - I that is put down to rounding. Three decimals leave under 2e-3.
ROUNDING = 5e-3
#: What floating point leaves of a zero: in the cosine of pi/2, in a product of a few rotations,
#: and in an angle that is worked out from such a product.
_TRIGONOMETRIC_NOISE, _PRODUCT_NOISE, _ANGLE_NOISE = 1e-15, 1e-14, 1e-12
#: A number that was typed or computed elsewhere is zero if it is smaller than this.
_NEGLIGIBLE = 1e-9
_ROTATION, _POSE = translatable("The rotation"), translatable("The pose")


def cos_sin(angle: float) -> tuple[float, float]:
    """Return the cosine and the sine, exactly 0 and +-1 at the multiples of 90 degrees."""
    cos, sin = math.cos(angle), math.sin(angle)
    return (0.0 if abs(cos) < _TRIGONOMETRIC_NOISE else cos), (
        0.0 if abs(sin) < _TRIGONOMETRIC_NOISE else sin
    )


def matrix_from_rpy(rpy: ArrayLike) -> Array:
    """Compute the rotation matrix of ZYX Euler angles, as ROS defines them.

    Args:
        rpy: (roll, pitch, yaw), in radians.

    Returns:
        The 3x3 matrix Rz(yaw) Ry(pitch) Rx(roll).

    Raises:
        CapaxError: `rpy` is not three finite numbers.
    """
    (cr, sr), (cp, sp), (cy, sy) = map(cos_sin, as_array(rpy, "rpy", (3,)).tolist())
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
    )


def rpy_from_matrix(rotation: ArrayLike) -> Array:
    """Compute the ZYX Euler angles of a rotation R = Rz(yaw) Ry(pitch) Rx(roll).

    Args:
        rotation: A 3x3 rotation matrix. One that was rounded to three decimals is accepted.

    Returns:
        (roll, pitch, yaw) in radians. The pitch is in [-pi/2, pi/2], and the others are in (-pi,
        pi]. At a pitch of +-pi/2 (gimbal lock), roll and yaw turn about the same axis, and the yaw
        is given as 0.

    Raises:
        CapaxError: `rotation` is not 3x3, its columns are not perpendicular unit vectors, or it is
            a reflection.
    """
    r = as_rotation(rotation)
    cos_pitch = math.hypot(r[0, 0], r[1, 0])
    yaw = math.atan2(r[1, 0], r[0, 0]) if cos_pitch > _ANGLE_NOISE else 0.0
    # The middle row of Rz(-yaw) R is (0, cos roll, -sin roll), however near the lock.
    middle = math.cos(yaw) * r[1] - math.sin(yaw) * r[0]
    rpy = np.array(
        [math.atan2(0.0 - middle[2], middle[1]), math.atan2(0.0 - r[2, 0], cos_pitch), yaw]
    )
    return np.where(rpy < _ANGLE_NOISE - math.pi, math.pi, rpy)


def matrix_from_quaternion(xyzw: ArrayLike) -> Array:
    """Compute the rotation matrix of a quaternion.

    Args:
        xyzw: The quaternion, with its scalar part w last, as in ROS. It is normalised first.

    Returns:
        The 3x3 rotation matrix.

    Raises:
        CapaxError: `xyzw` is not four finite numbers, or is zero.
    """
    quaternion = as_array(xyzw, translatable("The quaternion"), (4,))
    length = math.hypot(*quaternion)
    if length < _NEGLIGIBLE:
        raise CapaxError(
            tr("The quaternion is zero, which is no orientation. For no turn, set w = 1.")
        )
    x, y, z, w = quaternion / length
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )


def quaternion_from_matrix(rotation: ArrayLike) -> Array:
    """Compute the unit quaternion of a rotation.

    Args:
        rotation: A 3x3 rotation matrix. One that was rounded to three decimals is accepted.

    Returns:
        (x, y, z, w). A quaternion and its opposite are the same rotation, and this is the one with
        w >= 0.

    Raises:
        CapaxError: `rotation` is not 3x3, its columns are not perpendicular unit vectors, or it is
            a reflection.
    """
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = as_rotation(rotation).tolist()
    # Each row of 4 q q' is a multiple of q. The one with the largest diagonal entry is the safest.
    outer = [
        [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
        [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
        [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
        [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
    ]
    row = outer[max(range(4), key=lambda i: outer[i][i])]
    sign = -1.0 if row[3] < -_PRODUCT_NOISE else 1.0  # at half a turn, noise must not choose it
    quaternion: Array = np.array(row) * (sign / math.hypot(*row))
    quaternion[3] = abs(quaternion[3])
    return quaternion + 0.0


def as_rotation(value: object, name: str = _ROTATION) -> Array:
    """Return the rotation nearest to a 3x3 matrix that is one but for rounding."""
    matrix = as_array(value, name, (3, 3))
    with np.errstate(over="ignore", invalid="ignore"):
        error = np.abs(matrix.T @ matrix - np.eye(3)).max()
    if not error <= ROUNDING:
        raise CapaxError(
            tr(
                "{name} is no rotation matrix: its columns must be perpendicular unit vectors, and "
                "are off by {error}. Give at least 3 decimals.",
                name=tr(name),
                error=figure(error, 3),
            )
        )
    if np.linalg.det(matrix) < 0:
        raise CapaxError(
            tr("{name} is a reflection, not a rotation: its determinant is -1.", name=tr(name))
        )
    if error < _PRODUCT_NOISE:
        return matrix
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)


def as_transform(value: object, name: str = _POSE) -> Array:
    """Return a checked copy of a 4x4 rigid transform, its rotation made orthonormal."""
    matrix = as_array(value, name, (4, 4))
    if np.abs(matrix[3] - (0, 0, 0, 1)).max() > _NEGLIGIBLE:
        raise CapaxError(
            tr(
                "{name} must have (0, 0, 0, 1) as its last row, not {row}. Is it transposed?",
                name=tr(name),
                row=tuple(matrix[3].tolist()),
            )
        )
    return transform(
        matrix[:3, 3], as_rotation(matrix[:3, :3], tr("{name}'s 3x3 block", name=tr(name)))
    )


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
