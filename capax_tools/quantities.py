"""Read lengths and angles as people type them: 120mm, 1.57rad, 12,5."""

import math
from collections.abc import Mapping

from capax_kinematics import CapaxError
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS


def parse_length(text: str) -> float:
    """Return metres, for a length that is in metres unless it has a unit."""
    return _parse(text, "length", LENGTH_UNITS, "m")


def parse_angle(text: str) -> float:
    """Return radians, for an angle that is in degrees unless it has a unit."""
    return _parse(text, "angle", ANGLE_UNITS, "deg")


def _parse(text: str, kind: str, units: Mapping[str, float], default_unit: str) -> float:
    typed = text.strip().replace("\N{MINUS SIGN}", "-").replace("°", "deg").lower()
    unit = max((unit for unit in units if typed.endswith(unit)), key=len, default="")
    try:
        value = float(typed.removesuffix(unit).replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise CapaxError(
            f'Cannot read the {kind} "{text.strip()}". Give a finite number, in '
            f"{default_unit} or followed by one of: {', '.join(units)}."
        )
    return value * units[unit or default_unit]
