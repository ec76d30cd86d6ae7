"""Velocity kinematics: twists, joint rates, rank and singularities."""

from capax_kinematics.velocity.rates import (
    LINEAR_ROWS,
    METHODS,
    ROWS,
    SingularError,
    arm_size,
    full_rank,
    jog_rates,
    joint_rates,
    manipulability,
    ordinary_configurations,
    rank,
    row_numbers,
    twist,
)

__all__ = [
    "LINEAR_ROWS",
    "METHODS",
    "ROWS",
    "SingularError",
    "arm_size",
    "full_rank",
    "jog_rates",
    "joint_rates",
    "manipulability",
    "ordinary_configurations",
    "rank",
    "row_numbers",
    "twist",
]
