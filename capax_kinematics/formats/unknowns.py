"""Load a table that names lengths and gives them no values, as an exercise does."""

from __future__ import annotations

import math
import os
from typing import Any

from capax_kinematics.formats.drafts.draft import BrokenRule
from capax_kinematics.formats.load import load
from capax_kinematics.formats.options import OptionNeeded
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription


def load_with_unknowns(
    source: str | os.PathLike[str], *, slides: bool = True, **options: Any
) -> ArmDescription:
    """Load an arm as `load` does, but give stand-in values to the lengths that have none.

    `table.unknown` names them. No result may show their values. A name such as d3, in a row
    with no joint variable, may be a slide's: it is asked for, unless there are no such `slides`.
    """
    arm = _with_stand_ins(source, slides, options)
    if arm.chain.followers:
        problem = tr(
            "a joint here follows others, as in theta = -q2 - q3. In an exercise, each joint has a "
            "row and a variable of its own."
        )
        raise BrokenRule(os.fspath(source), problem)
    return arm


def _with_stand_ins(
    source: str | os.PathLike[str], slides: bool, options: dict[str, Any]
) -> ArmDescription:
    try:
        return load(source, **options)
    except OptionNeeded as error:
        unknown = error.lengths if slides else error.lengths + error.slides
        if not unknown:
            raise
    stand_ins = {name: f"{_stand_in(i)!r}m" for i, name in enumerate(unknown)}
    options["parameters"] = stand_ins | (options.get("parameters") or {})
    return load(source, unknown=unknown, **options)


def _stand_in(index: int) -> float:
    """Return 0.2 to 0.3 m. No sum of such lengths is zero, so the arm has no special shape."""
    return 0.2 + 0.1 * (math.pow(index + 2, 1 / math.e) * math.pi % 1)
