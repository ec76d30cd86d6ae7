"""The way into the search's kernels: all of them compiled, or all of them plain."""

from typing import TYPE_CHECKING

from capax_kinematics.kernels import COMPILED

if TYPE_CHECKING or not COMPILED:
    from capax_kinematics.planning.search.connect import TwoTrees
    from capax_kinematics.planning.search.margins import Margins
else:
    from capax_kinematics._compiled import Margins, TwoTrees

__all__ = ["Margins", "TwoTrees"]
