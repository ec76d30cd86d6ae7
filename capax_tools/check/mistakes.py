"""The mistakes that a table may hold, each as the change that would undo it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import COLUMNS, Convention, Row, Table
from capax_kinematics.units import degrees, millimetres
from capax_tools.check.geometry import Axes, Target

ANGLES = ("theta", "alpha")
#: An angle, a length or a slope under this is rounding noise.
_NOISE = 1e-9


class Mistake(NamedTuple):
    """A mistake in words, and the table without it."""

    description: str
    corrected: Table
    classic: bool = True  #: False for a cell that merely holds another value


def whole_table_mistakes(table: Table) -> Iterator[Mistake]:
    """Yield the mistakes that run through several rows."""
    other: Convention = "modified" if table.convention == "standard" else "standard"
    yield Mistake(
        f"mixed conventions: the table is read as {table.convention}, but its rows follow the "
        f"{other} convention.",
        replace(table, convention=other),
    )
    a, d = _letter(table, "a"), _letter(table, "d")
    corrected = {
        f"the columns {a} and {d} are swapped: {a} runs along x, and {d} along z.": [
            replace(row, a=row.d, d=row.a) for row in table.rows
        ],
        "the sign of every alpha is wrong: alpha turns from one z to the next, about x.": [
            replace(row, alpha=-row.alpha) for row in table.rows
        ],
    }
    for times in (10, 100, 1000):
        for size, factor in (("small", times), ("large", 1 / times)):
            corrected[f"every length is {times} times too {size}: check the unit."] = [
                replace(row, a=row.a * factor, d=row.d * factor) for row in table.rows
            ]
    for words, rows in corrected.items():
        if len(changed_rows(table, rows)) > 1:
            yield Mistake(words, replace(table, rows=tuple(rows)))


def changed_rows(table: Table, rows: Sequence[Row]) -> list[int]:
    """Return the places at which `rows` differ from the table's."""
    return [i for i, row in enumerate(rows) if row != table.rows[i]]


def row_mistakes(table: Table, row: int) -> Iterator[Mistake]:
    """Yield the classic mistakes in one row, counted from 0."""
    cells = table.rows[row]
    if abs(math.sin(cells.alpha)) > _NOISE:
        words = f"the sign of alpha is wrong. It should be {degrees(_wrapped(-cells.alpha))}"
        yield _mistake(table, row, "alpha", words, alpha=-cells.alpha)
    for quarters in (1, -1, 2):
        theta = _wrapped(cells.theta + quarters * math.pi / 2)
        size = degrees(abs(quarters) * math.pi / 2)
        words = f"the offset is {size} off" if theta else "there is no offset here"
        words = words if cells.theta else f"an offset of {size} is missing"
        should = _content(table, row, "theta", replace(cells, theta=theta))
        yield _mistake(table, row, "theta", f"{words}. It should be {should}", theta=theta)
    if cells.a != cells.d:
        a, d = _letter(table, "a"), _letter(table, "d")
        yield Mistake(
            f"in row {row + 1}, {a} and {d} are swapped: {a} runs along x, and {d} along z.",
            _changed(table, row, a=cells.d, d=cells.a),
        )
    for field in ("d", "a"):
        if value := getattr(cells, field):
            should = _content(table, row, field, replace(cells, **{field: -value}))
            words = f"the length has the wrong sign. It should be {should}"
            yield _mistake(table, row, field, words, **{field: -value})
    if cells.joint:
        field = "theta" if cells.joint == "R" else "d"
        should = _content(table, row, field, replace(cells, direction=-cells.direction))
        words = f"the joint moves the other way. It should be {should}"
        yield _mistake(table, row, field, words, direction=-cells.direction)
        belongs = _letter(table, "d") if cells.joint == "R" else "theta"
        words = f"the joint variable belongs in the column {belongs}"
        yield _mistake(table, row, field, words, joint="P" if cells.joint == "R" else "R")


def shifted_columns(table: Table, row: int) -> Iterator[Mistake]:
    """Yield the mistakes of filling a or alpha as the other convention does, from one row on."""
    standard = table.convention == "standard"
    for fields in (("a", "alpha"), ("a",), ("alpha",)):
        rows = list(table.rows)
        for field in fields:
            column: list[Any] = [getattr(each, field) for each in rows[row:]]
            column = [*column[1:], 0.0] if standard else [0.0, *column[:-1]]
            rows[row:] = [replace(r, **{field: v}) for r, v in zip(rows[row:], column, strict=True)]
        changed = changed_rows(table, rows)
        if len(changed) > 1:
            letters = " and ".join(_letter(table, field) for field in fields)
            yield Mistake(
                f"mixed conventions: from row {changed[0] + 1} on, the values of {letters} stand "
                f"one row too {'low' if standard else 'high'}, where the "
                f"{'modified' if standard else 'standard'} convention puts them.",
                replace(table, rows=tuple(rows)),
            )


def wrong_values(table: Table, row: int, target: Target, axis: int) -> Iterator[Mistake]:
    """Yield each cell of a row with the value that best puts one axis (or the end) in place.

    An axis's residual is linear in a length, and in an angle's cosine and sine.
    """

    def residual(field: str, value: float) -> Array:
        return target.residual(Axes.of(_changed(table, row, **{field: value}).chain()), axis)

    cells = table.rows[row]
    for field in COLUMNS[table.convention].values():
        if field in ANGLES:
            at_0, at_90, at_180 = (residual(field, k * math.pi / 2) for k in range(3))
            mean = (at_0 + at_180) / 2
            slopes = np.column_stack([at_0 - mean, at_90 - mean])
        else:
            mean = residual(field, 0.0)
            slopes = (residual(field, 1.0) - mean)[:, None]
        if np.abs(slopes).max() < _NOISE:
            continue
        best = np.linalg.lstsq(slopes, -mean, rcond=_NOISE)[0].round(12).tolist()
        value = _wrapped(math.atan2(best[1], best[0])) if field in ANGLES else best[0]
        now = _content(table, row, field, cells)
        should = _content(table, row, field, _changed(table, row, **{field: value}).rows[row])
        mistake = _mistake(table, row, field, f"it should be {should}, not {now}", **{field: value})
        yield mistake._replace(classic=False)


def _mistake(table: Table, row: int, field: str, words: str, **cells: Any) -> Mistake:
    place = f"row {row + 1}, column {_letter(table, field)}"
    return Mistake(f"{place}: {words}.", _changed(table, row, **cells))


def _changed(table: Table, row: int, **cells: Any) -> Table:
    rows = list(table.rows)
    rows[row] = replace(rows[row], **cells)
    return replace(table, rows=tuple(rows))


def _letter(table: Table, field: str) -> str:
    return next(letter for letter, each in COLUMNS[table.convention].items() if each == field)


def _content(table: Table, row: int, field: str, cells: Row) -> str:
    """Write what a cell holds: "q3 - 90 deg", "105 mm"."""
    value, write = getattr(cells, field), degrees if field in ANGLES else millimetres
    if (cells.joint, field) not in (("R", "theta"), ("P", "d")):
        return write(value)
    q = f"{'-' * (cells.direction < 0)}q{sum(bool(each.joint) for each in table.rows[: row + 1])}"
    return f"{q} {'-' if value < 0 else '+'} {write(abs(value))}" if abs(value) > _NOISE else q


def _wrapped(angle: float) -> float:
    """Return the same angle in (-180, 180] degrees, with no rounding noise left at zero."""
    angle = math.pi - (math.pi - angle + 1e-12) % math.tau + 1e-12
    return 0.0 if abs(angle) < _NOISE else angle
