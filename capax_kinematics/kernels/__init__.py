"""Vectors, frames and forward kinematics: compiled where the install could, and otherwise plain.

cmake/join_kernels.py joins this folder and the other kernels into the module `_compiled`. Set
CAPAX_PURE_PYTHON=1 to pass it over, for instance to step through a kernel in a debugger.

The choice is made once, here, and `COMPILED` tells it. A compiled class cannot work with a plain
one, so code that is not itself a kernel imports from this package, and never from its files.
"""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING or os.getenv("CAPAX_PURE_PYTHON") or not find_spec("capax_kinematics._compiled"):
    from capax_kinematics.kernels.forward import MAX_JOINTS, Kinematics
    from capax_kinematics.kernels.primitives import COMPILED
else:
    from capax_kinematics._compiled import COMPILED, MAX_JOINTS, Kinematics

__all__ = ["COMPILED", "MAX_JOINTS", "Kinematics"]
