"""Read a table as it was meant: 1.57 is a right angle, and a micrometre is no offset."""

from __future__ import annotations

import math
from dataclasses import replace

from capax_kinematics.model.dh import Row, Table

#: In radians and metres. 4.71 for 3 pi / 2 is off by 2.4e-3.
_ANGLE, _LENGTH = 3e-3, 1e-5


def rounded(table: Table) -> Table:
    """Return the table with near multiples of 90 degrees made exact, and tiny lengths zero."""
    return replace(table, rows=tuple(map(_rounded_row, table.rows)))


def _rounded_row(row: Row) -> Row:
    theta, alpha = (_right_angles(each) for each in (row.theta, row.alpha))
    d, a = (0.0 if abs(each) < _LENGTH else each for each in (row.d, row.a))
    return replace(row, theta=theta, d=d, a=a, alpha=alpha)


def _right_angles(angle: float) -> float:
    nearest = round(angle / (math.pi / 2)) * math.pi / 2
    return nearest if abs(angle - nearest) < _ANGLE else angle
