"""Name the columns of a matrix, from what the file says of them. Their order is never guessed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace

from capax_kinematics.formats.cells.expressions import PI
from capax_kinematics.formats.source_code.comments import Comments
from capax_kinematics.formats.source_code.finding import LENGTHS, Found
from capax_kinematics.formats.source_code.names import role_of, title_of
from capax_kinematics.formats.source_code.values import (
    Named,
    Number,
    Place,
    Text,
    Value,
    joint_number,
)
from capax_kinematics.formats.tables.grid import line_of
from capax_kinematics.formats.tables.headings import LETTERS, heading, headings, lacking
from capax_kinematics.units import ROUNDED_FULL_TURN, TWO_DECIMALS


def with_titles(matrix: Found, comments: Comments, names_at: Mapping[Place, Set[str]]) -> Found:
    """Return a matrix with its columns' names, or as it is if nothing gives them.

    They come from a first row of words, from the names that the code gives to the columns' values,
    from a comment, or from the names in the cells, in that order.
    """
    if len({len(row) for row in matrix.rows}) > 1:
        return matrix
    for titles, rows in _readings(matrix, comments, names_at):
        if len(titles) == len(rows[0]) and _is_header(titles) and _suits(titles, rows):
            return replace(matrix, titles=titles, rows=rows)
    return matrix


def _readings(
    matrix: Found, comments: Comments, names_at: Mapping[Place, Set[str]]
) -> Iterator[tuple[list[str], list[list[Value]]]]:
    rows, columns = matrix.rows, [list(column) for column in zip(*matrix.rows, strict=True)]
    if all(isinstance(cell, Text) for cell in rows[0]):
        yield [cell.text for cell in rows[0]], rows[1:]
    for across, down in ((rows, columns), (columns, rows)):
        numbers = [[cell for cell in column if isinstance(cell, Number)] for column in down]
        given = [{name for n in cells for name in names_at.get(n.place, ())} for cells in numbers]
        yield [_only_letter(names) for names in given], across
    for comment in comments.above(matrix.line, getattr(rows[0][0], "line", 0)):
        yield from ((titles, rows) for titles in _cuts(comment, len(columns)))
    yield [comments.on(getattr(row[-1], "line", 0)) for row in rows], columns
    titles = [
        _only_letter({name for cell in column for name in _stems(cell)}) for column in columns
    ]
    yield ["alpha" if not each and titles.count("") == 1 else each for each in titles], rows


def _only_letter(names: Set[str]) -> str:
    letters = {
        role_of(name): name for name in sorted(names) if role_of(name) in (*LETTERS, "offset")
    }
    return title_of(*letters.values()) if len(letters) == 1 else ""


def _stems(cell: Value) -> Iterator[str]:
    """Yield "d" for d4, and "theta" for any joint variable."""
    for key in cell.terms if isinstance(cell, Number) else ():
        name = key.name if isinstance(key, Named) else key
        if joint_number(name):
            yield "theta"
        elif found := re.fullmatch(r"(?i)(alpha|a|d|r)_?\d+", name):
            yield found[1]


def _cuts(comment: str, width: int) -> Iterator[list[str]]:
    """Yield the ways in which a comment may list `width` headings."""
    text = re.sub(r"(?i)\s+(?=[(\[](?:[mc]?m|deg\w*|rad\w*|°|i ?- ?1|i)[)\]])", "", comment[:300])
    text = re.sub(r"\bi - 1", "i-1", text)
    parts = [text, *re.findall(r"[\[({](.*)[\])}]", text), *re.split(r"[:=]|->", text)[1:]]
    for part in parts:
        for between in (r"[,;|]", r"\s{2,}|\t", r"[\s,;|]+"):
            cells = [cell.strip(" .'\"") for cell in re.split(between, part) if cell.strip()]
            while len(cells) > width and heading(cells[0]).role not in (
                *LETTERS,
                "offset",
                "q",
                "sigma",
                "type",
            ):
                del cells[0]  # a title, or the heading of numbers that stand in comments
            yield cells


def _is_header(titles: Sequence[str]) -> bool:
    header = headings(line_of(0, list(titles)))
    letters = [each.role for each in header if each.role in LETTERS]
    is_whole = not lacking(header) and len(set(letters)) == len(letters)
    return is_whole and ("theta" in letters or all(each.role for each in header))


def _suits(titles: Sequence[str], rows: Sequence[Sequence[Value]]) -> bool:
    """Rule out a comment that lists the parameters in another order than the matrix has them."""
    roles = [each.role for each in headings(line_of(0, list(titles)))]
    columns = dict(zip(roles, zip(*rows, strict=True), strict=True))
    lengths = [columns[role] for role in LENGTHS if role in columns]
    if any(
        PI in cell.expanded for column in lengths for cell in column if isinstance(cell, Number)
    ):
        return False
    turns = [column for column in lengths if _are_right_angles(column) and any(map(_size, column))]
    return not turns or _are_right_angles(columns["alpha"])


def _are_right_angles(column: Sequence[Value]) -> bool:
    return all(is_right_angle(_size(cell)) for cell in column)


def is_right_angle(size: float) -> bool:
    """Tell whether a number is a multiple of a quarter turn, in degrees or in radians."""
    return size % 90 == 0 or (
        abs(size) <= ROUNDED_FULL_TURN and abs(math.remainder(size, math.pi / 2)) < TWO_DECIMALS
    )


def _size(cell: Value) -> float:
    try:
        return float(cell.text if isinstance(cell, Text) else cell)
    except (TypeError, ValueError):
        return math.nan
