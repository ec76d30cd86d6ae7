"""Write an arm's values as cells that read back the same, in millimetres and degrees."""

from __future__ import annotations

import math
from collections.abc import Mapping

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import COLUMNS, Row, Table
from capax_kinematics.rotations import rpy_from_matrix
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS, decimal

ANGLE_FIELDS = ("theta", "alpha")


def number(value: float, is_angle: bool) -> str:
    """Write radians as degrees, or metres as millimetres, to within 1e-12."""
    if math.isinf(value):
        return ".inf" if value > 0 else "-.inf"
    return (
        decimal(value / ANGLE_UNITS["deg"], 10)
        if is_angle
        else decimal(value / LENGTH_UNITS["mm"], 9)
    )


def joint_value(value: float, is_angle: bool) -> str:
    """Write as `number` does, but keep 2.79 rad from becoming 159.8552248415."""
    usual = number(value, is_angle)
    return (
        min(usual, f"{decimal(value, 12)} rad", key=len)
        if is_angle and math.isfinite(value)
        else usual
    )


def row_cells(table: Table) -> list[dict[str, str]]:
    """Return each row's cells, such as "q3 - 90" and "L01 + L12", by their column's letter."""
    cells, joints = [], 0
    for row in table.rows:
        joints += row.joint is not None
        columns = COLUMNS[table.convention].items()
        cells.append({key: _cell(table, row, field, f"q{joints}") for key, field in columns})
    return cells


def parameters(table: Table) -> dict[str, tuple[str, str]]:
    """Return the number and the unit of each name that the rows use."""
    return {
        name: (
            number(table.parameters[name], field in ANGLE_FIELDS),
            "deg" if field in ANGLE_FIELDS else "mm",
        )
        for row in table.rows
        for field, names in row.symbols.items()
        for name in names
    }


def frame_lines(table: Table, *, with_units: bool = False) -> list[str]:
    """Return "base: {xyz: [...], rpy: [...]}" and the like for the tool, but for the zeros."""
    frames = {"base": _frame(table.base, with_units), "tool": _frame(table.tool, with_units)}
    return [f"{key}: {{{text}}}" for key, text in frames.items() if text]


def _frame(frame: Array, with_units: bool) -> str:
    parts = []
    for key, values, unit in (
        ("xyz", frame[:3, 3], " mm"),
        ("rpy", rpy_from_matrix(frame[:3, :3]), " deg"),
    ):
        texts = [number(value, key == "rpy") for value in values.tolist()]
        if set(texts) != {"0"}:
            marked = (text + unit if with_units and text != "0" else text for text in texts)
            parts.append(f"{key}: [{', '.join(marked)}]")
    return ", ".join(parts)


def _cell(table: Table, row: Row, field: str, variable: str) -> str:
    own = {variable: row.direction} if (row.joint, field) in (("R", "theta"), ("P", "d")) else {}
    variables = {**own, **_followed(table, row, field)}
    names = {**variables, **row.symbols.get(field, {})}
    values = {**table.parameters, **dict.fromkeys(variables, 0.0)}
    text = with_names(getattr(row, field), names, values, is_angle=field in ANGLE_FIELDS)
    # A bare variable that another row has would read as a slip of the pen.
    if not own and [abs(n) for n in variables.values()] == [1]:
        return text.replace("q", "1*q", 1)
    return text


def _followed(table: Table, row: Row, field: str) -> dict[str, float]:
    """Return the variables of other rows that one of a row's cells has, with their factors."""
    factors: dict[str, float] = {}
    unit = {True: LENGTH_UNITS["mm"], False: ANGLE_UNITS["deg"]}
    is_slide = [each.joint == "P" for each in table.rows if each.joint]
    for joint, factor, slides in row.follows:
        if field == ("d" if slides else "theta"):
            scale = unit[is_slide[joint]] / unit[slides]
            factors[f"q{joint + 1}"] = factors.get(f"q{joint + 1}", 0.0) + factor * scale
    return factors


def with_names(
    value: float, names: Mapping[str, float], values: Mapping[str, float], *, is_angle: bool
) -> str:
    """Write a value as the sum of these multiples of names, and of what is left: "2*L1 - 5"."""
    rest = value - sum(n * values[name] for name, n in names.items())
    terms = [
        f"{n:.15g}*{name}" if abs(n) != 1 else "-" * (n < 0) + name for name, n in names.items()
    ]
    if (constant := number(rest, is_angle)) != "0" or not terms:
        terms.append(constant)
    return " + ".join(terms).replace("+ -", "- ")


def aligned(rows: list[list[str]], separator: str) -> list[str]:
    """Join each row's cells, padded so that the columns line up."""
    widths = [max(len(row[i]) for row in rows if i < len(row)) for i in range(max(map(len, rows)))]
    return [separator.join(map(str.ljust, row, widths)) for row in rows]
