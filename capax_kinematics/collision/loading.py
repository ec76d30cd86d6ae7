"""The way into the collision kernels: all of them compiled, or all of them plain."""

from typing import TYPE_CHECKING

from capax_kinematics.kernels import COMPILED

if TYPE_CHECKING or not COMPILED:
    from capax_kinematics.collision.probe import CLEARANCE, LEVERS, Probe
    from capax_kinematics.collision.proof import first_contact, is_clear
    from capax_kinematics.collision.shares import are_free
    from capax_kinematics.collision.solids import (
        BALL,
        BOUND,
        DISC,
        HALF_SIZES,
        SUBTREE,
        TREE_COLUMNS,
    )
else:
    from capax_kinematics._compiled import (
        BALL,
        BOUND,
        CLEARANCE,
        DISC,
        HALF_SIZES,
        LEVERS,
        SUBTREE,
        TREE_COLUMNS,
        Probe,
        are_free,
        first_contact,
        is_clear,
    )

__all__ = [
    "BALL",
    "BOUND",
    "CLEARANCE",
    "DISC",
    "HALF_SIZES",
    "LEVERS",
    "SUBTREE",
    "TREE_COLUMNS",
    "Probe",
    "are_free",
    "first_contact",
    "is_clear",
]
