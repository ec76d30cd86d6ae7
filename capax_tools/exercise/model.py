"""An arm's table as an exercise can show it: each length in a row, under a name such as L1.

A figure shows the axes and the end point, and nothing of a base's place or a tool's orientation.
So those are left out. A name such as d1 or a2 would give its cell away.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.model.rounding import rounded
from capax_kinematics.rotations import screw_x

QUARTER_TURN = math.pi / 2


def model_of(table: Table) -> Table:
    """Return a table with no base and no tool, whose rows lead to the tool's origin."""
    table = rounded(table)
    rows = _to_the_tool(table)
    first = rows[0]
    if table.convention == "standard" or not (first.a or first.alpha):
        pedestal = float(table.base[:3, 3] @ table.base[:3, 2])
        rows[0] = replace(first, d=first.d + pedestal)
    return named(table.convention, rounded(Table(table.convention, tuple(rows))).rows)


def _to_the_tool(table: Table) -> list[Row]:
    """Add the tool's offset to the last row, and to fixed rows where that has no cell for it."""
    *rows, last = table.rows
    standard, offset = table.convention == "standard", table.tool[:, 3]
    if standard:
        offset = screw_x(last.alpha, last.a) @ offset
    x, y, z = (round(float(each), 5) for each in offset[:3])
    last = replace(last, d=last.d + z)
    if y and not x:
        last, x, y = replace(last, theta=last.theta + QUARTER_TURN), y, 0.0
    if standard:
        rows.append(replace(last, a=x, alpha=0.0))
        rows += [Row(QUARTER_TURN, 0.0, y, 0.0, None)] * bool(y)
    else:
        rows += [last, *[Row(QUARTER_TURN * bool(y), 0.0, x, 0.0, None)] * bool(x)]
        rows += [Row(0.0, 0.0, y, 0.0, None)] * bool(y)
    return rows


def lengths(convention: Convention, rows: Sequence[Row]) -> Iterator[tuple[int, str, float]]:
    """Yield the row, the field and the value of each length, from the base to the end."""
    for index, row in enumerate(rows):
        for field in ("d", "a") if convention == "standard" else ("a", "d"):
            if value := getattr(row, field):
                yield index, field, value


def named(convention: Convention, rows: Sequence[Row], sizes: Sequence[float] = ()) -> Table:
    """Call the lengths L1, L2 and so on. They keep their signs, and take any `sizes` given."""
    changed, parameters = [replace(row, symbols={}) for row in rows], {}
    for number, (index, field, value) in enumerate(lengths(convention, rows)):
        name, sign, row = f"L{number + 1}", math.copysign(1.0, value), changed[index]
        parameters[name] = size = sizes[number] if sizes else abs(value)
        row = replace(row, d=sign * size) if field == "d" else replace(row, a=sign * size)
        changed[index] = replace(row, symbols={**row.symbols, field: {name: sign}})
    return Table(convention, tuple(changed), parameters=parameters)
