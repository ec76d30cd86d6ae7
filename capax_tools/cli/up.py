"""`capax up`: run the kinematics node and the driver node."""

import time
from typing import Any

import click

from capax_driver.protocols import CONTROLLERS
from capax_driver.signals import on_interrupt
from capax_kinematics import Planner, Robot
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
@click.option("--use-sim-time", "--use_sim_time", type=bool, default=False, help="Stamp by /clock.")
@loading_options
def command(robot: str, loading: dict[str, Any], collisions: bool | None, **arguments: Any) -> None:
    """Run the kinematics node and the driver node, as bringup.launch.py does.

    Ctrl-C parks the arm and ends both nodes. A second Ctrl-C stops the arm where it is.
    """
    loaded = Robot.load(robot, **loading)  # A bad file gets one message, not one from each node.
    Planner(loaded, given_scene(arguments["scene"], arguments["floor"]))  # So does a bad scene.
    settings = (f"{name}={value}" for name, value in (loading.pop("parameters") or {}).items())
    texts = {name: text for name, text in {**loading, "set": "; ".join(settings)}.items() if text}
    _run(Nodes(robot, collisions=collisions is not False, robot_options=texts, **arguments))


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
