"""Kinematics of serial arms, from a DH table or a URDF. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from capax_kinematics.errors import CapaxError, CapaxWarning
from capax_kinematics.ik import IKResult
from capax_kinematics.robot import Robot
from capax_kinematics.rotations import (
    matrix_from_quaternion,
    matrix_from_rpy,
    quaternion_from_matrix,
    rpy_from_matrix,
)

if TYPE_CHECKING:
    from capax_kinematics.planning import Planner
    from capax_kinematics.scene import Scene

#: The module of each name that is imported only when it is asked for, for start-up time.
_LATE = {"Planner": "planning", "Scene": "scene"}

__all__ = [
    "CapaxError",
    "CapaxWarning",
    "IKResult",
    "Planner",
    "Robot",
    "Scene",
    "matrix_from_quaternion",
    "matrix_from_rpy",
    "quaternion_from_matrix",
    "rpy_from_matrix",
]


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_LATE[name]}"), name)
        return globals()[name]
