"""Choose a file's one table among all that could be one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set

from capax_kinematics.errors import CapaxError, all_of
from capax_kinematics.formats.source_code.comments import Comments
from capax_kinematics.formats.source_code.finding import Found, tables_in
from capax_kinematics.formats.source_code.headers import with_titles
from capax_kinematics.formats.source_code.names import names_a_table
from capax_kinematics.formats.source_code.values import (
    Number,
    Place,
    Record,
    Unknown,
    Value,
    not_known,
)
from capax_kinematics.language import tr


class Chooser:
    """Knows what tells a DH table from another matrix: its name, the comments, and --columns."""

    def __init__(
        self,
        source: str,
        comments: Comments,
        names_at: Mapping[Place, Set[str]],
        columns: Sequence[str],
    ) -> None:
        self._source, self._comments, self._names_at = source, comments, names_at
        self._columns = columns

    def choose(
        self, final: Sequence[Record], earlier: Mapping[tuple[str, int], Record]
    ) -> tuple[Found | None, list[Found]]:
        """Return the table, if there is one, and any of a lesser kind that is passed over."""
        tables = self._tables(final, any_matrix=False) or self._tables(final, any_matrix=True)
        kept = {id(v) for each in final for v in each.values() if isinstance(v, Record)}
        lost = [
            (line, table)
            for (_, line), record in earlier.items()
            for table in self._tables([_only_new(record, kept)], any_matrix=False)
            if all(table.places.isdisjoint(other.places) for other in tables)
        ]
        distinct: list[Found] = []
        for table in sorted([*tables, *(table for _, table in lost)], key=_precedence):
            if not any(_repeats(table, other) for other in distinct):
                distinct.append(table)
        if not distinct:
            return None, []
        best = [table for table in distinct if _rank(table) == _rank(distinct[0])]
        if len(best) > 1:
            places = sorted({(table.line, table.name) for table in best})[:6]
            named = (tr("{name} (line {line})", name=name, line=line) for line, name in places)
            raise CapaxError(
                tr(
                    "{source} has several DH tables: {tables}. Copy one into a file of its own.",
                    source=self._source,
                    tables=all_of(named),
                )
            )
        if best[0] not in tables:
            raise not_known(self._source, next(line for line, table in lost if table is best[0]))
        others = [table for table in distinct[1:] if not table.is_last_resort]
        return best[0], [table for table in others if table.places.isdisjoint(best[0].places)]

    def _tables(self, records: Sequence[Record], any_matrix: bool) -> list[Found]:
        tables = []
        for table in tables_in(records):
            if table.links or table.titles:
                tables.append(table)
            elif table.rows and _could_be_a_table(table.rows):
                titled = with_titles(table, self._comments, self._names_at)
                if titled.titles or names_a_table(table.name):
                    tables.append(titled)
                elif any_matrix and self._is_called_for(table):
                    tables.append(table)
        return tables

    def _is_called_for(self, matrix: Found) -> bool:
        if self._columns:
            return len(self._columns) == len(matrix.rows[0])
        return any(map(names_a_table, self._comments.above(matrix.line, matrix.line)[:3]))


def _only_new(record: Record, kept: Set[int]) -> Record:
    """Return an earlier scope without the records that are still there, and so are searched."""
    new = Record(record.line, "scope")
    new.update({key: value for key, value in record.items() if id(value) not in kept})
    new.lines = record.lines
    return new


def _could_be_a_table(rows: Sequence[Sequence[Value]]) -> bool:
    """Rule out a transform, a matrix of zeros, and one that is mostly worked out as it runs."""
    cells = [cell for row in rows for cell in row]
    sizes = [float(c) if isinstance(c, Number) and c.is_constant else None for c in cells]
    is_transform = len(rows) == 4 and len(cells) == 16 and sizes[12:] == [0, 0, 0, 1]
    unknown = sum(isinstance(cell, Unknown) for cell in cells)
    is_wide = len(rows[0]) >= 3 or len(rows) in (3, 4)
    return (
        is_wide
        and not is_transform
        and set(sizes) != {0}
        and (unknown < len(cells) / 2 or unknown == len(cells))
    )


def _rank(table: Found) -> int:
    return 0 if table.robot is not None else 1 if table.links else 3 if table.is_last_resort else 2


def _precedence(table: Found) -> tuple[int, bool, int]:
    return _rank(table), not table.titles, -len(table.places)


def _repeats(table: Found, other: Found) -> bool:
    """Tell whether a table is a view of another, or says the same."""
    if (
        table.robot
        and other.robot
        and any(table.robot.get(k) is not other.robot.get(k) for k in ("base", "tool"))
    ):
        return False
    if table.places <= other.places or (
        not table.titles and not table.links and not table.places.isdisjoint(other.places)
    ):
        return True
    return _numbers(table) == _numbers(other) and table.titles in ([], other.titles)


def _numbers(table: Found) -> list[list[object]]:
    rows = table.rows or [
        list(link.values()) if isinstance(link, Record) else [] for link in table.links
    ]
    return [
        [
            cell.expanded if isinstance(cell, Number) else repr(getattr(cell, "text", cell))
            for cell in row
        ]
        for row in rows
    ]
