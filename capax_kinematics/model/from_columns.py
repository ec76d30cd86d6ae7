"""An arm from the columns of its DH table, given as numbers."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import as_array, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.model.dh import Row, Table
from capax_kinematics.model.joints import Joint
from capax_kinematics.units import ROUNDED_FULL_TURN, degrees_hint, looks_like_millimetres

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: In metres. A table whose unit is in doubt cannot tell its own size, so it is compared with this.
_USUAL_ARM_SIZE = 1.0
#: A wrist may turn two or three times each way. A limit between that many radians and that many
#: degrees is probably in degrees. A larger one stands for no limit.
_MOST_DEGREES_OF_TRAVEL = 3 * 360.0
_MOST_RADIANS_OF_TRAVEL = math.radians(_MOST_DEGREES_OF_TRAVEL)


def rows_from_columns(
    columns: Mapping[str, ArrayLike],
    joint_types: Sequence[str] | None,
    directions: ArrayLike | None,
) -> tuple[Row, ...]:
    """Return one row a joint, from a column for each of `Row`'s four numbers."""
    count = as_numbers(columns["theta"], "The column theta").size
    cells = {key: as_array(value, f"The column {key}", (count,)) for key, value in columns.items()}
    kinds = "R" * count if joint_types is None else joint_types
    letters = [str(kind).upper() for kind in kinds] if isinstance(kinds, Sequence) else []
    if len(letters) != count or set(letters) - {"R", "P"}:
        raise CapaxError(f"joint_types must be {count} letters, each R or P, not {joint_types!r}.")
    signs = as_array([1] * count if directions is None else directions, "directions", (count,))
    if set(signs) - {1, -1}:
        raise CapaxError(f"Each direction must be 1 or -1, not {signs.tolist()}.")
    return tuple(
        Row(
            float(cells["theta"][i]),
            float(cells["d"][i]),
            float(cells["a"][i]),
            float(cells["alpha"][i]),
            "P" if letters[i] == "P" else "R",
            int(signs[i]),
        )
        for i in range(count)
    )


def numbered_joints(rows: Sequence[Row], limits: ArrayLike | None) -> list[Joint]:
    """Return joint_1 to joint_n, with the default speeds and these (n, 2) limits."""
    ranges = as_numbers([(-np.inf, np.inf)] * len(rows) if limits is None else limits, "limits")
    if rows and ranges.shape != (len(rows), 2):
        raise CapaxError(f"limits must have the shape ({len(rows)}, 2), not {ranges.shape}.")
    return [
        Joint.with_defaults(f"joint_{i + 1}", prismatic=row.joint == "P", limits=tuple(ranges[i]))
        for i, row in enumerate(rows)
    ]


def unit_warnings(table: Table, joints: Sequence[Joint], letters: Mapping[str, str]) -> list[str]:
    """Return a message if the angles look like degrees, and one if the lengths look like mm.

    `letters` gives the caller's name for the column of each of `Row`'s lengths.
    """
    angles = [(key, getattr(row, key)) for row in table.rows for key in ("theta", "alpha")]
    lengths = [(letters[key], getattr(row, key)) for row in table.rows for key in ("d", "a")]
    for name, frame in (("base", table.base), ("tool", table.tool)):
        lengths += [(name, value) for value in frame[:3, 3].tolist()]
    for joint in joints:
        for limit in (joint.lower, joint.upper):
            if joint.prismatic:
                lengths.append(("limits", limit))
            elif _MOST_RADIANS_OF_TRAVEL < abs(limit) <= _MOST_DEGREES_OF_TRAVEL:
                angles.append(("limits", limit))
    messages = []
    if large := [(name, angle) for name, angle in angles if abs(angle) > ROUNDED_FULL_TURN]:
        name, angle = large[0]
        messages.append(
            f"from_dh takes radians, and {name} holds {angle:g}.{degrees_hint(angle)} "
            "np.radians converts degrees."
        )
    if long := [each for each in lengths if looks_like_millimetres(each[1], _USUAL_ARM_SIZE)]:
        name, length = long[0]
        messages.append(
            f"from_dh takes metres, and {name} holds {length:g}. Was {length:g} mm meant? "
            "Divide millimetres by 1000."
        )
    return messages
