"""The way into the search's kernels: all of them compiled, or all of them plain."""

from typing import TYPE_CHECKING

from capax_kinematics.kernels import COMPILED

if TYPE_CHECKING or not COMPILED:
    from capax_kinematics.planning.search.connect import TwoTrees
else:
    from capax_kinematics._compiled import TwoTrees

__all__ = ["TwoTrees"]
