"""Find the values that are laid out as a DH table, in a program or in a YAML or JSON file.

The layouts are the toolbox's links, a mapping for each row, a list for each parameter, a matrix,
and a numbered name for each cell, as in {alpha0: 0, a0: 0, d1: 0.75}.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from capax_kinematics.formats.source_code.names import role_of, words_in
from capax_kinematics.formats.source_code.values import (
    NOT_KNOWN,
    Number,
    Place,
    Record,
    Text,
    Unknown,
    Value,
    as_array,
    contents,
    is_sequence,
)
from capax_kinematics.formats.tables.headings import LETTERS

_DEPTH = 8
LENGTHS: tuple[str, ...] = ("a", "d", "r")
_LIMITS = ("lower", "upper", "limits")
_BESIDE = ("theta", "offset", "type", "sigma", "revolute", "prismatic", "sign")


@dataclass(eq=False)
class Found:
    """A table's values. `titles` is empty for a matrix, whose columns have no names."""

    name: str
    line: int
    owners: tuple[Record, ...]  #: the records around it, from the nearest on
    titles: list[str] = field(default_factory=list)
    rows: list[list[Value]] = field(default_factory=list)
    links: list[Value] = field(default_factory=list)  #: the toolbox's, which stand for the rows
    robot: Record | None = None
    is_last_resort: bool = False  #: as loose names are, which may only feed a table

    @property
    def places(self) -> set[Place]:
        """Where its values are written."""
        values = contents([*self.rows, *self.links], 3)
        cells = {v.place for v in values if isinstance(v, Number | Text) and v.line}
        return cells | {(link.line, -1) for link in self.links if isinstance(link, Record)}

    def add(self, title: str, column: list[Value]) -> None:
        """Add a column. Pairs of limits make two, and missing values are blank."""
        if role_of(title) == "limits" and any(map(is_sequence, column)):
            pairs = [[*as_array(v).flat] if is_sequence(v) and _vector(v) else [v] for v in column]
            unit = " ".join(word for word in words_in(title) if word in ("deg", "rad"))
            for end, word in enumerate(("min", "max")):
                self.add(f"{word} {unit}", [v[end] if len(v) == 2 else v[0] for v in pairs])
            return
        blank = Text("", self.line)
        self.rows += [[blank] * len(self.titles) for _ in column[len(self.rows) :]]
        for index, row in enumerate(self.rows):
            row.append(column[index] if index < len(column) else blank)
        self.titles.append(title)


def tables_in(records: Iterable[Record]) -> list[Found]:
    """Return all that could be a table within some records."""
    seen: set[int] = set()
    return [table for record in records for table in _within(record, "", record.line, (), seen)]


def add_limits(table: Found) -> None:
    """Add the limits that stand beside a table, if they have a value for each of its rows."""
    if {role_of(title) for title in table.titles}.isdisjoint(_LIMITS):
        for role, columns in _columns_in(table.owners[0] if table.owners else {}).items():
            fitting = [key for key in columns if len(columns[key]) == len(table.rows)]
            if role in _LIMITS and len(fitting) == 1:
                table.add(fitting[0], columns[fitting[0]])


def _within(
    value: Value, name: str, line: int, owners: tuple[Record, ...], seen: set[int]
) -> Iterator[Found]:
    if id(value) in seen or len(owners) > _DEPTH or getattr(value, "kind", "") in ("link", "pose"):
        return
    if is_sequence(value):
        seen.add(id(value))
        yield from _of_items(list(value), [], Found(name, line, owners))
        for item in value:
            if isinstance(item, Record):
                yield from _within(item, name, item.line, owners, seen)
    elif isinstance(value, Record):
        seen.add(id(value))
        inside = (value, *owners)
        if value.kind == "robot":
            links = value["links"] if is_sequence(value["links"]) else [Unknown(value.line)]
            yield Found(
                name, value.line, inside, links=list(getattr(links, "flat", links)), robot=value
            )
        if not value.kind:
            parts = {k: v for k, v in value.items() if isinstance(v, Record) or is_sequence(v)}
            yield from _of_items([*parts.values()], [*parts], Found(name, line, inside))
        yield from _of_columns(value, name, inside)
        yield from _of_numbered_names(value, Found(name, line, inside))
        for key, item in value.items():
            yield from _within(item, key, value.lines.get(key, value.line), inside, seen)


def _of_items(items: list[Value], keys: list[str], table: Found) -> Iterator[Found]:
    """Yield the table of a list's items, or of a mapping's, which have `keys`."""
    flat = [each for item in items for each in getattr(item, "flat", [item])]
    if any(getattr(item, "kind", "") == "link" for item in flat):
        table.links = flat
        yield table
    elif any(_is_row(_fields(item)) for item in flat):
        mappings = list(map(_fields, items if keys else flat))
        if keys:
            named = [
                (key, row) for key, row in zip(keys, mappings, strict=True) if _letters(row) > 1
            ]
            mappings = [
                {"name": Text(key)} | row if not key.isdigit() else row for key, row in named
            ]
        for title in dict.fromkeys(key for row in mappings for key in row):
            table.add(title, [row.get(title, Text("", table.line)) for row in mappings])
        yield table
    elif len(rows := [row for item in items if (row := _vector(item))]) > 1 and not _letters(keys):
        table.rows = rows if keys else [_vector(item) or [item] for item in items]
        yield table


def _fields(row: Value) -> dict[str, Value]:
    """Return a row's values, with those of the mappings in it such as `dh` and `limits`."""
    if not isinstance(row, Record) or row.kind not in ("", "call"):
        return {}
    fields: dict[str, Value] = {}
    for key, value in row.items():
        if not isinstance(value, Record):
            fields[key] = value
        elif len(row) == 1 or re.search(r"(?i)dh|param|kinem|lim|range", key):
            fields = dict(value) | fields
    return fields


def _letters(row: Iterable[str]) -> int:
    return len({role_of(key) for key in row} & set(LETTERS))


def _is_row(row: Mapping[str, Value]) -> bool:
    singles = [key for key, value in row.items() if not is_sequence(value)]
    return _letters(singles) >= 3 and "alpha" in map(role_of, singles)


def _vector(value: Value) -> list[Value]:
    """Return the items of a flat list, or of a matrix with one row or one column."""
    try:
        array = as_array(value)
    except NOT_KNOWN:
        return []
    is_flat = array.ndim and array.size == max(array.shape)
    return list(array.flat) if is_flat and not isinstance(next(array.flat, None), Record) else []


def _columns_in(record: Mapping[str, Value]) -> dict[str, dict[str, list[Value]]]:
    """Return the lists whose names are those of columns, by their role and their name."""
    columns: dict[str, dict[str, list[Value]]] = {}
    for key, value in record.items():
        if is_sequence(value) and (role := role_of(key)):
            is_pairs = role == "limits" and all(len(_vector(item)) == 2 for item in value)
            if len(column := list(value) if is_pairs else _vector(value)) > 1:
                columns.setdefault(role, {})[key] = column
    return columns


def _of_columns(record: Record, name: str, owners: tuple[Record, ...]) -> Iterator[Found]:
    """Yield a table for each list of twists. In a_ur5, d_ur5, a_ur10..., the like go together."""
    columns = _columns_in(record)
    lengths = [role for role in LENGTHS if role in columns][:2]
    if "d" not in columns and len(lengths) == 1 and "offset" in columns:
        lengths.append("offset")
    for alpha, twists in columns.get("alpha", {}).items() if len(lengths) == 2 else ():
        keys = []
        for role in dict.fromkeys((*lengths, *_BESIDE)):
            fitting = [
                k
                for k, v in columns.get(role, {}).items()
                if role in lengths or len(v) == len(twists)
            ]
            alike = [
                k
                for k in fitting
                if len(set(words_in(k)) - set(words_in(alpha))) == 1
                and len(words_in(k)) == len(words_in(alpha))
            ]
            keys += [(role, key) for key in alike or fitting]
        first = min(record.lines.get(key, record.line) for key in (alpha, *(k for _, k in keys)))
        table = Found(name or alpha, first, owners)
        for role, key in (("alpha", alpha), *keys):
            table.add(key, columns[role][key])
        yield table


def _of_numbered_names(record: Record, table: Found) -> Iterator[Found]:
    columns: dict[str, dict[int, Value]] = {}
    for key, value in record.items():
        found = re.fullmatch(r"(?i)(?:dh_?)?(alpha|a|d|r|theta|q)_?([0-9]{1,2})", key)
        if found and isinstance(value, Number | Text | Unknown):
            columns.setdefault(found[1].lower(), {})[int(found[2])] = value
    count = len(columns.get("alpha", ()))
    whole = {
        letter: cells
        for letter, cells in columns.items()
        if len(cells) == count > 1 and max(cells) - min(cells) == count - 1
    }
    angles = [letter for letter in ("theta", "q") if letter in columns][:1]
    letters = [*(letter for letter in LENGTHS if letter in whole), "alpha", *angles]
    if len(letters) - len(angles) != 3 or "alpha" not in whole:
        return
    first = min(whole["d" if "d" in whole else "r"])
    for letter in letters:
        cells = columns[letter]
        start = min(cells) if letter in whole else first
        # A joint whose angle has no entry keeps its plain variable.
        column = [cells.get(start + i, Text(f"q{start + i}")) for i in range(count)]
        table.add(f"{letter} i-1" if start == first - 1 else letter, column)
    table.name = table.name or next(key for key in record if key.lower().count("alpha"))
    table.line = min(
        (record.lines[k] for k in record.lines if "alpha" in k.lower()), default=table.line
    )
    table.is_last_resort = record.kind != ""
    yield table
