"""An arm from the columns of its DH table, given as numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import as_array, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.model.dh import Row
from capax_kinematics.model.joints import Joint

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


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
