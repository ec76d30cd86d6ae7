"""capax view: the arm in a browser."""

from __future__ import annotations

import signal
import webbrowser
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from threading import Thread
from typing import TYPE_CHECKING

import click

from capax_kinematics import CapaxError, Robot
from capax_tools.cli.options import robot_argument

if TYPE_CHECKING:
    from capax_tools.view.remote import Remote


@click.command()
@robot_argument(default="capax_5r")
@click.option("--mock", is_flag=True, help="Command a mock arm of its own. This needs no ROS.")
@click.option("--namespace", default="", help="The ROS namespace of the nodes to mirror.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--http-port",
    type=click.IntRange(0, 65000),
    default=8080,
    show_default=True,
    help="The page's port, or the next free one. 0 is any.",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def command(
    robot: Robot, mock: bool, namespace: str, host: str, http_port: int, no_browser: bool
) -> None:
    """Show the arm in 3D, in a browser.

    With the nodes running it mirrors joint_states. Only the page's buttons move an arm.
    """
    if not find_spec("viser"):
        raise CapaxError(
            "capax view needs viser, which is an optional extra. Install it with "
            '`pip install ".[view]"` in capax\'s folder, or with `pip install "viser>=1.1.1,<1.2"`.'
        )
    if mock and namespace:
        raise CapaxError("--mock does not use ROS, so it takes no --namespace. Give one of them.")
    from capax_tools.view.page import Page
    from capax_tools.view.server import address, is_loopback, serve

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        server = stack.enter_context(serve(host, http_port, robot.name))
        if remote := _connect(robot, mock, namespace):
            stack.callback(remote.close)
        page = Page(server, robot, remote, "Mock arm" if mock else "Arm, over ROS")
        if not is_loopback(host):
            click.echo("Anyone who can reach this port can use the page's buttons.", err=True)
        click.echo(f"{robot.name} is at {address(server)} (Ctrl-C ends)")
        if not no_browser:
            Thread(target=webbrowser.open, args=(address(server),), daemon=True).start()
        while True:
            page.step()


def _connect(robot: Robot, mock: bool, namespace: str) -> Remote | None:
    """Start the mock, or listen for a driver node where there is ROS. No real arm moves."""
    from capax_driver import Arm
    from capax_tools.view.remote import Remote

    if mock:
        return Remote(Arm.connect(robot, "mock"))
    try:
        return Remote(Arm.connect(robot, namespace=namespace, timeout=0))
    except CapaxError as error:
        if namespace or not isinstance(error.__cause__, ImportError):
            raise
        return None
