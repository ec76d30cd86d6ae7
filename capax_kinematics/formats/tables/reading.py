"""Read a DH table from text or from a workbook."""

from __future__ import annotations

from collections.abc import Sequence

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.assembly import convention_question, left_open
from capax_kinematics.formats.draft import Draft, Options
from capax_kinematics.formats.tables.columns import draft_from
from capax_kinematics.formats.tables.grid import Line
from capax_kinematics.formats.tables.headings import headings, letters_in
from capax_kinematics.formats.tables.layout import find_table, has_values
from capax_kinematics.formats.tables.notes import stated_conventions
from capax_kinematics.formats.tables.splitting import grids


def read_table(text: str, source: str, name: str, options: Options) -> Draft:
    """Return what CSV, TSV, aligned text, Markdown or a LaTeX tabular says."""
    if layout := find_table(grids(text, source), source):
        return draft_from(layout, name, options)
    raise _no_table([line for lines in grids(text, source) for line in lines], source, options)


def read_workbook(data: bytes, source: str, name: str, options: Options) -> Draft:
    """Return what the one sheet with a DH table says. The others may hold its named lengths."""
    from capax_kinematics.formats.tables.workbook import read_sheets

    sheets = read_sheets(data, source)
    found = {
        title: layout
        for title, lines in sheets.items()
        if (
            layout := find_table([lines], f"{source}, sheet {title}" if len(sheets) > 1 else source)
        )
    }
    if not found:
        raise _no_table([line for lines in sheets.values() for line in lines], source, options)
    if len(found) > 1:
        raise CapaxError(
            f"{source} has a DH table in each of {', '.join(found)}. Hide or remove all but one."
        )
    title, layout = found.popitem()
    layout.notes.append(Line(0, [title], title))
    layout.notes += [line for other, lines in sheets.items() if other != title for line in lines]
    return draft_from(layout, name, options)


def _no_table(lines: Sequence[Line], source: str, options: Options) -> CapaxError:
    """Say what the likeliest header lacks, or else that the values have no header."""
    if not any(line.text for line in lines):
        return CapaxError(f"{source} is empty.")
    best = max(lines, key=lambda line: len(letters_in(headings(line))))
    found = letters_in(headings(best))
    if len(found) >= 2:
        present = found | ({"a"} if "r" in found else set())
        missing = [letter for letter in ("theta", "d", "a", "alpha") if letter not in present]
        if missing:
            return CapaxError(
                f"{source}, row {best.number}: the header ({' | '.join(best.filled)[:200]}) has no "
                f"column {' or '.join(missing)}. A DH table needs theta, d, a and alpha."
            )
    first = next((line for line in lines if has_values([line])), None)
    if first is None:
        return CapaxError(
            f"{source} is no robot file, URDF or DH table. A table needs a header that names "
            "theta, d, a and alpha."
        )
    no_header = (
        f"the columns: row {first.number} has values, and no header above it. "
        "Add a line that names them in their order, such as theta, d, a, alpha."
    )
    questions = [no_header]
    if not options.convention and not stated_conventions(lines):
        questions.append(convention_question(Draft.convention_doubt))
    return left_open(source, questions)
