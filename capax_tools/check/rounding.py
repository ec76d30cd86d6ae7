"""Read a table as it was meant: 1.57 is a right angle, and a micrometre is no offset."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from capax_kinematics import Robot
from capax_kinematics.dh import Row, Table
from capax_kinematics.velocity import arm_size

#: Two decimals leave 3 pi / 2 this many radians off, at most.
_ANGLE, _LENGTH = 3e-3, 1e-5


def rounded(table: Table) -> Table:
    """Return the table with near multiples of 90 degrees made exact, and tiny lengths zero."""
    return replace(table, rows=tuple(map(_rounded_row, table.rows)))


def rounding_error(robot: Robot, table: Table) -> float:
    """Return a bound in metres on how far `table`, its own table rounded, moves an arm's tool."""
    pairs = list(zip(robot.table.rows, table.rows, strict=True))
    angles = sum(abs(old.theta - new.theta) + abs(old.alpha - new.alpha) for old, new in pairs)
    lengths = sum(abs(old.d - new.d) + abs(old.a - new.a) for old, new in pairs)
    reach = sum(math.hypot(row.d, row.a) for row in table.rows) + np.linalg.norm(table.tool[:3, 3])
    return float(angles * max(reach, arm_size(robot)) + lengths)


def _rounded_row(row: Row) -> Row:
    theta, alpha = (_right_angles(each) for each in (row.theta, row.alpha))
    d, a = (0.0 if abs(each) < _LENGTH else each for each in (row.d, row.a))
    return replace(row, theta=theta, d=d, a=a, alpha=alpha)


def _right_angles(angle: float) -> float:
    nearest = round(angle / (math.pi / 2)) * math.pi / 2
    return nearest if abs(angle - nearest) < _ANGLE else angle
