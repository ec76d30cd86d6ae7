"""Angles as a table has them."""

import math


def wrapped(angle: float, noise: float = 1e-9) -> float:
    """Return the same angle in (-180, 180] degrees, exact if it is that near to a right one."""
    quarters = round(angle / (math.pi / 2))
    if abs(angle - quarters * math.pi / 2) < noise:
        return ((quarters + 1) % 4 - 1) * math.pi / 2
    return math.remainder(angle, math.tau)
