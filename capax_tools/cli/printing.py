"""Plain tables and JSON for the commands that must start at once."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.model.joints import Joint
from capax_kinematics.units import decimal

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, in m and rad.")
tool_axes_option = click.option(
    "--tool-axes",
    "axes",
    is_flag=True,
    callback=lambda _context, _option, given: "tool" if given else "base",
    help="Use the axes of tool0, not those of base_link.",
)


def echo_json(**fields: Any) -> None:
    """Print one JSON object. Arrays become lists."""
    click.echo(json.dumps(fields, default=lambda array: array.tolist()))


def echo_table(rows: Sequence[Sequence[str]]) -> None:
    """Print columns, the first aligned to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        aligned = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        click.echo("  ".join([label.ljust(widths[0]), *aligned]).rstrip())


def echo_facts(facts: Mapping[str, str], indent: str = "") -> None:
    """Print a line for each label, with the texts aligned to the left."""
    width = max(map(len, facts))
    for label, text in facts.items():
        click.echo(f"{indent}{label:<{width}}  {text}")


def lengths(values: Iterable[float]) -> list[str]:
    """Write metres, or numbers without unit, to six decimals."""
    return [decimal(value, 6) for value in values]


def angles(values: Iterable[float]) -> list[str]:
    """Write radians as degrees, to four decimals."""
    return [decimal(math.degrees(value), 4) for value in values]


def joint_cell(joint: Joint, value: float) -> str:
    """Write a joint's value or rate as the commands read it, in metres or degrees."""
    return (lengths if joint.prismatic else angles)([value])[0]


def joint_cells(robot: Robot, values: Array) -> list[str]:
    """Write one value or rate for each joint."""
    return list(map(joint_cell, robot.joints, values.tolist()))


def joint_header(robot: Robot, per: str = "") -> list[list[str]]:
    """Return the two rows that head a table with a column for each joint."""
    units = [("m" if joint.prismatic else "deg") + per for joint in robot.joints]
    return [["", *robot.joint_names], ["", *units]]


def echo_twist(twist: Array) -> None:
    """Print a twist in m/s and deg/s."""
    linear, angular = lengths(twist[:3]), angles(twist[3:])
    echo_table([["vx vy vz (m/s)", *linear], ["wx wy wz (deg/s)", *angular]])
