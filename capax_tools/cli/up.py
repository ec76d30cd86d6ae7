"""`capax up`: run the kinematics node and the driver node."""

import tempfile
import time
from pathlib import Path
from typing import Any

import click

from capax_driver.protocols import CONTROLLERS
from capax_driver.signals import on_interrupt
from capax_kinematics import Planner, Robot
from capax_kinematics.model.dh import Table
from capax_kinematics.scene import given_scene
from capax_tools.cli.options import LENGTH, loading_options, scene_options
from capax_tools.nodes import Nodes


@click.command(context_settings={"show_default": True})
@click.option("--robot", default=Nodes.robot, help="A built-in arm, or a file.")
@click.option("--port", default=Nodes.port, help="mock, a serial device or a pyserial URL.")
@click.option("--controller", default=Nodes.controller, help=f"{', '.join(CONTROLLERS)}.")
@click.option("--baud", type=click.IntRange(0), default=0, help="0: the controller's default.")
@click.option("--calibration", default="", help="A file, or nominal. A real port needs one.")
@click.option("--floor", type=LENGTH, help="The floor's z. Default: the scene's, or 0.")
@scene_options
@click.option("--namespace", default="", help="Of the nodes, their topics and their services.")
@click.option("--frame-prefix", "--frame_prefix", default="", help="Goes before each TF frame.")
@click.option("--publish-tf", "--publish_tf", type=bool, default=True, help="true or false.")
@loading_options
def command(robot: str, loading: dict[str, Any], collisions: bool | None, **arguments: Any) -> None:
    """Run the kinematics node and the driver node, as bringup.launch.py does.

    Ctrl-C parks the arm and ends both nodes. A second Ctrl-C stops the arm where it is.
    """
    loaded = Robot.load(robot, **loading)  # A bad file gets one message, not one from each node.
    Planner(loaded, given_scene(arguments["scene"], arguments["floor"]))  # So does a bad scene.
    with tempfile.TemporaryDirectory() as folder:
        source = _save(loaded, Path(folder)) if any(loading.values()) else robot
        _run(Nodes(source, collisions=collisions is not False, **arguments))


def _save(robot: Robot, folder: Path) -> str:
    """Write the arm in a form that the nodes can read with no options, and return its path."""
    from capax_kinematics.formats.robot_file.writing import to_robot_file

    has_table = isinstance(robot.geometry, Table)
    path = folder / ("robot.yaml" if has_table else "robot.urdf")
    path.write_text(to_robot_file(robot) if has_table else robot.to_urdf(), encoding="utf-8")
    return str(path)


def _run(nodes: Nodes) -> None:
    """Run the nodes until a signal comes, or one of them ends by itself."""
    with on_interrupt(lambda _: nodes.interrupt()), nodes:
        while not nodes.interrupted and not nodes.ended():
            time.sleep(0.1)
        failures = [] if nodes.interrupted else nodes.ended()
    # A negative status is that of a node which our own signal met while Python was starting.
    if failures := failures or [each for each in nodes.ended() if each[1] > 0]:
        name, status = failures[0]
        if status == 2:  # It refused its input, and has said why.
            raise click.exceptions.Exit(status)
        raise click.ClickException(f"{name} ended with status {status}.")
