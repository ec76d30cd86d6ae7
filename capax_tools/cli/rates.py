"""capax rates."""

import sys

import click
import numpy as np

from capax_kinematics import CapaxError, Robot
from capax_kinematics.language import speaking, spoken, tr
from capax_kinematics.velocity import METHODS, ROWS, SingularError, row_numbers
from capax_kinematics.velocity.singularities import in_words, singularity
from capax_tools.cli.language import lang_option
from capax_tools.cli.lists import ListCommand, rows_option
from capax_tools.cli.options import ANGLE, LENGTH, joint_values, robot_argument
from capax_tools.cli.printing import (
    echo_json,
    echo_table,
    echo_twist,
    joint_cells,
    joint_header,
    json_option,
    tool_axes_option,
)


@click.command(cls=ListCommand)
@robot_argument()
@click.argument("q", nargs=-1, required=True)
@click.option(
    "--twist",
    metavar="V...",
    multiple=True,
    required=True,
    help="vx vy vz in m/s and wx wy wz in deg/s, or one value for each of --rows.",
)
@rows_option
@click.option("--method", type=click.Choice(METHODS), default="damped", show_default=True)
@tool_axes_option
@json_option
@lang_option
def command(
    robot: Robot,
    q: tuple[str, ...],
    twist: tuple[str, ...],
    rows: list[str] | None,
    method: str,
    axes: str,
    as_json: bool,
) -> None:
    """Print the joint rates for a velocity of the tool.

    Example: capax rates scara_prr 0.3 30 0 --rows vy vz wz --twist 0.1 0 10 --method exact
    """
    values = joint_values(robot, q)
    given = row_numbers(None if len(twist) == 6 else rows)
    if len(twist) != len(given):
        names = " ".join(ROWS[row] for row in given)
        raise CapaxError(
            tr(
                "--twist needs {wanted} values ({names}), not {given}.",
                wanted=len(given),
                names=names,
                given=len(twist),
            )
        )
    kinds = [LENGTH if row < 3 else ANGLE for row in given]
    wanted = [kind.parse(text.removesuffix("/s")) for kind, text in zip(kinds, twist, strict=True)]
    try:
        with speaking("en" if as_json else spoken()):
            rates = robot.joint_rates(values, wanted, rows, method, axes)
    except SingularError as error:
        if as_json:
            echo_json(status="singularity", message=str(error))
        else:
            click.echo(error, err=True)
        sys.exit(1)
    achieved = robot.twist(values, rates, axes)
    singularities = singularity(robot, values, rows, axes)
    if as_json:
        echo_json(status="solved", rates=rates, achieved=achieved, singularities=singularities)
        return
    echo_table([*joint_header(robot, "/s"), [tr("rates"), *joint_cells(robot, rates)]])
    click.echo("\n" + tr("These give the tool:"))
    echo_twist(achieved)
    if singularities:
        click.echo(
            tr("Note: the arm is singular here ({names}).", names=in_words(singularities)), err=True
        )
    elif not np.allclose(rates, robot.joint_rates(values, wanted, rows, "least_squares", axes)):
        click.echo(tr("Note: the arm is near a singularity, so the rates are damped."), err=True)
