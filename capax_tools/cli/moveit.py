"""`capax moveit`: write a MoveIt config package."""

from pathlib import Path

import click

from capax_kinematics import Robot
from capax_tools.cli.options import LENGTH, robot_argument
from capax_tools.writing import write_folder


@click.command()
@robot_argument()
@click.option("-o", "--output", type=Path, metavar="FOLDER", required=True, help="The package.")
@click.option("--floor", type=LENGTH, default=0.0, help="The floor's z. Default: 0.")
def command(robot: Robot, output: Path, floor: float) -> None:
    """Write a package with which MoveIt plans for an arm, and the driver moves it.

    Example, in a colcon workspace: capax moveit capax_5r -o src/capax_5r_moveit_config
    """
    from capax_tools.moveit.package import package_files, package_name

    write_folder(output, package_files(robot, floor))
    name = package_name(robot)
    click.echo(f"Wrote {name} in {output}. Build it with colcon, source the workspace, and run:")
    click.echo(f"  ros2 launch {name} moveit.launch.py")
