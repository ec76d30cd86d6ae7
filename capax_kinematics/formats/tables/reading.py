"""Read a DH table from text or from a workbook."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice, tee

from capax_kinematics.errors import CapaxError, one_of
from capax_kinematics.formats.drafts.draft import Draft
from capax_kinematics.formats.options import OptionNeeded, Options
from capax_kinematics.formats.tables.columns import draft_from
from capax_kinematics.formats.tables.given_columns import table_with_columns
from capax_kinematics.formats.tables.grid import Line
from capax_kinematics.formats.tables.headerless import columns_left_open
from capax_kinematics.formats.tables.headings import LETTERS, heading, headings, lacking, letters_in
from capax_kinematics.formats.tables.layout import Layout, find_table, has_values
from capax_kinematics.formats.tables.limits import read_limits, split_off_limits
from capax_kinematics.formats.tables.splitting import grids
from capax_kinematics.formats.tables.unused import warn_of_unused
from capax_kinematics.language import tr

_LINES_DIAGNOSED = 60


def read_table(text: str, source: str, name: str, options: Options) -> Draft:
    """Return what CSV, TSV, aligned text, Markdown or a LaTeX tabular says."""
    cuts, again = tee(grids(text, source))
    if layout := _find(cuts, grids(text, source, has_header=False), source, options):
        return _draft(layout, name, options)
    raise _no_table(again, source, options)


def read_workbook(data: bytes, source: str, name: str, options: Options) -> Draft:
    """Return what the one sheet with a DH table says. The others may hold its named lengths."""
    from capax_kinematics.formats.tables.workbook import read_sheets  # zipfile is slow to load

    sheets = read_sheets(data, source)
    found = {}
    for title, lines in sheets.items():
        place = _sheet(source, title) if len(sheets) > 1 else source
        if layout := _find([lines], [lines], place, options):
            found[title] = layout
    if not found:
        raise _no_table(sheets.values(), source, options)
    if len(found) > 1:
        raise CapaxError(
            tr(
                "{source} has a DH table in each of {sheets}. Hide or remove all but one.",
                source=source,
                sheets=", ".join(found),
            )
        )
    title, layout = found.popitem()
    layout.notes.append(Line(0, [title], title))
    for other, lines in sheets.items():
        if other != title:
            titled = [Line(0, [other], other), *lines]
            notes, limits = split_off_limits(titled, _sheet(source, other))
            layout.notes += [line for line in notes if line.number]
            layout.limits += limits
    return _draft(layout, name, options)


def _draft(layout: Layout, name: str, options: Options) -> Draft:
    draft = draft_from(layout, name, options)
    for table in layout.limits:
        read_limits(table, draft)
    warn_of_unused(layout, draft)
    return draft


def _sheet(source: str, title: str) -> str:
    return tr("{source}, sheet {title}", source=source, title=title)


def _find(
    cuts: Iterable[list[Line]], bare: Iterable[list[Line]], source: str, options: Options
) -> Layout | None:
    if options.columns:
        return table_with_columns(cuts, bare, options.columns, source)
    return find_table(cuts, source)


def _no_table(cuts: Iterable[list[Line]], source: str, options: Options) -> CapaxError:
    """Say what the likeliest header lacks, or else that the values have no header."""
    filled = ((line for line in cut if line.text) for cut in cuts)
    lines = [line for cut in filled for line in islice(cut, _LINES_DIAGNOSED)]
    if not lines:
        return CapaxError(tr("{source} is empty.", source=source))
    best = max(lines, key=lambda line: len(letters_in(headings(line))))
    found = letters_in(headings(best))
    # With the other three there, a column that may be theta has an unknown heading.
    missing = lacking(headings(best)) or ["theta"] * ("theta" not in found)
    if len(found) >= 2 and missing:
        return OptionNeeded(
            tr(
                "{source}, row {row}: the header ({cells}) has no column {missing}. A DH table "
                "needs theta, d, a and alpha. Rename the columns, or give --columns with their "
                "names in order.",
                source=source,
                row=best.number,
                cells=" | ".join(best.filled)[:200],
                missing=one_of(missing),
            ),
            ["columns"],
        )
    down = {heading(line.filled[0]).role for line in lines if len(line.filled) > 1}
    if "alpha" in down and len(down.intersection(LETTERS)) >= 3:
        return CapaxError(
            tr(
                "{source} has one joint in each column, and not all of theta, d, a and alpha start "
                "a row. Rename the rows.",
                source=source,
            )
        )
    if not has_values(lines):
        return CapaxError(
            tr(
                "{source} is no robot file, URDF or DH table. A table needs a header that names "
                "theta, d, a and alpha.",
                source=source,
            )
        )
    return columns_left_open(lines, source, options)
