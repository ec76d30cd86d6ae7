"""The units that people type and read. Inside, everything is metres and radians."""

import math

LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
ANGLE_UNITS = {"rad": 1.0, "deg": math.pi / 180}


def decimal(value: float, places: int) -> str:
    """Round to `places` decimals, with no trailing zeros and no negative zero."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0" if places else "").rstrip(".")


def millimetres(metres: float, places: int = 1) -> str:
    """Write a length for a message: "412.5 mm"."""
    return f"{decimal(metres * 1000, places)} mm"


def degrees(radians: float, places: int = 1) -> str:
    """Write an angle for a message: "194 deg"."""
    return f"{decimal(math.degrees(radians), places)} deg"
