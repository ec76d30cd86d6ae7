"""capax view: the arm in a browser."""

from __future__ import annotations

import signal
import webbrowser
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

import click

from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.language import tr
from capax_kinematics.scene import given_scene
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import robot_argument, scene_options
from capax_tools.demo_scene import DEMO_SCENE

if TYPE_CHECKING:
    from capax_tools.steering.remote import Remote


@click.command()
@robot_argument(default="capax_5r")
@click.option("--mock", is_flag=True, help="Command a mock arm of its own. This needs no ROS.")
@scene_options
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
@lang_option
def command(
    robot: Robot,
    mock: bool,
    scene: str,
    collisions: bool | None,
    namespace: str,
    host: str,
    http_port: int,
    no_browser: bool,
) -> None:
    """Show the arm in 3D, in a browser.

    With the nodes running it mirrors joint_states. Only the page's buttons move an arm.
    `--scene demo` is the desk of `capax demo`.
    """
    if not find_spec("viser"):
        raise CapaxError(
            tr(
                "capax view needs viser, which is an optional extra. Install it with `pip "
                'install ".[view]"` in capax\'s folder, or with `pip install '
                '"viser>=1.1.1,<1.2"`.'
            )
        )
    if mock and namespace:
        raise CapaxError(
            tr("--mock does not use ROS, so it takes no --namespace. Give one of them.")
        )
    is_demo = scene == "demo" and not Path(scene).is_file()
    loaded = given_scene(DEMO_SCENE if is_demo else scene, None)
    from capax_tools.view.page import Page
    from capax_tools.view.server import address, is_loopback, serve

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        server = stack.enter_context(serve(host, http_port, robot.name))
        if remote := _connect(robot, mock, namespace, loaded, collisions):
            stack.callback(remote.close)
        title = tr("Mock arm") if mock else tr("Arm, over ROS")
        page = Page(server, robot, remote, title, loaded, collisions is not False)
        if not is_loopback(host):
            click.echo(tr("Anyone who can reach this port can use the page's buttons."), err=True)
        click.echo(
            tr("{name} is at {address} (Ctrl-C ends)", name=robot.name, address=address(server))
        )
        if not no_browser:
            Thread(target=webbrowser.open, args=(address(server),), daemon=True).start()
        while True:
            page.step()


def _connect(
    robot: Robot, mock: bool, namespace: str, scene: Scene | None, collisions: bool | None
) -> Remote | None:
    """Start the mock, or listen for a driver node where there is ROS. No real arm moves."""
    from capax_driver import Arm
    from capax_tools.steering.remote import Remote

    if mock:
        return Remote(Arm.connect(robot, "mock", scene=scene, collisions=collisions))
    try:
        return Remote(
            Arm.connect(robot, namespace=namespace, timeout=0, scene=scene, collisions=collisions)
        )
    except CapaxError as error:
        if namespace or not isinstance(error.__cause__, ImportError):
            raise
        return None
