"""Hand the table that was found to the table reader, with what the file says around it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import BARE
from capax_kinematics.formats.cells.parameters import names_in
from capax_kinematics.formats.drafts.draft import Draft
from capax_kinematics.formats.drafts.measures import MAX_UNMARKED_METRES
from capax_kinematics.formats.drafts.variables import MAX_ROWS
from capax_kinematics.formats.options import (
    OpenPoint,
    OptionRefused,
    Options,
    left_open,
    open_convention,
)
from capax_kinematics.formats.source_code import links
from capax_kinematics.formats.source_code.comments import (
    Comments,
    conventions_in,
    units_in,
    units_set,
)
from capax_kinematics.formats.source_code.doubts import doubts
from capax_kinematics.formats.source_code.finding import LENGTHS, Found, add_limits
from capax_kinematics.formats.source_code.names import limits_something_else, title_of
from capax_kinematics.formats.source_code.spelling import names_to_keep, spelled
from capax_kinematics.formats.source_code.values import (
    Named,
    Number,
    Text,
    Unknown,
    Value,
    at_line,
    named_in,
    not_known,
)
from capax_kinematics.formats.tables.columns import draft_from
from capax_kinematics.formats.tables.given_columns import given_header
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, Line, line_of
from capax_kinematics.formats.tables.headings import Heading, headings, lacking
from capax_kinematics.formats.tables.layout import Layout
from capax_kinematics.formats.tables.notes import stated_conventions, unit_mentioned
from capax_kinematics.formats.tables.unused import warn_of_columns
from capax_kinematics.kernels import MAX_JOINTS
from capax_kinematics.language import tr
from capax_kinematics.model.dh import Convention
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS


@dataclass
class _SourceLayout(Layout):
    """A table each of whose cells has a line of its own. Its rows are numbered from 1."""

    lines: list[list[int]] = field(default_factory=list)

    def where(self, row: Line, index: int | None = None) -> str:
        lines = self.lines[row.number - 1]
        if index is None or index >= len(lines):
            return at_line(self.source, lines[0])
        return tr(
            "{source}, line {line}, column {column}",
            source=self.source,
            line=lines[index],
            column=self.header[index].text,
        )

    def header_error(self, index: int, problem: str) -> FileError:
        return FileError(self.where(self.rows[0], index), problem)


def draft_of(table: Found, comments: Comments, source: str, name: str, options: Options) -> Draft:
    """Return what a table says."""
    notes = comments.near(table.line, _lines(table))
    if table.links:
        convention, remarks = links.fill_rows(table, source)
        conventions = {convention}
    else:
        conventions, remarks = _conventions(table, notes, comments, options), []
    _name_columns(table, source, options, bool(conventions))
    if not table.links:
        add_limits(table)
    header = _header(table)
    lengths = [cell for cell, role in _cells(table, header) if role in LENGTHS]
    kept = names_to_keep(
        lengths, (cell for cell, role in _cells(table, header) if role not in LENGTHS)
    )
    layout = _SourceLayout(source, table.line, header)
    layout.notes = [Line(table.line, [], f"{convention} DH") for convention in sorted(conventions)]
    for index, row in enumerate(table.rows):
        texts = [
            _text(cell, each, kept, source, table.line)
            for cell, each in zip(row, header, strict=True)
        ]
        layout.rows.append(line_of(index + 1, texts))
        own = getattr(table.links[index], "line", 0) if table.links else 0
        layout.lines.append([own or getattr(cell, "line", 0) or table.line for cell in row])
    draft = draft_from(layout, name, options)
    warn_of_columns(layout, draft)
    for each in sorted(kept):
        draft.parameters[each.name] = Cell(
            f"{each.bare:.15g}", f"{at_line(source, each.line)}, {each.name}"
        )
    _define_from_keys(draft, table)
    _settle_units(draft, table, lengths, notes, options)
    for key, line, values in links.frames(table.robot, remarks) if table.robot is not None else ():
        cells = {k: Cell(f"{v:.15g}", f"{at_line(source, line)}, {key}") for k, v in values.items()}
        setattr(draft, key, cells)
    for line, problem in (*remarks, *doubts(table, header)):
        draft.warn(at_line(source, line), problem)
    return draft


def _cells(table: Found, header: Sequence[Heading]) -> Iterator[tuple[Value, str]]:
    return ((cell, each.role) for row in table.rows for cell, each in zip(row, header, strict=True))


def _lines(table: Found) -> set[int]:
    """Return the lines of a table's values, and those that define its names."""
    rows = [*table.rows, *(link.values() for link in table.links if isinstance(link, dict))]
    definitions = {key.line for row in rows for key in named_in(row)}
    return {line for line, _ in table.places} | definitions


def _conventions(
    table: Found, notes: Sequence[Line], comments: Comments, options: Options
) -> set[Convention]:
    """Return the conventions named beside a table, or else anywhere unless the caller gives one."""
    beside = conventions_in([table.name, *table.titles], table.owners) | stated_conventions(notes)
    return beside or (set() if options.convention else stated_conventions(comments.everywhere()))


def _name_columns(table: Found, source: str, options: Options, has_convention: bool) -> None:
    where, width = at_line(source, table.line), len(table.rows[0])
    if len(table.rows) > MAX_ROWS or width > MAX_COLUMNS:
        raise FileError(
            where, tr("the limit is {most} joints in {rows} rows.", most=MAX_JOINTS, rows=MAX_ROWS)
        )
    for row in table.rows:
        unknown = [cell for cell in row if isinstance(cell, Unknown)]
        if unknown and (len(row) != width or not table.titles):
            raise not_known(source, unknown[0].line)
        if len(row) != width:
            raise FileError(
                at_line(source, getattr(row[0], "line", 0) or table.line),
                tr(
                    "this row has {given} values, and the first has {count}.",
                    given=len(row),
                    count=width,
                ),
            )
    if options.columns and (table.links or len(options.columns) != width):
        problem = tr(
            "{name} has {given} columns, and --columns names {count}. Name each, with - for one "
            "to leave out.",
            name=table.name,
            given=width,
            count=len(options.columns),
        )
        if table.links:
            problem = tr("the toolbox names the columns of its links, so drop --columns.")
        raise OptionRefused(str(FileError(where, problem)), ["columns"])
    if options.columns:
        table.titles = [each.text for each in given_header(options.columns)]
    if lacking(_header(table)):
        text = tr(
            "the columns of {name} (line {line}). Give --columns with their names in order, such "
            "as theta,d,a,alpha, or list them in a comment above it.",
            name=table.name,
            line=table.line,
        )
        is_open = not (has_convention or options.convention)
        raise left_open(source, [OpenPoint("columns", text), *[open_convention()] * is_open])


def _header(table: Found) -> list[Heading]:
    """Read the titles. A column whose numbers were multiplied has lost its heading's unit."""
    titles = [title_of(each) if each.isidentifier() else each for each in table.titles]
    header = headings(line_of(0, titles))
    for index, title in enumerate(table.titles):
        if title.isidentifier() and limits_something_else(title):
            header[index] = header[index]._replace(role="")
        if any(getattr(row[index], "scaled", False) for row in table.rows):
            header[index] = header[index]._replace(units=())
    return header


def _text(cell: Value, heading: Heading, kept: set[Named], source: str, line: int) -> str:
    if isinstance(cell, Text | Number):
        return spelled(cell, kept)
    if heading.role in ("", "notes", "dynamics", "name"):
        return ""
    raise not_known(source, getattr(cell, "line", line))


def _define_from_keys(draft: Draft, table: Found) -> None:
    """Give a name in a cell of YAML the value of the nearest key of that name."""
    for name in {
        name for row in draft.rows for cell in row.cells.values() for name in names_in(cell)
    }:
        groups = (group for owner in table.owners for group in (owner, *owner.values()))
        values = (group.get(name) for group in groups if isinstance(group, dict))
        value = next((each for each in values if isinstance(each, Text)), None)
        if value and not re.fullmatch(r"(?i)(?:q|theta)\d*|pi", name):
            where = f"{at_line(draft.source, value.line)}, {name}"
            draft.parameters.setdefault(name, Cell(value.text, where))


def _settle_units(
    draft: Draft, table: Found, lengths: Sequence[Value], notes: Sequence[Line], options: Options
) -> None:
    """Take the units from the settings. A comment only names the unit of what cannot be metres.

    That is because it may as well speak of a function's input or output as of the table.
    """
    stated = units_set(table.owners)
    is_scaled = any(getattr(cell, "scaled", False) for cell in lengths)
    if not stated & LENGTH_UNITS.keys() and not options.length_unit:
        if any(_size(cell) > MAX_UNMARKED_METRES for cell in lengths):
            stated |= units_in(notes) & (LENGTH_UNITS.keys() - {"m"})
        draft.unit_mentioned = "" if is_scaled else unit_mentioned(notes)
    if len(found := stated & LENGTH_UNITS.keys()) == 1 and not is_scaled:
        draft.length_unit = found.pop()
    if len(found := {"rad"} if table.links else stated & ANGLE_UNITS.keys()) == 1:
        draft.angle_unit = found.pop()


def _size(cell: Value) -> float:
    if isinstance(cell, Number):
        return abs(cell.expanded.get(BARE, 0.0))
    is_plain = isinstance(cell, Text) and re.fullmatch(r"-?[0-9]+(?:\.[0-9]*)?", cell.text)
    return abs(float(cell.text)) if is_plain else 0.0
