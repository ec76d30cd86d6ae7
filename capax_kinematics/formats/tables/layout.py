"""Find the table in a grid: its header, its rows, and the notes around them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, Line, is_value, line_of, turned
from capax_kinematics.formats.tables.headings import (
    LETTERS,
    Heading,
    heading,
    headings,
    is_dh_header,
    letters_in,
    may_name_alpha,
)
from capax_kinematics.formats.tables.limits import LimitTable, split_off_limits
from capax_kinematics.language import tr

# #REF! and #N/A are a spreadsheet's errors, and no comments.
_COMMENT = r"#(?!\d|[A-Z/0]+[!?]|N/A)|%|//|(?i:total|sum|somme)\b"


@dataclass
class Layout:
    """A table, taken apart."""

    source: str
    header_number: int  #: 0 for the header that --columns gives
    header: list[Heading]
    rows: list[Line] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)
    #: For a table with one joint a column: the row of the file that each heading stands in.
    heading_rows: list[int] | None = None
    limits: list[LimitTable] = field(default_factory=list)

    def where(self, row: Line, index: int | None = None) -> str:
        """Name a row's place in the file, or one cell's."""
        if self.heading_rows:
            number = self.heading_rows[min(index or 0, len(self.heading_rows) - 1)]
            return tr(
                "{source}, row {row}, column {column}",
                source=self.source,
                row=number,
                column=row.number,
            )
        if index is None:
            return tr("{source}, row {row}", source=self.source, row=row.number)
        known = self.header[index] if index < len(self.header) else heading("")
        title = known.role if known.role in (*LETTERS, "sigma") else known.text or index + 1
        return tr(
            "{source}, row {row}, column {column}", source=self.source, row=row.number, column=title
        )

    def header_error(self, index: int, problem: str) -> FileError:
        """Return an error that points at a heading."""
        if not self.header_number:
            return FileError(f"{self.source}, --columns", problem)
        return FileError(self.where(Line(self.header_number, [], ""), index), problem)


def find_table(grids: Iterable[list[Line]], source: str) -> Layout | None:
    """Return the table of the first grid that has a full header and rows, across or down."""
    tried, bare_header, without_theta = [], None, []
    for grid in grids:
        lines, limits = split_off_limits(grid, source)
        tried.append((lines, limits))
        if (index := header_index(lines)) is not None:
            (header, *rows), beside = _without_margin(lines[index:])
            layout = Layout(source, header.number, headings(header), [], lines[:index] + beside)
            layout.limits = limits
            if "theta" not in letters_in(layout.header):
                without_theta.append((layout, rows))  # another cut may find it
            elif with_rows(layout, rows).rows:
                return layout
            else:
                bare_header = bare_header or layout
    for lines, limits in tried:
        if (down := _transposed(lines, source)) and down.rows and not _may_hide_theta(down):
            down.limits = limits
            return down
    for layout, rows in without_theta:
        if with_rows(layout, rows).rows and not _may_hide_theta(layout):
            return layout
    if bare_header:
        raise bare_header.header_error(0, tr("no row of values follows this header."))
    return None


def header_index(lines: Sequence[Line]) -> int | None:
    """Find the header. A title may list the columns too, so it is the last before any values."""
    candidates = {index for index, line in enumerate(lines) if is_dh_header(line)}
    candidates = {i for i in candidates if "theta" in letters_in(headings(lines[i]))} or candidates
    found = None
    for index, line in enumerate(lines):
        if index in candidates:
            found = index
        elif found is not None and has_values([line]):
            break
    return found


def _may_hide_theta(layout: Layout) -> bool:
    """Tell whether a table with no column theta has values that could be its angles."""
    if "theta" in letters_in(layout.header) or not layout.header_number:
        return False
    unknown = [
        [line.cell(i) for line in layout.rows]
        for i, each in enumerate(layout.header)
        if not each.role
    ]
    if layout.heading_rows:
        unknown += [line.filled[1:] for line in layout.notes if len(line.filled) > len(layout.rows)]
    counts = [[str(start + i) for i in range(len(layout.rows))] for start in (0, 1)]
    return any(any(map(is_value, texts)) and texts not in counts for texts in unknown)


def is_comment(line: Line) -> bool:
    """Tell whether a line is marked as no row of the table."""
    return bool(re.match(_COMMENT, line.text)) or not line.cells


def has_values(lines: Sequence[Line]) -> bool:
    """Tell whether any of these lines has numbers enough to be a row."""
    return any(sum(map(is_value, line.filled[:MAX_COLUMNS])) >= 3 for line in lines)


def _without_margin(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """Cut off what stands to the right of the table, beyond a column with no heading."""
    header = headings(lines[0])
    last = max(i for i, each in enumerate(header) if each.role)
    gap = next((i for i in range(last, len(header)) if not header[i].text), len(header))
    table, beside = [], []
    for line in lines:
        is_cut = line.fits and not line.cell(gap) and any(line.cells[gap:])
        table.append(line_of(line.number, line.cells[:gap]) if is_cut else line)
        beside += [line_of(line.number, line.cells[gap:])] * is_cut
    return table, beside


def _transposed(lines: list[Line], source: str) -> Layout | None:
    if not any(may_name_alpha(line.text) for line in lines):
        return None
    block = [line for line in lines if len(line.filled) > 1 and heading(line.filled[0]).role]
    header, *rows = turned(block) or [line_of(0, [])]
    if not is_dh_header(header):
        return None
    numbers = [line.number for line in block]
    notes = [line for line in lines if line.number not in numbers]
    return with_rows(Layout(source, header.number, headings(header), [], notes, numbers), rows)


def with_rows(layout: Layout, lines: Sequence[Line]) -> Layout:
    """Sort the lines below a header into the rows and the notes of its table."""
    if (second := header_index(lines)) is not None and has_values(lines[second + 1 :]):
        where = layout.where(lines[second])
        raise FileError(where, tr("a second table starts here. Keep one in a file."))
    interruption: list[Line] = []
    for line in lines:
        if not re.search(r"\w", line.text):
            continue  # blank, or a rule
        if not layout.rows and (header := _with_units(layout.header, line)):
            layout.header = header
        elif is_comment(line):
            layout.notes.append(line)
        elif _is_row(line, layout.header, after_a_note=bool(interruption)):
            _check_continues(layout, interruption, line)
            _check_fit(layout, line)
            layout.rows.append(line)
            interruption.clear()
        else:
            layout.notes.append(line)
            if layout.rows:
                interruption.append(line)
    return layout


def _with_units(header: Sequence[Heading], line: Line) -> list[Heading] | None:
    """Return the header joined with a line of units below it, if the line is one."""
    words = [cell.strip("()[]$ ")[:20] for cell in line.filled]
    is_note = any(map(is_value, words)) or re.match(r"\w+ unit|unit\w* (?:d|for|of)", line.text)
    if not line.fits or is_note or not any(map(unit_named, words)):
        return None
    cells = zip_longest((each.text for each in header), line.cells, fillvalue="")
    joined = headings(line_of(0, [f"{title} {unit}" for title, unit in cells]))
    return joined if letters_in(joined) == letters_in(header) else None


def _is_row(line: Line, header: Sequence[Heading], after_a_note: bool) -> bool:
    """Tell a row from a note. A faulty row must count as one, so that it is refused, not lost."""
    geometry = [line.cell(i) for i, each in enumerate(header) if each.role in LETTERS]
    values = sum(map(is_value, line.filled[:MAX_COLUMNS]))
    has_only_names = all(is_value(cell) or cell.isidentifier() for cell in geometry)
    if line.fits and all(geometry) and values >= (1 if has_only_names else 2):
        return True
    if after_a_note or "=" in line.text or _is_definition(line):
        return False
    if values >= 2 and len(line.filled) - values <= is_value(geometry[0]):
        return True
    return values >= max(3, len(line.filled) / 2)


def _is_definition(line: Line) -> bool:
    name, *rest = line.filled
    is_variable = re.match(r"\W*(?:q|θ|th)", name, re.IGNORECASE)
    is_one_value = len(rest) <= 2 and sum(map(is_value, rest)) == 1
    return is_one_value and not re.match(r"\W*\d", name) and not is_variable


def _check_continues(layout: Layout, interruption: Sequence[Line], line: Line) -> None:
    """Let the table go on after a label such as "Wrist", but not into a matrix printed below it."""
    has_ended = interruption and interruption[0].number > layout.rows[-1].number + 1
    if has_ended and not re.search(r"\bq_?\d|θ|theta", line.text):
        raise FileError(
            layout.where(line),
            tr(
                "these values come after a note below the table. Move them into the table, or "
                "start their rows with # if they are no part of it."
            ),
        )
    if any(len(note.filled) > 1 for note in interruption):
        raise FileError(
            layout.where(interruption[0]),
            tr(
                "this is no row of the table, which goes on in row {row}. Complete it, or start it "
                "with # if it is a note.",
                row=line.number,
            ),
        )


def _check_fit(layout: Layout, line: Line) -> None:
    """Refuse a row whose cells may have slipped from under their headings."""
    width = max(i for i, each in enumerate(layout.header) if each.text) + 1
    if not line.fits:
        raise FileError(
            layout.where(line),
            tr(
                "there are {given} cells for {width} columns ({cells}). Put two spaces between "
                "cells.",
                given=len(line.cells),
                width=width,
                cells=" | ".join(line.cells)[:200],
            ),
        )
    if is_value(line.cell(width)):
        raise FileError(
            layout.where(line, width),
            tr(
                '"{text}" has no heading. Name every column. Between commas, a decimal comma needs '
                "quotes.",
                text=line.cell(width),
            ),
        )
