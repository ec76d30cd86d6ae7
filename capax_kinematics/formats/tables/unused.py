"""Warn of what looks like part of the arm in a typed file, and is not read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.cells.expressions import MAX_CELL_LENGTH, is_name, parse
from capax_kinematics.formats.cells.notation import folded, plain
from capax_kinematics.formats.cells.parameters import names_in
from capax_kinematics.formats.drafts.draft import Draft
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, Line, is_value
from capax_kinematics.formats.tables.headings import bears_on_motion, heading
from capax_kinematics.formats.tables.layout import Layout, is_comment
from capax_kinematics.formats.tables.notes import FRAME_NOTE, names_defined
from capax_kinematics.language import tr, translatable

#: How many rows one warning lists.
_MOST_ROWS = 8

_JOINT = r"\b(?:joints?|articulations?|ax[ei]s?|(?:[jq]|theta|joint)\w?\d*|shoulder|elbow|wrist)\b"
_VALUE = r"(?<![\w.])(?:\d[\d.]*|pi)"
_RANGE = (
    rf"(?:±|\+/?-|\bpm) ?{_VALUE}|{_VALUE}(?: ?[a-z]+)? ?(?: to | a |\.\.+) ?[-+]?(?:\d|pi)"
    rf"|(?:∈| in |:) ?\[ ?-? ?{_VALUE}[^,\[\]]*,[^,\[\]]*\]"
    rf"|{_VALUE}[^<≤]{{0,12}}(?:<=?|≤|\bleq?\b)[^<≤]{{1,12}}(?:<=?|≤|\bleq?\b) ?\+?(?:\d|pi)"
)
_LIMIT = r"\b(?:limit\w*|ranges?|butees?|min|max|minimum|maximum|speeds?|vitesses?|qlim)\b"
_ANGLE = r"\d ?(?:deg|rad)"
_LENGTH = r"\d ?(?:mm|cm|m)\b"
_END = r"\b(?:tool|tcp|end.?effect[oe]r|flange|gripper|outil|effecteur|pince|base)\b"
_SHIFT = r"\b(?:offsets?|xyz|long|length|height|above|along|beyond|from|longueur|decalage|mesure)\b"
_VARIABLE = r"(?:q|theta)\d+"
_NTH_JOINT = (
    r"\b(?:(?:joint|axis|axe|articulation|liaison|j) ?\d|(?:first|second|third|last) joint)"
)
_SLIDE = r"\b(?:prismatic|prismatique|glissiere|slides)\b"

_LIMITS = translatable(
    '"{text}" looks like a limit, and is not used. Give limits in columns min and max, in the DH '
    "table or in a table with a column joint."
)
_RELATION = translatable(
    '"{text}" is not used. If it belongs to the arm, write it in the cell that the joint moves.'
)
_FRAME = translatable(
    '"{text}" is not used. If the DH table leaves it out, add a note such as '
    "tool: {{xyz: [0, 0, 80 mm]}}, or the same for base."
)
_PRISMATIC = translatable(
    '"{text}" is not used, and no joint of the table slides. Write a slide\'s q in its length '
    "along z."
)
_STRAY = translatable(
    '"{text}" is not read as a row of the DH table. Complete it, or start it with # if it is a '
    "note."
)
_TABLE = translatable('the table "{text}" has values for the joints, and is not used.')
_NAME = translatable('"{text}" gives a length that no cell of the DH table uses.')


def warn_of_unused(layout: Layout, draft: Draft) -> None:
    """Add one warning for each kind of thing that the notes and the other columns hold."""
    warn_of_columns(layout, draft)
    notes = [
        line
        for line in layout.notes
        if line.number and re.search(r"\d|π|pi|rismat", line.text)
        if not re.fullmatch(FRAME_NOTE, line.text) and not names_defined([line]) & _used(draft)
    ]
    comments = [
        line._replace(text=line.cell(i))
        for line in layout.rows
        for i, each in enumerate(layout.header)
        if each.role in ("notes", "") and not layout.heading_rows
    ]
    found = {
        _STRAY: list(_strays(layout)),
        _TABLE: list(_joint_tables(layout.notes, draft)),
        _LIMITS: _lines_that(_gives_a_limit, notes)
        + _lines_that(lambda text: _gives_a_limit(f"joint {text}"), comments),
        _RELATION: _lines_that(_relates_variables, notes),
        _FRAME: _lines_that(lambda text: _places_an_end(text, draft), notes),
        _PRISMATIC: [] if _may_slide(draft) else _lines_that(_names_a_slide, notes),
        _NAME: list(_spare_lengths(layout.notes, draft)),
    }
    told: set[int] = set()
    for message, lines in found.items():
        if fresh := [line for line in lines if line.number not in told]:
            told.update(line.number for line in fresh)
            text = " ".join(fresh[0].text.split())
            quoted = text if len(text) <= 60 else f"{text[:57]}..."
            draft.warn(_where(layout.source, fresh), tr(message, text=quoted))


def _where(source: str, lines: Sequence[Line]) -> str:
    numbers = sorted({line.number for line in lines})
    if len(numbers) == 1:
        return tr("{source}, row {row}", source=source, row=numbers[0])
    listed = [*map(str, numbers[:_MOST_ROWS]), *["..."] * (len(numbers) > _MOST_ROWS)]
    return tr("{source}, rows {rows}", source=source, rows=", ".join(listed))


def warn_of_columns(layout: Layout, draft: Draft) -> None:
    """Add a warning for each column of numbers that is not read."""
    for index, each in enumerate(layout.header):
        texts = [line.cell(index) for line in layout.rows]
        if each.role not in ("", "q") or each.text == "-":
            continue
        numbers = [text for text in texts if _is_number(text)]
        is_count = numbers in ([str(start + i) for i in range(len(numbers))] for start in (0, 1))
        if set(numbers) - {"0"} and bears_on_motion(each) and not is_count:
            draft.warnings.append(str(layout.header_error(index, tr("this column is not used."))))


def _is_number(text: str) -> bool:
    return is_value(text) and not re.search(r"(?<![\d.])[^\W\d]\w*\d", plain(text))


def _lines_that(holds: Callable[[str], bool], lines: Sequence[Line]) -> list[Line]:
    texts = (folded(plain(line.text[:MAX_CELL_LENGTH].replace("~", ".."))) for line in lines)
    return [line for line, text in zip(lines, texts, strict=True) if holds(text)]


def _gives_a_limit(text: str) -> bool:
    is_range, is_limit = re.search(_RANGE, text), re.search(_LIMIT, text)
    if re.search(_JOINT, text):
        is_count = re.search(r"(?:joints?|ax[ei]s|frames?|\bi =|\brows?) \d+ ?(?:to|a|\.\.)", text)
        return bool((is_range and not is_count) or (is_limit and re.search(_ANGLE, text)))
    return bool(is_range and (is_limit or re.search(_ANGLE, text)) and "," not in text[:1])


def _relates_variables(text: str) -> bool:
    """Find "theta2 = q2 - 90" and "q4 = -q2 - q3", but not "theta1 = q1" or "theta1 = 90"."""
    for value in re.findall(rf"\b{_VARIABLE} ?= ?((?:[-+*/ ().\d]|{_VARIABLE}|pi|deg)+)", text):
        try:
            terms = parse(
                value.strip(" .(").removesuffix(")" * (")" in value and "(" not in value))
            )
        except CapaxError:
            continue
        if any(map(is_name, terms)) and list(terms.values()) != [1]:
            return True
    return False


def _places_an_end(text: str, draft: Draft) -> bool:
    """Find the tool's or the base's offset, unless the arm has that number already."""
    if not re.search(_END, text):
        return False
    cells = [row.cells[key] for row in draft.rows for key in ("d", "a")]
    cells += [*draft.base.values(), *draft.tool.values(), *draft.parameters.values()]
    if _sizes_in(text) & _sizes_in(" ".join(cell.text for cell in cells)):
        return False
    is_measured = re.search(_LENGTH, text) or re.search(r"[=:] ?\[? ?-?\d", text)
    is_set = re.search(rf"{_END}\w* ?[=:] ?[\[(]? ?-?\d", text)
    return bool(is_measured and (is_set or re.search(_SHIFT, text)))


def _sizes_in(text: str) -> set[str]:
    """Return each number's significant digits, which 80 mm and 0.08 m share."""
    numbers = re.findall(r"(?<![\w.])(?:\d+\.\d+|\d\d+)", text)
    return {number.replace(".", "").strip("0") for number in numbers} - {""}


def _names_a_slide(text: str) -> bool:
    is_denied = re.search(r"\b(?:no|not|non|pas|if|si)\b", text)
    return bool(re.search(_SLIDE, text) and re.search(_NTH_JOINT, text) and not is_denied)


def _may_slide(draft: Draft) -> bool:
    names = (name for row in draft.rows for name in names_in(row.cells["d"]))
    return any(row.kind == "P" for row in draft.rows) or any(
        name not in draft.parameters and re.fullmatch(r"[qdrs]\w?", name) for name in names
    )


def _used(draft: Draft) -> frozenset[str]:
    return frozenset(draft.parameters)


def _strays(layout: Layout) -> Iterator[Line]:
    """Yield the lines next to the table that have nearly as many cells as its rows."""
    edges = {layout.rows[0].number - 1, layout.rows[-1].number + 1}
    width = min(len(row.filled) for row in layout.rows)
    for line in layout.notes:
        is_wide = len(line.filled) >= max(3, width - 2) and line.fits
        if line.number not in edges or not is_wide or is_comment(line) or layout.heading_rows:
            continue
        if any(map(is_value, line.filled[:MAX_COLUMNS])) and not _is_all_definitions(line):
            yield line


def _is_all_definitions(line: Line) -> bool:
    return len(names_defined([line])) >= len(line.filled) / 3


def _joint_tables(notes: Sequence[Line], draft: Draft) -> Iterator[Line]:
    """Yield the header of each other table of numbers that has a row for each joint."""
    worded = [line for line in notes if len(line.filled) > 1 and re.search(r"\w", line.text)]
    for line, row in pairwise(worded):
        if not re.match(r"\W*(?:joint|ax|art|liai)", line.text, re.IGNORECASE):
            continue
        first, *others = (heading(text) for text in line.filled[:MAX_COLUMNS])
        has_numbers = any(
            _is_number(row.cell(line.cells.index(each.text)))
            for each in others
            if bears_on_motion(each)
        )
        if first.role == "joint" and has_numbers and not names_defined([row]) & _used(draft):
            yield line._replace(text=" | ".join(line.filled))


def _spare_lengths(notes: Sequence[Line], draft: Draft) -> Iterator[Line]:
    """Yield where L5 is defined, if the table uses L1 to L4 and not L5."""
    stems = {found[1] for name in _used(draft) if (found := re.fullmatch(r"(\D+)\d+", name))}
    for line in notes if stems else ():
        spare = sorted(names_defined([line]) - _used(draft))
        if names := [name for name in spare if name.rstrip("0123456789") in stems - {name}]:
            yield line._replace(text=names[0])
