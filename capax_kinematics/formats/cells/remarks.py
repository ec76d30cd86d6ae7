"""A remark in brackets after a cell's value: "theta2 + 90 (upper arm)", "pi/2 (90 deg)"."""

from __future__ import annotations

import math
import re

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.cells.expressions import (
    BARE,
    MAX_CELL_LENGTH,
    PI,
    UNIT_SCALES,
    is_name,
    parse,
    unit_named,
)
from capax_kinematics.formats.cells.notation import folded, plain

#: Words that bear on the value, so that it cannot be read without them.
_MEANINGFUL = (
    r"pi|sqrt|a?(?:sin|cos|tan)|theta|alpha|phi|rho|lambda|var|variables?|varies|varying"
    r"|neg\w*|minus|moins|plus|times|fois|half|twice|double|[ir][ne]ver[st]\w*|flip\w*|oppos\w*"
    r"|c?cw|(?:anti|counter)?clockwise|(?:anti)?horaire|offset|decalage|min\w*|max\w*|initiale?|home"
    r"|ft|feet|foot|dm|um|km|grad|grades?|gon|tours?|turns?|revs?"
)
#: How far apart, as a fraction, a value and its rounded form may be: pi/2 and 1.57.
_ROUNDING = 1e-3


def split_remark(text: str, names: frozenset[str] = frozenset()) -> tuple[str, str]:
    """Return a cell's value and its remark, which is "" if the brackets may be anything else.

    A remark follows a whole value, and is made of words. None is a unit or one of the `names`.

    >>> split_remark("q2 + 90 (upper arm)"), split_remark("2 (L1 + L2)")
    (('q2 + 90', 'upper arm'), ('2 (L1 + L2)', ''))
    """
    found = re.fullmatch(r"(.*\S) [(\[]([^()\[\]]+)[)\]]", plain(text[:MAX_CELL_LENGTH]))
    if not found or len(text) > MAX_CELL_LENGTH:
        return text, ""
    value, remark = found[1], found[2].strip()
    if _is_restated(value, remark):
        return value, ""
    # "Wrist 2" and "end-effector" are words, and "reach - 2" is arithmetic.
    word = r"[^\W\d_]+(?:[-'’][^\W\d_]{2,})*"
    if not re.fullmatch(rf"{word}(?:,? {word})*(?: [1-9])?\.?", remark):
        return text, ""
    words = re.findall(r"[^\W\d_]+", remark)
    if max(map(len, words)) < 3 or any(
        each in names or unit_named(each) or re.fullmatch(_MEANINGFUL, folded(each))
        for each in words
    ):
        return text, ""
    try:
        terms = parse(value.rpartition("=")[2])
    except CapaxError:
        return text, ""
    # "2 (reach)" is a product as soon as reach has a value, and nobody writes 0.11 (base) for one.
    is_factor = len(words) == 1 and value in ("2", "3", "4") and not any(map(is_name, terms))
    return (text, "") if is_factor and not re.match("fix|const|prism", remark) else (value, remark)


def _is_restated(value: str, remark: str) -> bool:
    """Tell whether the brackets give the same number in another form. "2 (2)" is a product."""
    try:
        ((key, number),), ((other_key, other),) = parse(value).items(), parse(remark).items()
    except (CapaxError, ValueError):  # no value, or a sum
        return False
    return key != other_key and any(
        math.isclose(number * scale, other * other_scale, rel_tol=_ROUNDING)
        for scale in _scales(key)
        for other_scale in _scales(other_key)
    )


def _scales(key: str) -> list[float]:
    """Return what a term may measure in SI units. A bare number may be degrees or millimetres."""
    if key == BARE:
        return [1.0, UNIT_SCALES["deg"], UNIT_SCALES["mm"]]
    return [] if is_name(key) else [math.pi if key == PI else UNIT_SCALES[key[1:]]]
