"""capax twist."""

import click

from capax_kinematics import CapaxError, Robot
from capax_kinematics.language import tr
from capax_tools.cli.language import lang_option
from capax_tools.cli.lists import ListCommand
from capax_tools.cli.options import joint_values, robot_argument
from capax_tools.cli.printing import echo_json, echo_twist, json_option, tool_axes_option


@click.command(cls=ListCommand)
@robot_argument()
@click.argument("q", nargs=-1, required=True)
@click.option("--rates", metavar="RATE...", multiple=True, required=True, help="In deg/s or m/s.")
@tool_axes_option
@json_option
@lang_option
def command(
    robot: Robot, q: tuple[str, ...], rates: tuple[str, ...], axes: str, as_json: bool
) -> None:
    """Print the tool's velocity for joint rates.

    Example: capax twist scara_prr 0.3 30 0 --rates 0.1 10 -10
    """
    values = joint_values(robot, q)
    if len(rates) != len(values):
        raise CapaxError(
            tr(
                "--rates needs {wanted} values, one a joint, not {given}.",
                wanted=len(values),
                given=len(rates),
            )
        )
    speeds = joint_values(robot, [rate.removesuffix("/s") for rate in rates])
    twist = robot.twist(values, speeds, axes)
    if as_json:
        echo_json(twist=twist)
    else:
        echo_twist(twist)
