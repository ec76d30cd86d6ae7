"""Find what a file may have meant otherwise than it is read, to warn of it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from capax_kinematics.formats.drafts.variables import may_be_a_slide
from capax_kinematics.formats.source_code.finding import Found
from capax_kinematics.formats.source_code.headers import is_right_angle
from capax_kinematics.formats.source_code.links import Remark
from capax_kinematics.formats.source_code.names import role_of, words_in
from capax_kinematics.formats.source_code.values import (
    Number,
    Text,
    Value,
    contents,
    has_variable,
    joint_number,
    named_in,
)
from capax_kinematics.formats.tables.headings import Heading, heading
from capax_kinematics.language import tr

_PARTS = ("limits", "lower", "upper", "offset", "sign", "sigma", "prismatic")
_FRAMES = r"(?:(?:t|h|dh|robot) )?(?:tool|tcp|base|ee|flange)(?: offset| transform| frame| length)?"


def doubts(table: Found, header: Sequence[Heading]) -> Iterator[Remark]:
    """Yield each line that calls for a warning, with the warning."""
    for index, each in enumerate(header if not table.links else ()):
        column = [row[index] for row in table.rows]
        if each.role == "theta" and heading(each.text).role != "offset":
            yield from _of_angles(column, table.line)
        elif each.role in ("d", "r"):
            yield from _of_slides(column, table.rows)
    yield from _of_unused(table)


def unused(line: int, name: str) -> Remark:
    """Return the warning for something that is left out."""
    return line, tr("{name} looks like a part of the arm, and is not used.", name=name)


def _of_angles(column: Sequence[Value], line: int) -> Iterator[Remark]:
    """A program's angles may be the arm's offsets, or only the pose that it is tried in."""
    posed = [key for key in named_in(column) if joint_number(key.name) and (key.bare or key.pis)]
    are_numbers = all(isinstance(cell, Number) and cell.is_constant for cell in column)
    if posed:
        problem = tr(
            "{name} is read as a joint's variable, so the value given to it here is no offset.",
            name=posed[0].name,
        )
        yield posed[0].line, problem
    elif are_numbers and not all(is_right_angle(float(cell)) for cell in column):
        problem = tr(
            "the numbers for theta are read as the joints' offsets. If they are a pose, write 0."
        )
        yield column[0].line or line, problem


def _of_slides(column: Sequence[Value], rows: Sequence[Sequence[Value]]) -> Iterator[Remark]:
    """Where the variables have values, as q1 = 0.5 has, so may the variable of a slide."""
    moves = [any(map(has_variable, row)) for row in rows]
    still = [cell for cell, moving in zip(column, moves, strict=True) if any(moves) and not moving]
    for key in named_in(still):
        if may_be_a_slide(key.name.replace("_", "")):
            problem = tr(
                "{name} is read as a fixed length. If it is a slide's variable, give --set "
                "{name}=q.",
                name=key.name,
            )
            yield key.line, problem


def _of_unused(table: Found) -> Iterator[Remark]:
    used, names = table.places, {key.name for row in table.rows for key in named_in(row)}
    given = {id(value) for value in (table.robot or {}).values()}
    for owner in table.owners:
        for key, value in owner.items():
            is_column = role_of(key) in _PARTS and not isinstance(value, Number | Text)
            is_part = is_column or re.fullmatch(_FRAMES, " ".join(words_in(key)))
            if is_part and key not in names and id(value) not in given:
                cells = [each for each in contents(value) if isinstance(each, Text | Number)]
                if any(map(_is_a_size, cells)) and used.isdisjoint(c.place for c in cells):
                    yield unused(owner.lines.get(key, owner.line), key)


def _is_a_size(cell: Text | Number) -> bool:
    if isinstance(cell, Text):
        return bool(re.match("[-+.0]*[1-9]", cell.text))
    return cell.is_constant and float(cell) != 0
