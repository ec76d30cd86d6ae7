"""Kinematics of serial arms, from a DH table or a URDF. The names in `__all__` are public."""

from capax_kinematics.errors import CapaxError, CapaxWarning
from capax_kinematics.ik import IKResult
from capax_kinematics.robot import Robot
from capax_kinematics.rotations import (
    matrix_from_quaternion,
    matrix_from_rpy,
    quaternion_from_matrix,
    rpy_from_matrix,
)

__all__ = [
    "CapaxError",
    "CapaxWarning",
    "IKResult",
    "Robot",
    "matrix_from_quaternion",
    "matrix_from_rpy",
    "quaternion_from_matrix",
    "rpy_from_matrix",
]
