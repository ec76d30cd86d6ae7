"""Write a table's values as the text of cells, which the table reader takes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from contextlib import suppress

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.cells.expressions import BARE, PI, parse
from capax_kinematics.formats.source_code.values import Named, Number, Text, Value, joint_number

#: A variable may be converted between degrees and radians, and is the same joint's.
_CONVERSIONS = (math.pi / 180, 180 / math.pi)


def names_to_keep(lengths: Iterable[Value], angles: Iterable[Value]) -> set[Named]:
    """Return the named lengths that stay names: those that are only added or subtracted."""
    uses = [use for cell in lengths if isinstance(cell, Number) for use in cell.terms.items()]
    uses += [(key, 0.0) for cell in angles if isinstance(cell, Number) for key in cell.terms]
    by_text: dict[str, set[str | Named]] = {}
    for key, _ in uses:
        by_text.setdefault(getattr(key, "name", str(key)).replace("_", ""), set()).add(key)
    alone = {key for keys in by_text.values() if len(keys) == 1 for key in keys}
    alone -= {key for key, factor in uses if abs(factor) != 1}
    return {key for key in alone if isinstance(key, Named) and not key.pis and _is_a_name(key.name)}


def spelled(value: Text | Number, kept: set[Named]) -> str:
    """Return a cell, such as "q2 + 0.5*pi" or "L1 + L2"."""
    if isinstance(value, Text):
        return value.text
    terms: dict[str, float] = {}
    for key, factor in value.terms.items():
        name = key.name if isinstance(key, Named) else key
        if index := joint_number(name):
            is_converted = any(
                math.isclose(abs(factor), each, rel_tol=1e-3) for each in _CONVERSIONS
            )
            parts = {f"q{index}": math.copysign(1, factor) if is_converted else factor}
        elif isinstance(key, Named) and key not in kept:
            parts = {BARE: factor * key.bare, PI: factor * key.pis}
        else:
            parts = {name: factor}
        for part, size in parts.items():
            terms[part] = terms.get(part, 0.0) + size
    text = " + ".join(_term(name, factor) for name, factor in terms.items() if factor)
    return text.replace("+ -", "- ") or "0"


def _term(name: str, factor: float) -> str:
    if name == BARE:
        return f"{factor:.15g}"
    return re.sub(r"^(-?)1\*", r"\1", f"{factor:.15g}*{'pi' if name == PI else name}")


def _is_a_name(name: str) -> bool:
    """Tell whether a cell takes a word for a length's name, and not for a unit or a variable."""
    with suppress(CapaxError):
        is_variable = joint_number(name) or re.fullmatch(r"(?i)q_?[ijn]?|var(?:iable)?", name)
        return not is_variable and parse(f"{name} + 1").keys() - {BARE} <= {
            name,
            name.replace("_", ""),
        }
    return False
