"""Tables of the joints' limits and speeds that stand apart from the DH table.

    Joint limits (degrees)              Joint   J1     J2
    Joint   Min    Max   Max speed      Min     -100   -60
    J1      -100   100   90             Max     100    75

Only headings that can mean nothing else are read. "Max pulse" and "Servo" get a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.cells.notation import plain, words_of
from capax_kinematics.formats.cells.remarks import split_remark
from capax_kinematics.formats.cells.vocabulary import is_absent
from capax_kinematics.formats.drafts.draft import JOINT_CELLS, Draft, JointLimits
from capax_kinematics.formats.drafts.variables import MAX_ROWS
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, Line, is_value, line_of, turned
from capax_kinematics.formats.tables.headings import (
    LETTERS,
    Heading,
    bears_on_motion,
    heading,
    is_dh_header,
)
from capax_kinematics.formats.tables.ranges import joint_cells
from capax_kinematics.formats.tables.spaces import cut_at_gaps, fitted, heading_words, value_words
from capax_kinematics.language import tr

MAX_LIMIT_TABLES = 20

#: How many rows a table may start with before one has a number.
_MOST_VOID_ROWS = 7
_ROLES = ("limits", *JOINT_CELLS)
_LABELS = ("joint", "index", "name", "q", "theta")
_MOTORS = r"(?:servo|motor|moteur|actuator|actionneur)\w*(?: \w+)?"
#: Rules out at a glance most lines that start no such table: reading headings is slow.
_GLANCE = (
    r"m[ia][nx]|lo|up|hi|inf|sup|limi|range|but[eé]e|plage|course|battem|travel|speed|vel|vit|acc"
)
_CAPTION = r"\b(?:limite?s?|ranges?|travel|butees?|plages?|courses?|debattements?|bounds)\b"
_OTHER_QUANTITY = (
    r"\b(?:speeds?|velocit\w+|vitesses?|acceler\w+|jerk|torques?|efforts?|couples?|pwm|pulses?"
    r"|ticks?|steps|counts|encoders?|currents?|voltages?|workspace|cartesian|errors?)\b"
)
#: All the words, besides units, that a heading of limits or speeds may have.
_PLAIN_WORD = (
    r"(?:q|qd|v|theta|th)?(?:min|max)(?:i|imum|imale?)?|lo|low|lower|hi|high|upper|inf|sup"
    r"|(?:inf|sup)erieure?|basse|haute|q?lim|limite?s?|bounds?|range|butees?|plage|course|travel"
    r"|debattement|speed|velocity|vel|vitesse|acc|accel|acceleration|joint|axis|articulaires?"
    r"|angles?|angular|angulaire|pos|position|value|motion|movement|rotation|working|operating"
    r"|mechanical|q|qi|qd|theta|th|d|[ij]|s|sec|2|of|de|in|en|or|ou|to"
)
_CARTESIAN = r"(?:r ?)?[xyz](?: axis)?|axe [xyz]"


class LimitTable(NamedTuple):
    """A table of limits, with one joint in each row."""

    source: str
    captions: list[Line]
    header: Line
    rows: list[Line]
    #: For a table with one joint a column: the row of the file that each heading stands in.
    heading_rows: list[int] | None = None

    def where(self, row: Line, index: int = 0) -> str:
        """Name a cell's place in the file."""
        number, column = row.number, self.header.cell(index) or str(index + 1)
        if self.heading_rows:
            number, column = self.heading_rows[index], str(row.number)
        return tr(
            "{source}, row {row}, column {column}", source=self.source, row=number, column=column
        )


def split_off_limits(lines: Sequence[Line], source: str) -> tuple[list[Line], list[LimitTable]]:
    """Return the lines that belong to no table of limits, and those tables."""
    others: list[Line] = []
    tables: list[LimitTable] = []
    worded = [line for line in lines if re.search(r"\w", line.text)]
    taken: set[int] = set()
    for index, line in enumerate(worded):
        if line.number in taken:
            continue
        below = worded[index + 1 : index + 2 + MAX_ROWS]
        found = None
        if any(re.search(r"\d|π|pi", each.text) for each in below[:_MOST_VOID_ROWS]):
            found = _across(line, below, source) or _down(line, below, source)
        if not found:
            others.append(line)
            continue
        table, count = found
        if len(tables) == MAX_LIMIT_TABLES or len(table.rows) > MAX_ROWS:
            raise FileError(
                table.where(table.header),
                tr(
                    "a file holds at most {most} tables of limits, of {rows} rows each.",
                    most=MAX_LIMIT_TABLES,
                    rows=MAX_ROWS,
                ),
            )
        captions = _captions(others[-3:], below[count : count + 1])
        tables.append(table._replace(captions=captions))
        taken |= {each.number for each in (line, *below[:count])}
        taken |= {each.number for each in captions if not _bears_on_the_arm(each)}
        others.clear()
    return [line for line in lines if line.number not in taken], tables


def read_limits(table: LimitTable, draft: Draft) -> None:
    """Add a table's limits and speeds to a draft, and warn of whatever in it is not read."""
    header = [heading(text) for text in table.header.cells]
    labels = [i for i, each in enumerate(header) if _is_label(each, i, table.rows)]
    columns = _columns(header) if _is_about_joints(table, header, labels) else {}
    if not columns:
        problem = tr(
            "this table of limits is not used. If it gives the range of the joint variables, head "
            "its columns joint, min and max, under the title Joint limits."
        )
        draft.warn(table.where(table.header), problem)
        return
    known = {*labels, *(i for i, each in enumerate(header) if each.role in columns)}
    for index, each in enumerate(header):
        is_total = each.role == "limits" and "lower" in columns
        has_numbers = any(_is_numeric(row.cell(index)) for row in table.rows)
        if index not in known and has_numbers and not is_total and bears_on_motion(each):
            draft.warn(table.where(table.header, index), tr("this column is not used."))
    units = _units_in(" ".join(line.text for line in table.captions))
    draft.limits.append([_entry(table, row, labels, columns, units) for row in table.rows])


def _across(line: Line, below: Sequence[Line], source: str) -> tuple[LimitTable, int] | None:
    """Return the table that has this header, and the number of lines below that it takes."""
    if not re.search(_GLANCE, line.text, re.IGNORECASE) or is_dh_header(line):
        return None
    for header, lines in _cuts(line, below):
        titles = [heading(text) for text in header.cells[:MAX_COLUMNS]]
        measured = [i for i, each in enumerate(titles) if each.role in _ROLES]
        if not measured or not _starts_as_a_header(header):
            continue
        rows: list[Line] = []
        for row in lines:
            follows = not rows or row.number == rows[-1].number + 1
            has_number = any(_is_numeric(row.cell(i)) for i in measured)
            is_void = any(row.cell(i) and is_absent(Cell(row.cell(i), "")) for i in measured)
            is_row = has_number or is_void or (follows and len(row.filled) == len(header.filled))
            if not is_row or not _stands_under(header, row):
                break
            rows.append(row)
        if any(_is_numeric(row.cell(i)) for row in rows for i in measured):
            return LimitTable(source, [], header, rows), len(rows)
    return None


def _down(line: Line, below: Sequence[Line], source: str) -> tuple[LimitTable, int] | None:
    """Do the same for a table with one joint a column, whose labels are in this line."""
    if not below or not re.search(_GLANCE, below[0].text, re.IGNORECASE):
        return None
    spaced = (each._replace(cells=value_words(each.text)) for each in (line, *below))
    for lines in (iter([line, *below]), spaced):
        block = [labels := next(lines)]
        for each in lines:
            is_measured = each.filled and heading(each.filled[0]).role in _ROLES
            if not is_measured or not any(map(_is_numeric, each.filled[1:])):
                is_dh_row = each.filled and heading(each.filled[0]).role in LETTERS
                block = block[:1] if is_dh_row and each.number == block[-1].number + 1 else block
                break
            block.append(each)
        if len(block) == 1 or len(labels.filled) < 2:
            continue
        header, *rows = turned(block)
        is_labelled = not header.cell(0) or heading(header.cell(0)).role in _LABELS[:3]
        if is_labelled and rows and all(row.cell(0) for row in rows):
            numbers = [each.number for each in block]
            return LimitTable(source, [], header, rows, numbers), len(block) - 1
    return None


def _cuts(line: Line, below: Sequence[Line]) -> Iterator[tuple[Line, Iterator[Line]]]:
    """Yield a header and its rows as they were cut, and then as aligned text is cut."""
    if line.fits and len(line.filled) > 1:
        yield line, iter(below)
    if "\t" not in line.text and "|" not in line.text:
        for titles in (cut_at_gaps(line.text), heading_words(line.text)):
            if len(titles) > 1:
                rows = (line_of(r.number, fitted(r.text, titles, line.text)) for r in below)
                yield line_of(line.number, titles), rows


def _starts_as_a_header(header: Line) -> bool:
    first = heading(header.filled[0])
    is_known = first.role in (*_LABELS, *_ROLES) or re.fullmatch(_MOTORS, words_of(first.text))
    has_letters = sum(heading(text).role in LETTERS for text in header.filled[:MAX_COLUMNS]) > 1
    return bool(is_known) and not has_letters and not any(map(is_value, header.filled))


def _stands_under(header: Line, row: Line) -> bool:
    """Tell whether each cell has a heading. The labels need none."""
    start = header.cells.index(header.filled[0])
    strays = [i for i, text in enumerate(row.cells) if text and not header.cell(i)]
    is_next_header = is_dh_header(row) or (
        _starts_as_a_header(row) and not re.search(r"\d", row.text) if row.filled else True
    )
    return row.fits and strays in ([], [start - 1]) and len(row.filled) > 1 and not is_next_header


def _is_numeric(text: str) -> bool:
    return bool(re.match(r"(?:from|de)?[\W_]*(?:pm)? ?(?:\d|pi\b)", plain(text[:100])))


def _captions(above: Sequence[Line], below: Sequence[Line]) -> list[Line]:
    """Return the title of a table and what stands between them, or else LaTeX's caption below."""
    for start in reversed(range(len(above))):
        if sum(map(is_value, above[start].filled[:MAX_COLUMNS])) > 1:
            break
        if re.search(_CAPTION, words_of(above[start].text)):
            return list(above[start:])
        if above[start].text.startswith("#"):
            return list(above[start:])
    is_caption = below and re.match(r"\{|Table", below[0].text)
    return [line for line in below if is_caption and re.search(_CAPTION, words_of(line.text))]


def _bears_on_the_arm(caption: Line) -> bool:
    """Tell a caption that must stay among the notes. Any other's units are this table's alone."""
    words = words_of(caption.text)
    return "=" in caption.text or bool(
        re.search(r"\b(?:m?dh|d h|denavit|convention|lengths?|longueurs?)\b", words)
    )


def _is_label(title: Heading, index: int, rows: Sequence[Line]) -> bool:
    texts = [row.cell(index) for row in rows]
    if title.role in ("q", "theta"):  # or else a pose
        return not any(map(_is_numeric, texts))
    return title.role in _LABELS or (not title.text and any(texts))


def _is_about_joints(table: LimitTable, header: Sequence[Heading], labels: Sequence[int]) -> bool:
    """Tell it from a table of the workspace, of the servos' own angles, or of another quantity."""
    if not labels and heading(table.header.filled[0]).role not in _ROLES:
        return False
    texts = (words_of(row.cell(i)) for row in table.rows for i in labels)
    if any(re.fullmatch(_CARTESIAN, text) for text in texts):
        return False
    caption = words_of(table.captions[0].text) if table.captions else ""
    has_own_column = any(each.role in (*JOINT_CELLS[2:], "dynamics") for each in header)
    return has_own_column or not re.search(_OTHER_QUANTITY, caption)


def _columns(header: Sequence[Heading]) -> dict[str, int]:
    """Return the first column of each role. A second gives the same in other units."""
    columns: dict[str, int] = {}
    for index, each in enumerate(header):
        words = words_of(each.text).split()
        is_plain = all(unit_named(word) or re.fullmatch(_PLAIN_WORD, word) for word in words)
        is_least_rate = each.role in JOINT_CELLS[2:] and "min" in "".join(words)
        is_percent = "%" in each.text
        if each.role in _ROLES and is_plain and not (is_least_rate or is_percent):
            columns.setdefault(each.role, index)
    if "lower" in columns:  # beside min and max, a range is their difference
        columns.pop("limits", None)
    return columns


def _units_in(text: str) -> tuple[str, ...]:
    """Return the units that stand on their own, unless there are two of a kind."""
    words = re.findall(r"(?<!\d )\b[a-z]+\b", words_of(text))
    units = {unit for word in words if word != "in" and (unit := unit_named(word))}
    kinds = (units & {"deg", "rad"}, units - {"deg", "rad"})
    return tuple(unit for kind in kinds if len(kind) == 1 for unit in kind)


def _entry(
    table: LimitTable,
    row: Line,
    labels: Sequence[int],
    columns: dict[str, int],
    units: tuple[str, ...],
) -> JointLimits:
    titles = table.header.cells
    own = [row.cell(i) for i, text in enumerate(titles) if re.fullmatch("unite?s?", words_of(text))]
    units = _units_in(" ".join(own)) or units
    cells = {}
    for role, index in columns.items():
        text, _ = split_remark(row.cell(index))
        cells[role] = Cell(text, table.where(row, index), heading(titles[index]).units or units)
    # "TBD" is no limit, nor is "330°" under Range, which does not say where the travel starts.
    vague = [
        cells.pop(role)
        for role, cell in list(cells.items())
        if not is_absent(cell)
        and (
            not _is_numeric(cell.text)
            or (role == "limits" and re.fullmatch(r"[\d.]+ ?[a-z]*", plain(cell.text[:100])))
        )
    ]
    entry = JointLimits(table.where(row, min(labels, default=0)), [], {}, vague)
    entry.labels.extend(row.cell(i) for i in labels if row.cell(i))
    try:
        return entry._replace(cells=joint_cells(cells))
    except FileError as error:
        return entry._replace(error=error)
