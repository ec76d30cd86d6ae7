"""The way into the search's kernels: all of them compiled, or all of them plain."""

from typing import TYPE_CHECKING

from capax_kinematics.kernels import COMPILED

if TYPE_CHECKING or not COMPILED:
    from capax_kinematics.planning.search.margins import Margins
    from capax_kinematics.planning.search.patience import RouteSearch
else:
    from capax_kinematics._compiled import Margins, RouteSearch

__all__ = ["Margins", "RouteSearch"]
