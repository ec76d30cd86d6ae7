"""Find what a file may have meant otherwise than it is read, to warn of it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from capax_kinematics.formats.drafts.variables import may_be_a_slide
from capax_kinematics.formats.options import Options
from capax_kinematics.formats.source_code.finding import Found
from capax_kinematics.formats.source_code.headers import is_right_angle
from capax_kinematics.formats.source_code.links import Remark
from capax_kinematics.formats.source_code.names import role_of, words_in
from capax_kinematics.formats.source_code.values import Named, Number, Text, contents, joint_number
from capax_kinematics.formats.tables.headings import Heading, heading
from capax_kinematics.language import tr

_PARTS = ("limits", "lower", "upper", "offset", "sign", "sigma", "prismatic")
_FRAMES = r"(?:(?:t|h|dh|robot) )?(?:tool|tcp|base|ee|flange)(?: (?:offset|transform|frame|length))?"


def doubts(table: Found, header: Sequence[Heading], options: Options) -> Iterator[Remark]:
    """Yield each line that calls for a warning, with the warning."""
    if not table.links:
        yield from _of_angles(table, header)
        yield from _of_slides(table, header, options)
    yield from _of_unused(table)


def _of_angles(table: Found, header: Sequence[Heading]) -> Iterator[Remark]:
    """A program's angles may be the arm's offsets, or only the pose that it is tried in."""
    for index, each in enumerate(header):
        if each.role != "theta" or heading(each.text).role == "offset":
            continue
        cells = [row[index] for row in table.rows if isinstance(row[index], Number)]
        keys = [key for cell in cells for key in cell.terms if isinstance(key, Named)]
        if posed := [key for key in keys if joint_number(key.name) and (key.bare or key.pis)]:
            yield posed[0].line, tr("{name} is read as a joint's variable, so the value given to it here is no offset.", name=posed[0].name)
        elif cells and all(cell.is_constant for cell in cells):
            if odd := [cell for cell in cells if not is_right_angle(float(cell))]:
                yield odd[0].line or table.line, tr("the numbers for theta are read as the joints' offsets. If they are a pose, write 0.")


def _of_slides(table: Found, header: Sequence[Heading], options: Options) -> Iterator[Remark]:
    """Where the variables have values, as q1 = 0.5 has, so may the variable of a slide."""
    moves = [any(isinstance(c, Number) and any(joint_number(getattr(k, "name", k)) for k in c.terms) for c in row) for row in table.rows]
    for row, has_variable in zip(table.rows, moves, strict=True):
        cells = [c for c, each in zip(row, header, strict=True) if each.role in ("d", "r") and isinstance(c, Number)]
        for key in (key for cell in cells for key in cell.terms if isinstance(key, Named)):
            if any(moves) and not has_variable and may_be_a_slide(key.name.replace("_", "")):
                yield key.line, tr("{name} is read as a fixed length. If it is a slide's variable, give --set {name}=q.", name=key.name)


def _of_unused(table: Found) -> Iterator[Remark]:
    used = table.places
    cells = [c for row in table.rows for c in row if isinstance(c, Number)]
    names = {key.name for cell in cells for key in cell.terms if isinstance(key, Named)}
    for owner in (each for each in table.owners if each is not table.robot):
        for key, value in owner.items():
            is_part = role_of(key) in _PARTS and not isinstance(value, Number | Text)
            if key in names or not (is_part or re.fullmatch(_FRAMES, " ".join(words_in(key)))):
                continue
            values = [v for v in contents(value) if isinstance(v, Text | Number)]
            sizes = [v for v in values if (re.search("^[-+.0]*[1-9]", v.text) if isinstance(v, Text) else v.is_constant and float(v))]
            if sizes and used.isdisjoint((v.line, v.column) for v in values) and not _is_used_by(table, value):
                yield owner.lines.get(key, owner.line), tr("{name} looks like a part of the arm, and is not used.", name=key)


def _is_used_by(table: Found, value: object) -> bool:
    return table.robot is not None and any(value is each for each in table.robot.values())
