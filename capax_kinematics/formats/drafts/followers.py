"""Find the terms by which a row follows other rows' joints, as `-q2 - q3` does on a palletiser.

A variable that stands in several cells belongs to one row, where its factor is 1 or -1: the one
with limits or a name, or else the first. In every other cell it is followed.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from capax_kinematics.formats.cells.notation import plain
from capax_kinematics.formats.drafts.draft import JOINT_CELLS, DraftRow


class Use(NamedTuple):
    """A joint variable in a cell."""

    row: int
    key: str
    variable: str
    factor: float


def followed_terms(rows: Sequence[DraftRow], uses: Sequence[Use]) -> dict[Use, int]:
    """Return each use that follows a joint, with the index of that joint's row."""
    uses = [use for use in uses if use.key in ("theta", "d")]
    counts = Counter(use.variable for use in uses)
    # With no number, as in "q", the name stands for each row's own variable.
    shared = [name for name, count in counts.items() if count > 1 and _number(name) is not None]
    taken = {use.row for use in uses if use.variable not in shared}
    followed: dict[Use, int] = {}
    for name in sorted(shared, key=lambda name: _number(name) or 0):
        own = [use for use in uses if use.variable == name]
        if free := [use for use in own if abs(use.factor) == 1 and use.row not in taken]:
            owner = max(free, key=lambda use: _claim(rows, use))
            taken.add(owner.row)
            # A screw has a pitch. A bare variable in the other column is a typing mistake.
            followed |= {
                use: owner.row
                for use in own
                if use is not owner and (use.key == owner.key or not _is_bare(rows, use))
            }
    return followed


def may_be_a_slip(rows: Sequence[DraftRow], uses: Sequence[Use], use: Use) -> bool:
    """Tell whether a row only repeats a variable, as one does that was copied from the last."""
    is_alone = sum(each.row == use.row for each in uses) == 1
    return is_alone and _is_bare(rows, use)


def _is_bare(rows: Sequence[DraftRow], use: Use) -> bool:
    return abs(use.factor) == 1 and not _has_its_factor_written(rows, use)


def _claim(rows: Sequence[DraftRow], use: Use) -> tuple[bool, bool]:
    row = rows[use.row]
    is_described = bool(row.name) or any(key in row.cells for key in JOINT_CELLS)
    return is_described, not _has_its_factor_written(rows, use)


def _has_its_factor_written(rows: Sequence[DraftRow], use: Use) -> bool:
    text = plain(rows[use.row].cells[use.key].text)
    return bool(re.search(rf"\b1(?:\.0*)? ?\* ?{re.escape(use.variable)}", text))


def _number(variable: str) -> int | None:
    found = re.fullmatch(r"\D+([0-9]{1,2})\*?", variable)
    return int(found[1]) if found else None
