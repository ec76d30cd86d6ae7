"""A table as lines of cells, whatever kind of file it came from."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.cells.expressions import MAX_CELL_LENGTH, is_name, parse

MAX_LINES = 2000
MAX_COLUMNS = 100


class Line(NamedTuple):
    """A row of a sheet or a line of text."""

    number: int
    cells: list[str]
    text: str  #: the whole of it, to be read as a title or a note
    fits: bool = True  #: false where aligned text could not be matched with the header's columns

    @property
    def filled(self) -> list[str]:
        """The cells that are not blank."""
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        """Return a cell, which is blank beyond the end."""
        return self.cells[index] if index < len(self.cells) else ""


def line_of(number: int, cells: list[str], separator: str = "\t") -> Line:
    """Return the line with these cells, trimmed."""
    text = separator.join(cells).strip(f"{separator} ")
    return Line(number, [" ".join(cell.split()) for cell in cells], text)


def turned(lines: Sequence[Line]) -> list[Line]:
    """Return the columns that are not blank as lines, each with its column's number."""
    columns = zip_longest(*(line.cells[:MAX_COLUMNS] for line in lines), fillvalue="")
    across = (line_of(number, list(cells)) for number, cells in enumerate(columns, start=1))
    return [line for line in across if line.filled]


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """Tell a number or a formula, even a mistyped one, from words."""
    if not text or len(text) > MAX_CELL_LENGTH:
        return False
    try:
        terms = parse(text)
    except CapaxError:
        return bool(re.match(r"\W*\w{0,2}\d", text)) and not re.search(r"[^\W\d]{4}", text)
    return all(not is_name(key) or re.search(r"[\d*]", key) for key in terms)
