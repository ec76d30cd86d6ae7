"""The units that people type and read. Inside, everything is metres and radians."""

import math

from capax_kinematics.language import tr, with_decimal_mark

LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
ANGLE_UNITS = {"rad": 1.0, "deg": math.pi / 180}

#: In radians: 1.57, 3.14 and 6.28 are this near to multiples of pi/2.
TWO_DECIMALS = 0.005
#: An angle in a table that is larger than this is not 2 pi rounded up.
ROUNDED_FULL_TURN = math.tau + TWO_DECIMALS
#: A length of more than this many times an arm's size is in the wrong unit, and no near miss.
_ABSURD_SIZES = 10.0
#: A length of up to this many times an arm's size may well be meant, even if it is out of reach.
_PLAUSIBLE_SIZES = 3.0


def decimal(value: float, places: int) -> str:
    """Round to `places` decimals, with no trailing zeros and no negative zero."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0" if places else "").rstrip(".")


def figure(value: float, digits: int = 6) -> str:
    """Write any number for a message, to so many significant digits."""
    return with_decimal_mark(f"{value:.{digits}g}")


def millimetres(metres: float, places: int = 1) -> str:
    """Write a length for a message: "412.5 mm"."""
    return f"{with_decimal_mark(decimal(metres * 1000, places))} mm"


def degrees(radians: float, places: int = 1) -> str:
    """Write an angle for a message: "194 deg"."""
    return tr("{angle} deg", angle=with_decimal_mark(decimal(math.degrees(radians), places)))


def degrees_hint(angle: float) -> str:
    """Return sentences to append to a message if `angle`, in radians, looks like degrees.

    They start with a space. An angle within a full turn gives "".
    """
    if not math.tau < abs(angle) < math.inf:
        return ""
    return " " + tr(
        "{angle} rad is more than a full turn. Was {angle} deg meant?", angle=figure(angle)
    )


def looks_like_millimetres(length: float, size: float) -> bool:
    """Tell whether a length in metres is absurd for an arm of this size, and plausible in mm."""
    as_millimetres = abs(length) * LENGTH_UNITS["mm"]
    return abs(length) > _ABSURD_SIZES * size and as_millimetres <= _PLAUSIBLE_SIZES * size


def millimetres_hint(length: float, size: float) -> str:
    """Return sentences to append to a message if `length`, in metres, looks like millimetres.

    They start with a space. `size` is the arm's, in metres. Any other length gives "".
    """
    if looks_like_millimetres(length, size):
        return " " + tr(
            "{length} m is far more than the arm measures. Was {length} mm meant?",
            length=figure(length),
        )
    return ""
