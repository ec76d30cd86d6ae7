"""Tables with no header: give them the one that --columns names, or ask for it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.drafts.measures import MAX_UNMARKED_METRES
from capax_kinematics.formats.options import (
    OpenPoint,
    OptionNeeded,
    OptionRefused,
    Options,
    left_open,
    open_convention,
)
from capax_kinematics.formats.tables.grid import Line, line_of
from capax_kinematics.formats.tables.headings import headings, letters_in
from capax_kinematics.formats.tables.layout import has_values, header_index
from capax_kinematics.formats.tables.notes import stated_conventions, stated_units
from capax_kinematics.language import tr
from capax_kinematics.units import LENGTH_UNITS, figure


def with_header(grids: Iterable[list[Line]], titles: Sequence[str], source: str) -> list[Line]:
    """Return the grid in which most rows have a cell for each title, with the titles on top."""
    _check_titles(titles)
    candidates = []
    for lines in grids:
        if (index := header_index(lines)) is not None:
            raise OptionRefused(
                tr(
                    "{source}, row {row}: this is a header, so drop --columns.",
                    source=source,
                    row=lines[index].number,
                ),
                ["columns"],
            )
        if rows := [line for line in lines if has_values([line])]:
            candidates.append((sum(len(row.filled) == len(titles) for row in rows), rows, lines))
    if not candidates:
        return []
    _, rows, lines = max(candidates, key=lambda each: each[0])
    margin = min(row.cells.index(row.filled[0]) for row in rows)
    widest = max(rows, key=lambda row: len(row.filled))
    if len(widest.filled) != len(titles):
        raise OptionRefused(
            tr(
                "{source}, row {row}: there are {given} cells, and --columns names {count}. Name "
                "each, with - for one to leave out.",
                source=source,
                row=widest.number,
                given=len(widest.filled),
                count=len(titles),
            ),
            ["columns"],
        )
    # A column that is empty throughout takes no title.
    used = sorted({i for row in rows for i, cell in enumerate(row.cells) if cell})
    places = used if len(used) == len(titles) else range(margin, margin + len(titles))
    named = dict(zip(places, titles, strict=True))
    return [line_of(0, [named.get(i, "") for i in range(places[-1] + 1)]), *lines]


def _check_titles(titles: Sequence[str]) -> None:
    header = headings(line_of(0, list(titles)))
    for each in header:
        if not each.role and each.text != "-":
            raise CapaxError(
                tr(
                    '--columns: there is no column "{text}". Choose from: theta, d, a, r, alpha, '
                    "i, name, type, sigma, min, max, or - for one to leave out.",
                    text=each.text[:60],
                )
            )
    if len(letters_in(header)) < 4:
        raise CapaxError(tr("--columns needs theta, alpha, and two of d, a and r."))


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
