"""Make a draft's row of the cells of one line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import MAX_CELL_LENGTH
from capax_kinematics.formats.cells.notation import plain
from capax_kinematics.formats.cells.remarks import split_remark
from capax_kinematics.formats.cells.vocabulary import Kind, is_absent, joint_kind
from capax_kinematics.formats.drafts.draft import GEOMETRY_CELLS, JOINT_CELLS, Draft, DraftRow
from capax_kinematics.formats.tables.labels import kind_in_comment, kind_in_label
from capax_kinematics.formats.tables.notes import define
from capax_kinematics.formats.tables.ranges import joint_cells
from capax_kinematics.language import tr

KINDS = ("type", "sigma", "revolute", "prismatic")


def read_row(
    where: str,
    cells: dict[str, Cell],
    comments: Sequence[Cell],
    draft: Draft,
    names: frozenset[str],
) -> DraftRow:
    """Read a row, given its cells by their roles, and the `names` that have a value."""
    row, remarks = DraftRow(where, {}), {}
    for key in (*GEOMETRY_CELLS, *JOINT_CELLS, "limits", "offset"):
        if key in cells:
            value, remarks[key] = split_remark(cells[key].text, names)
            cells = cells | {key: cells[key]._replace(text=value)}
    row.cells = {key: _geometry(cells[key], draft) for key in GEOMETRY_CELLS}
    for cell, kind in _kinds(cells, comments, remarks):
        if kind and row.kind not in (None, kind):
            raise cell.error(
                tr(
                    "this makes the joint {kind}, and another column {stated}.",
                    kind=kind,
                    stated=row.kind,
                )
            )
        row.kind = kind or row.kind
    if re.fullmatch(r"fixed?|const\w*\.?", remarks["theta"].lower()):
        row.label = "frame"  # unless d has a variable
    if "q" in cells and re.match(r"(?:d|r|rho)\d", plain(cells["q"].text[:50])):
        row.kind = row.kind or "P"
    if "name" in cells and cells["name"].text.strip("-"):
        row.name = cells["name"].text
    if "offset" in cells and not is_absent(cells["offset"]):
        row.offset = cells["offset"]
    row.cells |= joint_cells(cells)
    return row


def _kinds(
    cells: dict[str, Cell], comments: Sequence[Cell], remarks: dict[str, str]
) -> Iterator[tuple[Cell, Kind | None]]:
    """Yield the type that each cell gives to the joint. Mere words yield to a column, or to q."""
    stated = [role for role in KINDS if role in cells and cells[role].text]
    yield from ((cells[role], joint_kind(cells[role], role)) for role in stated)
    for key in ("theta", "d"):
        if (kind := kind_in_label(f"{key} ({remarks[key]})")) != "fixed":
            yield cells[key], kind
    has_q = any(re.search(r"\bq\d*\b", plain(cells[key].text[:100])) for key in ("theta", "d"))
    for cell in (cells[role] for role in ("name", "joint", "index") if role in cells):
        if "(" in cell.text or not (stated or has_q):
            yield cell, kind_in_label(cell.text)
    if not (stated or has_q):
        yield from ((cell, kind_in_comment(cell.text)) for cell in comments)


def _geometry(cell: Cell, draft: Draft) -> Cell:
    """Read a dash as 0, and "d2 = 0.15" as a name with its value."""
    if cell.text in ("-", "–", "—", "−"):
        return cell._replace(text="0")
    left, equals, right = plain(cell.text[:MAX_CELL_LENGTH]).partition("=")
    name, value = left.strip(), cell._replace(text=right.strip())
    if not equals or not name.isidentifier() or len(cell.text) > MAX_CELL_LENGTH:
        return cell
    if re.search(r"\bq\d|\*$", value.text):
        return value
    if re.fullmatch(r"(?:q|theta|th)\d*", name):
        raise cell.error(
            tr(
                '"{text}" could be a joint or a constant. Write {name} or the number.',
                text=cell.text,
                name=name,
            )
        )
    define(draft, name, value)
    return cell._replace(text=name)
