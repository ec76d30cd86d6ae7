"""The units that people type and read. Inside, everything is metres and radians."""

import math

LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
ANGLE_UNITS = {"rad": 1.0, "deg": math.pi / 180}

ABSURD_SIZES = 10.0
"""A length of more than this many times an arm's size is a slip of units, not a near miss."""

PLAUSIBLE_SIZES = 3.0
"""A length of up to this many times an arm's size may well be meant, even if out of reach."""


def decimal(value: float, places: int) -> str:
    """Round to `places` decimals, with no trailing zeros and no negative zero."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0" if places else "").rstrip(".")


def millimetres(metres: float, places: int = 1) -> str:
    """Write a length for a message: "412.5 mm"."""
    return f"{decimal(metres * 1000, places)} mm"


def degrees(radians: float, places: int = 1) -> str:
    """Write an angle for a message: "194 deg"."""
    return f"{decimal(math.degrees(radians), places)} deg"


def degrees_hint(angle: float) -> str:
    """Return sentences to append to a message if `angle`, in radians, looks like degrees.

    They start with a space. An angle within a full turn gives "".
    """
    if not math.tau < abs(angle) < math.inf:
        return ""
    return f" {angle:g} rad is more than a full turn. Was {angle:g} deg meant?"


def millimetres_hint(length: float, size: float) -> str:
    """Return sentences to append to a message if `length`, in metres, looks like millimetres.

    They start with a space. The result is "" unless the length is absurd for an arm that
    measures `size` metres, and a thousandth of it would be plausible.
    """
    as_millimetres = abs(length) * LENGTH_UNITS["mm"]
    if abs(length) > ABSURD_SIZES * size and as_millimetres <= PLAUSIBLE_SIZES * size:
        return f" {length:g} m is far more than the arm measures. Was {length:g} mm meant?"
    return ""
