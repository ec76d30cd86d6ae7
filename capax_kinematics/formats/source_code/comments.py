"""What a file's comments and settings say of a table: its convention and its units."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.cells.vocabulary import conventions_named
from capax_kinematics.formats.source_code.names import names_a_table, words_in
from capax_kinematics.formats.source_code.values import Number, Record, Text
from capax_kinematics.formats.tables.grid import Line
from capax_kinematics.formats.tables.notes import stated_conventions
from capax_kinematics.model.dh import Convention

#: A comment speaks of a table if it stands at most this many lines above it.
_REACH = 12


class Comments:
    """A file's comments, without the code that has been commented out."""

    def __init__(self, by_line: Mapping[int, str]) -> None:
        is_code = re.compile(r"=.*(?:\d.*[\])];?|;)$|^[\[(]?[-\d. ]+,")
        self._by_line = {
            n: text[:500] for n, text in by_line.items() if not is_code.search(text[:500])
        }

    def on(self, line: int) -> str:
        """Return the comment on a line, or nothing."""
        return self._by_line.get(line, "")

    def above(self, line: int, first_row: int) -> list[str]:
        """Return the comments above a table's first row, from the nearest on."""
        lines = range(max(line, min(first_row, line + _REACH)), line - _REACH, -1)
        return [self._by_line[n] for n in lines if n in self._by_line]

    def near(self, line: int, others: Iterable[int]) -> list[Line]:
        """Return as notes the comments above a line, and those on some others."""
        return self._notes({*range(line - _REACH, line + 3), *others})

    def everywhere(self) -> list[Line]:
        """Return all the comments as notes."""
        return self._notes(self._by_line)

    def _notes(self, lines: Iterable[int]) -> list[Line]:
        return [Line(n, [text], text) for n in sorted(lines) if (text := self.on(n))]


def units_in(notes: Sequence[Line]) -> set[str]:
    """Return the units that some comments name."""
    words = (word for line in notes for word in re.findall(r"[^\W\d_]{2,}", line.text))
    return {unit for word in words if word.lower() != "in" and (unit := unit_named(word))}


def conventions_in(names: Iterable[str], owners: Sequence[Record]) -> set[Convention]:
    """Return the conventions that a table's names give, or a setting such as `modified: true`."""
    found = stated_conventions([Line(0, [], " ".join(words_in(name))) for name in names])
    for key, value in _settings(owners):
        if conventions_named(key) == {"modified"} and value in ("true", "false"):
            found.add("modified" if value == "true" else "standard")
        elif names_a_table(key) or re.search(r"convention|notation|^(?:type|method)$", key):
            found |= conventions_named(value)
    return found


def units_set(owners: Sequence[Record]) -> set[str]:
    """Return the units of settings such as `length_unit: mm` and `units: {angle: deg}`."""
    groups = [
        v for each in owners for k, v in each.items() if isinstance(v, Record) and "unit" in k
    ]
    values = [value for key, value in _settings(owners) if "unit" in key]
    values += [value for _, value in _settings(groups)]
    return {unit for v in values for word in re.findall(r"\w+", v) if (unit := unit_named(word))}


def _settings(owners: Sequence[Record]) -> Iterator[tuple[str, str]]:
    for owner in owners:
        for key, value in owner.items():
            if isinstance(value, Text):
                yield " ".join(words_in(key)), value.text[:100].lower()
            elif isinstance(value, Number) and value.is_constant and float(value) in (0, 1):
                yield " ".join(words_in(key)), "true" if float(value) else "false"
