"""capax jacobian."""

import click

from capax_kinematics import Robot, velocity
from capax_kinematics.language import tr
from capax_kinematics.velocity.singularities import in_words, singularity
from capax_tools.cli.language import lang_option
from capax_tools.cli.lists import ListCommand, rows_option
from capax_tools.cli.options import joint_values, robot_argument
from capax_tools.cli.printing import (
    echo_facts,
    echo_json,
    echo_table,
    json_option,
    lengths,
    tool_axes_option,
)


@click.command(cls=ListCommand)
@robot_argument()
@click.argument("q", nargs=-1, required=True)
@rows_option
@tool_axes_option
@json_option
@lang_option
def command(
    robot: Robot, q: tuple[str, ...], rows: list[str] | None, axes: str, as_json: bool
) -> None:
    """Print the Jacobian, its rank and any singularity.

    The matrix takes rad/s and m/s of the joints to m/s and rad/s of the tool.
    Example: capax jacobian planar_3r 30 0 45
    """
    values = joint_values(robot, q)
    matrix = robot.jacobian(values, axes)[velocity.row_numbers(rows)] + 0.0
    rank = velocity.rank(robot, values, rows, axes)
    manipulability = velocity.manipulability(robot, values, rows, axes)
    names = singularity(robot, values, rows, axes)
    if as_json:
        echo_json(jacobian=matrix, rank=rank, manipulability=manipulability, singularities=names)
        return
    labelled = zip(rows or velocity.ROWS, matrix, strict=True)
    echo_table([["", *robot.joint_names], *([label, *lengths(row)] for label, row in labelled)])
    full = velocity.full_rank(robot, rows, axes)
    click.echo()
    echo_facts(
        {
            tr("rank"): tr("{rank} of {full}", rank=rank, full=full),
            tr("manipulability"): f"{manipulability:.4g}",
            tr("singularity"): in_words(names) or tr("none"),
        }
    )
