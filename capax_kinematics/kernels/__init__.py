"""The hot loops: compiled where the install could do that, and otherwise run as they are.

cmake/join_kernels.py joins this folder and most of ik/ into the module `_compiled`. Set
CAPAX_PURE_PYTHON=1 to pass it over, for instance to step through a kernel in a debugger.
"""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING or os.getenv("CAPAX_PURE_PYTHON") or not find_spec("capax_kinematics._compiled"):
    from capax_kinematics.ik.inputs import refuse_pose
    from capax_kinematics.ik.result import IKResult
    from capax_kinematics.ik.selection import select_solver
    from capax_kinematics.ik.solver import Solver
    from capax_kinematics.kernels.forward import MAX_JOINTS, Kinematics
    from capax_kinematics.kernels.primitives import COMPILED
else:
    from capax_kinematics._compiled import (
        COMPILED,
        MAX_JOINTS,
        IKResult,
        Kinematics,
        Solver,
        refuse_pose,
        select_solver,
    )

__all__ = [
    "COMPILED",
    "MAX_JOINTS",
    "IKResult",
    "Kinematics",
    "Solver",
    "refuse_pose",
    "select_solver",
]
