"""Write an arm's DH table to be read: as aligned text, Markdown or CSV. Each loads back."""

from __future__ import annotations

import csv
import io
import math

from capax_kinematics.formats.cells import formatting
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Joint

_TITLES = {"standard": "Standard", "modified": "Modified", "khalil": "Khalil-Kleinfinger"}


def to_table(arm: ArmDescription, style: str) -> str:
    """Return the table as "text", "markdown" or "csv", with the joints' names and limits."""
    table = arm.table
    title = f"{_TITLES[table.convention]} DH table"
    notes = [f"{name} = {n} {unit}" for name, (n, unit) in formatting.parameters(table).items()]
    notes += formatting.frame_lines(table, with_units=True)
    grid = _grid(arm)
    if style == "csv":
        output = io.StringIO()
        csv.writer(output, lineterminator="\n").writerows([[title], *grid, *([n] for n in notes)])
        return output.getvalue()
    if style == "markdown":
        escaped = [[cell.replace("|", r"\|") for cell in row] for row in grid]
        head, *body = (f"| {line} |" for line in formatting.aligned(escaped, " | "))
        lines = [head, "".join(c if c == "|" else "-" for c in head), *body]
        notes = [f"- {note}" for note in notes]
    else:
        lines = [line.rstrip() for line in formatting.aligned(grid, "   ")]
    return "\n\n".join("\n".join(part) for part in ([title], lines, notes) if part) + "\n"


def _grid(arm: ArmDescription) -> list[list[str]]:
    table, joints = arm.table, iter(arm.joints)
    rows = []
    for number, (row, cells) in enumerate(
        zip(table.rows, formatting.row_cells(table), strict=True)
    ):
        joint = next(joints) if row.joint else None
        entries = {"i": str(number + 1)}
        if table.convention == "khalil":
            entries["sigma"] = {"R": "0", "P": "1", None: "2"}[row.joint]
        for letter, text in cells.items():
            index = "(i-1)" if table.convention == "modified" and letter in ("a", "alpha") else ""
            unit = "deg" if letter in formatting.ANGLE_FIELDS else "mm"
            entries[f"{letter}{index} [{unit}]"] = text
        entries["min"] = _limit(joint, joint.lower) if joint else "-"
        entries["max"] = _limit(joint, joint.upper) if joint else "-"
        entries["name"] = " ".join(joint.name.split()) if joint else "-"
        rows.append(entries)
    return [list(rows[0]), *(list(entries.values()) for entries in rows)]


def _limit(joint: Joint, value: float) -> str:
    if math.isinf(value):
        return "-"
    text = formatting.joint_value(value, not joint.prismatic)
    return text if text.endswith("rad") else f"{text} {'mm' if joint.prismatic else 'deg'}"
