"""How far an arm is from the ideal shape that a closed form assumes."""

from math import inf
from typing import Final

from capax_kinematics.kernels.primitives import kernel

# How far an arm may be from a family's shape and still start from its branches.
MAX_SKEW: Final = 0.02  # radians
MAX_GAP: Final = 0.008  # metres


class ShapeFit:
    """A tally of the angles and distances that should be zero in a shape."""

    #: Their sum, radians and metres alike. It is infinite if the arm does not have the shape.
    misfit: float

    @kernel
    def expect_no_skew(self, radians: float) -> None:
        """Account for an angle that is zero in this family."""
        self.misfit += abs(radians) if abs(radians) <= MAX_SKEW else inf

    @kernel
    def expect_no_gap(self, metres: float) -> None:
        """Account for a distance that is zero in this family."""
        self.misfit += abs(metres) if abs(metres) <= MAX_GAP else inf

    @kernel
    def require(self, condition: bool) -> None:
        """Rule the arm out unless the condition holds."""
        if not condition:
            self.misfit = inf
