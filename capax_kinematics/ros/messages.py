"""Geometry messages to arrays and back, and the quality of service of a latched topic."""

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Pose, Quaternion, Twist, Vector3
from rclpy.qos import DurabilityPolicy, QoSProfile

from capax_kinematics.arrays import Array, as_array
from capax_kinematics.rotations import matrix_from_quaternion, quaternion_from_matrix, transform


def latched(depth: int = 1) -> QoSProfile:
    """Return the profile of a topic whose last messages also reach those who subscribe late."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def read_point(point: Any, name: str) -> Array:
    """Return a Point or a Vector3 as three finite numbers."""
    xyz = (point.x, point.y, point.z)
    return np.array(xyz) if math.isfinite(sum(xyz)) else as_array(xyz, name, (3,))


def read_pose(point: Any, quaternion: Quaternion, name: str) -> Array:
    """Return the 4x4 matrix of a position and a quaternion, which is normalised."""
    x, y, z, w = quaternion.x, quaternion.y, quaternion.z, quaternion.w
    px, py, pz = point.x, point.y, point.z
    square = x * x + y * y + z * z + w * w
    if not (1e-12 < square < 1e12 and math.isfinite(px + py + pz)):
        return transform(read_point(point, name), matrix_from_quaternion((x, y, z, w)))
    # The same, in one call to NumPy instead of a dozen, which the ik service would feel.
    k = 2 / square
    return np.array(
        [
            [1 - k * (y * y + z * z), k * (x * y - z * w), k * (x * z + y * w), px],
            [k * (x * y + z * w), 1 - k * (x * x + z * z), k * (y * z - x * w), py],
            [k * (x * z - y * w), k * (y * z + x * w), 1 - k * (x * x + y * y), pz],
            [0.0, 0.0, 0.0, 1.0],
        ]
    )


def pose_message(matrix: Array) -> Pose:
    """Return a 4x4 matrix as a Pose."""
    x, y, z = matrix[:3, 3].tolist()
    turn = dict(zip("xyzw", quaternion_from_matrix(matrix[:3, :3]).tolist(), strict=True))
    return Pose(position=Point(x=x, y=y, z=z), orientation=Quaternion(**turn))


def read_twist(twist: Twist) -> Array:
    """Return a Twist as (vx, vy, vz, wx, wy, wz)."""
    return np.append(read_point(twist.linear, "The twist"), read_point(twist.angular, "The twist"))


def twist_message(twist: Array) -> Twist:
    """Return (vx, vy, vz, wx, wy, wz) as a Twist."""
    vx, vy, vz, wx, wy, wz = twist.tolist()
    return Twist(linear=Vector3(x=vx, y=vy, z=vz), angular=Vector3(x=wx, y=wy, z=wz))
