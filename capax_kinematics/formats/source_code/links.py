"""The table that the Robotics Toolbox's links stand for.

revolute:   theta = ±q + offset, and the link's own theta counts for nothing
prismatic:  d = ±q + offset, and the link's own d counts for nothing
"""

from __future__ import annotations

from collections.abc import Iterator

from capax_kinematics.errors import CapaxError, FileError
from capax_kinematics.formats.source_code.finding import Found
from capax_kinematics.formats.source_code.toolbox import matrix_of
from capax_kinematics.formats.source_code.values import (
    NOT_KNOWN,
    Number,
    Record,
    Text,
    Value,
    add,
    as_array,
    at_line,
    each,
    not_known,
    number,
    whole,
)
from capax_kinematics.language import tr
from capax_kinematics.model.dh import Convention
from capax_kinematics.rotations import as_transform, rpy_from_matrix

#: A line, and what to warn of there.
Remark = tuple[int, str]


def fill_rows(table: Found, source: str) -> tuple[Convention, list[Remark]]:
    """Give a table the rows of its links. Return their convention, and what they leave unused."""
    table.titles = ["theta", "d", "a", "alpha", "min", "max"]
    conventions, remarks = set(), []
    for index, link in enumerate(table.links):
        try:
            if link.kind != "link":
                raise TypeError
            slides, is_modified, flips = (whole(link[key]) for key in ("sigma", "mdh", "flip"))
            moved = each(add, number(-1 if flips else 1, f"q{index + 1}"), link["offset"])
        except (*NOT_KNOWN, AttributeError):
            raise not_known(source, getattr(link, "line", 0) or table.line) from None
        key = "d" if slides else "theta"
        cells = {**link, key: moved}
        limits = _limits(link)
        if limits is None:
            remarks.append(_left_out(link.lines.get("qlim", link.line), "qlim"))
        row = [*(cells[title] for title in table.titles[:4]), *(limits or [Text("")] * 2)]
        table.rows.append(row)
        conventions.add(is_modified)
        ignored = [text.text for text in link.get("unused", ()) if isinstance(text, Text)]
        if isinstance(own := link[key], Number) and own.is_constant and float(own):
            ignored.append(key)
        remarks += [
            (link.line, tr("the toolbox ignores this link's {name}, and so does capax.", name=name))
            for name in ignored
        ]
    if len(conventions) > 1:
        raise FileError(at_line(source, table.line), tr("these links mix two conventions."))
    return "modified" if conventions.pop() else "standard", remarks


def frames(robot: Record, remarks: list[Remark]) -> Iterator[tuple[str, int, dict[str, float]]]:
    """Yield a robot's base and tool, each with its line and its x, y, z, roll, pitch and yaw."""
    for key in ("base", "tool"):
        if key in robot and not isinstance(robot[key], Text):
            line = robot.lines.get(key, robot.line)
            try:
                pose = as_transform(matrix_of(robot[key]))
            except (*NOT_KNOWN, CapaxError):
                remarks.append(_left_out(line, key))
                continue
            values = [*pose[:3, 3], *rpy_from_matrix(pose[:3, :3])]
            yield key, line, dict(zip(("x", "y", "z", "roll", "pitch", "yaw"), values, strict=True))


def _limits(link: Record) -> list[Value] | None:
    """Return a link's two limits, or none, or None if they are not known."""
    if isinstance(limits := link.get("qlim", []), Text):
        return []
    try:
        ends = list(as_array(limits).flat)
    except NOT_KNOWN:
        return None
    return ends if len(ends) in (0, 2) and all(isinstance(end, Number) for end in ends) else None


def _left_out(line: int, name: str) -> Remark:
    return line, tr("{name} is left out, since only running the code would give it.", name=name)
