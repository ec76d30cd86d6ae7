"""`capax up`: run the kinematics node and the driver node."""

import signal
import time
from typing import Any

import click

from capax_kinematics import Robot
from capax_tools.cli.options import LENGTH
from capax_tools.nodes import Nodes


@click.command(context_settings={"show_default": True})
@click.option("--robot", default=Nodes.robot, help="A built-in arm, or a file.")
@click.option("--port", default=Nodes.port, help="mock, a serial device or a pyserial URL.")
@click.option("--controller", default=Nodes.controller, help="ssc32, torobot, maestro or arduino.")
@click.option("--baud", type=click.IntRange(0), default=0, help="0: the controller's default.")
@click.option("--calibration", default="", help="A file, or nominal. A real port needs one.")
@click.option("--floor", type=LENGTH, default=0.0, help="The lowest height that the arm may go to.")
@click.option("--namespace", default="", help="Of the nodes, their topics and their services.")
@click.option("--frame-prefix", "--frame_prefix", default="", help="Goes before each TF frame.")
@click.option("--publish-tf", "--publish_tf", type=bool, default=True, help="true or false.")
def command(**arguments: Any) -> None:
    """Run the kinematics node and the driver node, as bringup.launch.py does.

    Ctrl-C parks the arm and ends both nodes. A second Ctrl-C stops the arm where it is.
    """
    Robot.load(arguments["robot"])  # A bad file gets one message, and not one from each node.
    with Nodes(**arguments) as nodes:
        signal.signal(signal.SIGINT, lambda *_: nodes.interrupt())
        for number in (signal.SIGTERM, signal.SIGHUP):  # A terminal that closes may send two.
            signal.signal(number, lambda *_: None if nodes.interrupted else nodes.interrupt())
        while not nodes.interrupted and not nodes.ended():
            time.sleep(0.1)
        if nodes.interrupted:
            return
        # A node that refuses its input has said why. Any other end needs a word from us.
        name, status = nodes.ended()[0]
        if status != 2:
            raise click.ClickException(f"{name} ended with status {status}.")
    raise click.exceptions.Exit(2)
