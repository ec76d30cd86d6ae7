"""The hot loops."""

from capax_kinematics.kernels.forward import MAX_JOINTS, Kinematics
from capax_kinematics.kernels.primitives import COMPILED

__all__ = ["COMPILED", "MAX_JOINTS", "Kinematics"]
