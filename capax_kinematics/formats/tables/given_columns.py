"""Give a table the header that --columns names, in place of any that it has."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

from capax_kinematics.errors import CapaxError, FileError
from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.options import OptionRefused
from capax_kinematics.formats.tables.grid import Line, line_of
from capax_kinematics.formats.tables.headings import (
    Heading,
    heading,
    headings,
    is_dh_header,
    lacking,
)
from capax_kinematics.formats.tables.layout import (
    Layout,
    find_table,
    has_values,
    with_rows,
)
from capax_kinematics.formats.tables.limits import LimitTable, split_off_limits
from capax_kinematics.language import tr
from capax_kinematics.units import ANGLE_UNITS


def table_with_columns(
    grids: Iterable[list[Line]], bare: Iterable[list[Line]], titles: Sequence[str], source: str
) -> Layout | None:
    """Return the table under these titles. The `bare` grids were cut with no regard to a header."""
    header = given_header(titles)
    with suppress(FileError):  # the rows do not fit the file's own header
        if layout := find_table(grids, source):
            return _renamed(layout, header)
    cuts = [_apart_from_limits(lines, header, source) for lines in bare]
    if not (cuts := [cut for cut in cuts if has_values(cut[0])]):
        return None
    lines, limits = max(cuts, key=lambda cut: sum(_fills(line, header) for line in cut[0]))
    layout = replace(_under(header, lines, source), limits=limits)
    return layout if layout.rows else None


def given_header(titles: Sequence[str]) -> list[Heading]:
    """Return the headings that --columns names, unless one is unknown or one is missing."""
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
    if lacking(header):
        raise CapaxError(tr("--columns needs alpha, and two of d, a and r."))
    return header


def _apart_from_limits(
    lines: list[Line], header: Sequence[Heading], source: str
) -> tuple[list[Line], list[LimitTable]]:
    """Split off the tables of limits, unless that takes the DH table, whose header has "min"."""
    others, limits = split_off_limits(lines, source)
    return (others, limits) if any(_fills(line, header) for line in others) else (lines, [])


def _fills(line: Line, header: Sequence[Heading]) -> bool:
    return len(line.filled) == len(header) and has_values([line])


def _renamed(layout: Layout, header: Sequence[Heading]) -> Layout:
    """Put new headings over a table that was found by its own."""
    own = line_of(0, [each.text for each in layout.header])
    places = _used_columns([own, *layout.rows])
    if len(places) != len(header):
        raise _miscounted(layout.where(layout.rows[0]), len(places), header)
    return replace(layout, header_number=0, header=_merged(header, places, own))


def _under(header: Sequence[Heading], lines: Sequence[Line], source: str) -> Layout:
    """Find the rows by their values. The line above them may be a header in any words."""
    worded = [line for line in lines if re.search(r"\w", line.text)]
    rows = [line for line in worded if has_values([line]) and not is_dh_header(line)]
    first = worded.index(next((row for row in rows if _fills(row, header)), (rows or worded)[0]))
    own, above = line_of(0, []), []
    if first and _is_own_header(worded[first - 1], worded[first]):
        own = worded[first - 1]
        above = [line for line in lines if line.number < own.number]
        lines = [line for line in lines if line.number > own.number]
        rows = list(takewhile(lambda line: has_values([line]), worded[first:]))
    widest = max(rows or worded, key=lambda row: len(row.filled))
    if len(widest.filled) != len(header):
        where = tr("{source}, row {row}", source=source, row=widest.number)
        raise _miscounted(where, len(widest.filled), header)
    # A column that is empty throughout takes no title.
    places = _used_columns(rows)
    if len(places) != len(header):
        margin = min(places, default=0)
        places = list(range(margin, margin + len(header)))
    if _used_columns([own]) != places:  # its units cannot be told apart, and it stays a note
        above, own = [*above, own], line_of(0, [])
    return with_rows(Layout(source, 0, _merged(header, places, own), [], above), lines)


def _is_own_header(line: Line, row: Line) -> bool:
    is_units = all(unit_named(text.strip("()[] ")[:20]) for text in line.filled)
    is_wide = (
        len(line.filled) == len(row.filled) and not has_values([line]) and "=" not in line.text
    )
    return is_dh_header(line) or (is_wide and not is_units)


def _used_columns(lines: Sequence[Line]) -> list[int]:
    return sorted({i for line in lines for i, cell in enumerate(line.cells) if cell})


def _merged(header: Sequence[Heading], places: Sequence[int], own: Line) -> list[Heading]:
    """Put each heading in its place. The file's own keeps its unit, and its i-1 if they agree."""
    merged = [heading("")] * (places[-1] + 1)
    old = headings(own)
    for place, new in zip(places, header, strict=True):
        was = old[place] if place < len(old) else heading("")
        units = was.units
        if new.role in ("theta", "alpha", "d", "a", "r"):
            is_angle = new.role in ("theta", "alpha")
            units = tuple(unit for unit in units if (unit in ANGLE_UNITS) == is_angle)
        is_same = new.role and was.role == new.role and not (new.previous or new.standard)
        merged[place] = (was if is_same else new)._replace(
            units=new.units or units,
            foreign_unit=new.foreign_unit or ("" if new.units else was.foreign_unit),
        )
    return merged


def _miscounted(where: str, given: int, header: Sequence[Heading]) -> OptionRefused:
    problem = tr(
        "there are {given} cells, and --columns names {count}. Name each, with - for one to leave "
        "out.",
        given=given,
        count=len(header),
    )
    return OptionRefused(str(FileError(where, problem)), ["columns"])
