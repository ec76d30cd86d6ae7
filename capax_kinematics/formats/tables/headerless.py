"""Ask for the columns of a table that has no header."""

from __future__ import annotations

import re
from collections.abc import Sequence

from capax_kinematics.formats.drafts.measures import MAX_UNMARKED_METRES
from capax_kinematics.formats.options import (
    OpenPoint,
    OptionNeeded,
    Options,
    left_open,
    open_convention,
)
from capax_kinematics.formats.tables.grid import Line
from capax_kinematics.formats.tables.layout import has_values
from capax_kinematics.formats.tables.notes import stated_conventions, stated_units
from capax_kinematics.language import tr
from capax_kinematics.units import LENGTH_UNITS, figure


def columns_left_open(lines: Sequence[Line], source: str, options: Options) -> OptionNeeded:
    """Ask for the columns, and for whatever else can be seen to be missing without them."""
    rows = [line for line in lines if has_values([line])]
    text = tr(
        "the columns: row {row} has values, and no header above it. Give --columns with their "
        "names in order, such as theta,d,a,alpha, or add a header.",
        row=rows[0].number,
    )
    points = [OpenPoint("columns", text)]
    if not options.convention and not stated_conventions(lines):
        points.append(open_convention())
    is_marked = options.length_unit or stated_units(lines) & LENGTH_UNITS.keys()
    if not is_marked and any(_could_be_long(cell) for row in rows for cell in row.filled[1:]):
        text = tr(
            "the length unit, if any length exceeds {most}. Give --length-unit m, cm, mm or in.",
            most=figure(MAX_UNMARKED_METRES),
        )
        points.append(OpenPoint("length_unit", text))
    return left_open(source, points)


def _could_be_long(cell: str) -> bool:
    """Tell a number too large for metres that is no right angle, in degrees or in radians."""
    whole = re.fullmatch(r"-?([0-9]{1,9})(?:[.,][0-9]*)?", cell)
    return bool(whole and int(whole[1]) > MAX_UNMARKED_METRES and int(whole[1]) % 90)
