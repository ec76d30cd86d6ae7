"""The way into the timing's kernels: all of them compiled, or all of them plain."""

from typing import TYPE_CHECKING

from capax_kinematics.kernels import COMPILED

if TYPE_CHECKING or not COMPILED:
    from capax_kinematics.planning.timing.cells import TimingLimits, cut_into_cells
    from capax_kinematics.planning.timing.knots import cubic_knots
    from capax_kinematics.planning.timing.optimal import fastest_rates
else:
    from capax_kinematics._compiled import TimingLimits, cubic_knots, cut_into_cells, fastest_rates

__all__ = ["TimingLimits", "cubic_knots", "cut_into_cells", "fastest_rates"]
