"""Read lengths and angles as people type them: 120mm, 1.57rad, 12,5."""

import math
from collections.abc import Mapping

from capax_kinematics import CapaxError
from capax_kinematics.language import tr, translatable
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS


def parse_length(text: str) -> float:
    """Return metres, for a length that is in metres unless it has a unit."""
    return _parse(text, LENGTH_UNITS, "m", translatable('Cannot read the length "{text}".'))


def parse_angle(text: str) -> float:
    """Return radians, for an angle that is in degrees unless it has a unit."""
    return _parse(text, ANGLE_UNITS, "deg", translatable('Cannot read the angle "{text}".'))


def _parse(text: str, units: Mapping[str, float], default_unit: str, refusal: str) -> float:
    typed = text.strip().replace("\N{MINUS SIGN}", "-").replace("°", "deg").lower()
    unit = max((unit for unit in units if typed.endswith(unit)), key=len, default="")
    try:
        value = float(typed.removesuffix(unit).replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        advice = tr(
            "Give a finite number, in {unit} or followed by one of: {units}.",
            unit=default_unit,
            units=", ".join(units),
        )
        raise CapaxError(f"{tr(refusal, text=text.strip())} {advice}")
    return value * units[unit or default_unit]
