"""capax ik."""

import math
import sys

import click

from capax_kinematics import CapaxError, Robot, matrix_from_rpy
from capax_kinematics.language import speaking, tr
from capax_kinematics.planning import ToolGoal
from capax_kinematics.units import degrees
from capax_tools.cli.language import lang_option
from capax_tools.cli.lists import ListCommand
from capax_tools.cli.options import ANGLE, LENGTH, joint_values, robot_argument
from capax_tools.cli.printing import echo_json, echo_table, joint_cells, joint_header, json_option


@click.command(cls=ListCommand)
@robot_argument()
@click.argument("xyz", metavar="X Y Z", type=LENGTH, nargs=3)
@click.option("--pitch", type=ANGLE, help="The approach's elevation: -90 is straight down.")
@click.option("--roll", metavar="VALUE", help="The last joint's value.")
@click.option("--rpy", type=ANGLE, nargs=3, metavar="R P Y", help="The whole orientation.")
@click.option(
    "--seed", metavar="Q...", multiple=True, help="The nearest come first. Default: home."
)
@click.option("--ignore-limits", is_flag=True, help="List the solutions past the limits too.")
@json_option
@lang_option
def command(
    robot: Robot,
    xyz: tuple[float, float, float],
    pitch: float | None,
    roll: str | None,
    rpy: tuple[float, float, float] | None,
    seed: tuple[str, ...],
    ignore_limits: bool,
    as_json: bool,
) -> None:
    """Print every set of joint values that reaches a goal.

    Example: capax ik capax_5r 0 0.15 0.02 --pitch -90
    """
    if rpy is not None and (pitch is not None or roll is not None):
        raise CapaxError(
            tr("--rpy fixes the whole orientation, so it excludes --pitch and --roll.")
        )
    if pitch is not None and abs(pitch) > math.tau:
        raise CapaxError(
            tr("--pitch must be within a full turn, not {pitch}.", pitch=degrees(pitch))
        )
    last = None if roll is None else (LENGTH if robot.joints[-1].prismatic else ANGLE).parse(roll)
    goal = ToolGoal(xyz, None if rpy is None else matrix_from_rpy(rpy), pitch, last)
    near = joint_values(robot, seed) if seed else None
    result = goal.solve(robot, near, limits=not ignore_limits)
    if as_json:
        with speaking("en"):
            echo_json(status=result.status, message=result.message, solutions=result.solutions)
    else:
        if result:
            rows = ([str(i + 1), *joint_cells(robot, q)] for i, q in enumerate(result.solutions))
            echo_table([*joint_header(robot), *rows])
        if result.message:
            click.echo(result.message, err=True)
    if not result:
        sys.exit(1)
