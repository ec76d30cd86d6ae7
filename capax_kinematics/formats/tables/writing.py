"""Write an arm's DH table to be read: as aligned text, Markdown or CSV. Each loads back."""

from __future__ import annotations

import csv
import io
import math
import re

from capax_kinematics.formats.cells import formatting
from capax_kinematics.formats.tables.escaping import escape_formula, escape_markdown
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Joint

_TITLES = {"standard": "Standard", "modified": "Modified", "khalil": "Khalil-Kleinfinger"}
_ABSENT = "-"
#: A lone dash, or a negative number with or without its unit.
_NO_FORMULA = r"-(?:[\d.]+(?: (?:mm|deg|rad))?)?"


def to_table(arm: ArmDescription, style: str) -> str:
    """Return the table as "text", "markdown" or "csv", with the joints' names and limits."""
    table = arm.table
    title = f"{_TITLES[table.convention]} DH table"
    values = [f"{name} = {n} {unit}" for name, (n, unit) in formatting.parameters(table).items()]
    frames = formatting.frame_lines(table, with_units=True)
    header, *rows = _grid(arm)
    if style == "csv":
        return _as_csv(title, header, rows, values + frames)
    if style == "markdown":
        lines = _markdown_lines(header, rows)
        notes = [f"- {note}" for note in (*map(escape_markdown, values), *frames)]
    else:
        lines = [line.rstrip() for line in formatting.aligned([header, *rows], "   ")]
        notes = values + frames
    return "\n\n".join("\n".join(part) for part in ([title], lines, notes) if part) + "\n"


def _as_csv(title: str, header: list[str], rows: list[list[str]], notes: list[str]) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerows([[title], header])
    for *cells, name in rows:
        # A spreadsheet would take -q2 for minus its cell Q2, and show 0.
        texts = [
            cell if re.fullmatch(_NO_FORMULA, cell) else escape_formula(cell) for cell in cells
        ]
        writer.writerow([*texts, name if name == _ABSENT else escape_formula(name)])
    writer.writerows([note] for note in notes)
    return output.getvalue()


def _markdown_lines(header: list[str], rows: list[list[str]]) -> list[str]:
    escaped = [list(map(escape_markdown, row)) for row in rows]
    head, *body = (f"| {line} |" for line in formatting.aligned([header, *escaped], " | "))
    return [head, re.sub("[^|]", "-", head), *body]


def _grid(arm: ArmDescription) -> list[list[str]]:
    table, joints = arm.table, iter(arm.joints)
    rows = []
    for number, (row, cells) in enumerate(
        zip(table.rows, formatting.row_cells(table), strict=True)
    ):
        joint = next(joints) if row.joint else None
        entries = {"i": str(number + 1)}
        if table.convention == "khalil":
            entries["sigma"] = {"R": "0", "P": "1", None: "2"}[row.motion]
        for letter, text in cells.items():
            index = "(i-1)" if table.convention == "modified" and letter in ("a", "alpha") else ""
            unit = "deg" if letter in formatting.ANGLE_FIELDS else "mm"
            entries[f"{letter}{index} [{unit}]"] = text
        entries["min"] = _limit(joint, joint.lower) if joint else _ABSENT
        entries["max"] = _limit(joint, joint.upper) if joint else _ABSENT
        entries["name"] = " ".join(joint.name.split()) if joint else _ABSENT
        rows.append(entries)
    return [list(rows[0]), *(list(entries.values()) for entries in rows)]


def _limit(joint: Joint, value: float) -> str:
    if math.isinf(value):
        return _ABSENT
    text = formatting.joint_value(value, not joint.prismatic)
    return text if text.endswith("rad") else f"{text} {'mm' if joint.prismatic else 'deg'}"
