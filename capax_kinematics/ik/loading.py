"""The way into the solver's kernels: all of them compiled, or all of them plain.

A compiled class cannot work with a plain one. So code that is not itself a kernel takes these names
from here, and never from the files that define them.
"""

from typing import TYPE_CHECKING

from capax_kinematics.kernels import COMPILED

if TYPE_CHECKING or not COMPILED:
    from capax_kinematics.ik.inputs import refuse_pose
    from capax_kinematics.ik.result import IKResult
    from capax_kinematics.ik.solver import Solver
else:
    from capax_kinematics._compiled import IKResult, Solver, refuse_pose

__all__ = ["IKResult", "Solver", "refuse_pose"]
