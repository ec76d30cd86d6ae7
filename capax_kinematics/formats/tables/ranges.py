"""A joint's limits, of which the lower and the upper may be written in one cell."""

from __future__ import annotations

import re

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import MAX_CELL_LENGTH, unit_named
from capax_kinematics.formats.cells.notation import plain
from capax_kinematics.formats.cells.vocabulary import is_absent
from capax_kinematics.formats.drafts.draft import JOINT_CELLS
from capax_kinematics.language import tr


def joint_cells(cells: dict[str, Cell]) -> dict[str, Cell]:
    """Return the limits, the speed and the acceleration that are among some cells."""
    if "limits" in cells and not is_absent(cells["limits"]):
        cells = cells | _split_range(cells["limits"])
    for key in ("max_velocity", "max_acceleration"):
        if key in cells:
            cells = cells | {key: cells[key]._replace(text=cells[key].text.removeprefix("±"))}
    return {key: cells[key] for key in JOINT_CELLS if key in cells and not is_absent(cells[key])}


def _split_range(cell: Cell) -> dict[str, Cell]:
    """Split "0..180", "[-90, 90]", "-90 to 90", "0 à 180" or "±90"."""
    text = plain(cell.text[:MAX_CELL_LENGTH].replace(r"\pm", "±").replace("~", ".."))
    inner = re.fullmatch(r"[\[(]([^()\[\]]*)[\])] ?(\w*)", text)
    if inner and (not inner[2] or unit_named(inner[2])):
        text = f"{inner[1]} {inner[2]}".strip()
    if (last := re.search(r"[a-z]+$", text)) and (unit := unit_named(last[0])):
        cell = cell._replace(units=(unit,))
    if both := re.fullmatch(r"(?:±|\+/?-)(.+)", text):
        return {"lower": cell._replace(text=f"-({both[1]})"), "upper": cell._replace(text=both[1])}
    for between in (
        r"\.{2,3}|;| to | à | a |:",
        ", ",
        ",",
        r" / |(?<=\d)/(?=\+?\d\d)",
        r"(?<=[\w)]) ?-(?= ?[\d.])",
        " ",
    ):
        ends = [end.strip() for end in re.split(between, text)]
        if len(ends) == 2 and all(ends) and (between != "," or inner or text[0] == "-"):
            if ends[1].startswith("-") and not ends[0].startswith("-"):  # "+170 to -170"
                ends.reverse()
            return {"lower": cell._replace(text=ends[0]), "upper": cell._replace(text=ends[1])}
    raise cell.error(
        tr('cannot read "{text}". Write a range such as -90..90.', text=cell.text[:60])
    )
