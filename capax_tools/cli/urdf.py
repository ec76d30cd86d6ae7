"""`capax urdf`: write an arm's URDF."""

from pathlib import Path

import click

from capax_kinematics import Robot
from capax_tools.cli.options import robot_argument
from capax_tools.cli.output import check_output, write_output


@click.command()
@robot_argument()
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write to this file.")
def command(robot: Robot, output: Path | None) -> None:
    """Write ROBOT as a URDF, with limits, shapes and inertias."""
    check_output(output)
    write_output(robot.to_urdf(), output)
