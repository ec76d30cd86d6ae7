"""`capax calibrate`: measure a real arm, one servo at a time."""

import shlex
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import click

from capax_driver.mock import MockServer, mock_board
from capax_driver.protocols import CONTROLLERS
from capax_driver.signals import on_interrupt, unwind
from capax_kinematics import CapaxError, Robot
from capax_tools.calibrate.bench import Bench
from capax_tools.calibrate.files import Files
from capax_tools.calibrate.terminal import Terminal
from capax_tools.calibrate.wizard import Wizard
from capax_tools.cli.options import robot_argument, robot_source
from capax_tools.conversation import converse


@click.command()
@robot_argument(default="capax_5r")
@click.option("--port", required=True, help="A device, a pyserial URL, or mock to practise.")
@click.option(
    "--controller", type=click.Choice(list(CONTROLLERS)), default="ssc32", show_default=True
)
@click.option("--baud", type=int, help="By default, the controller's usual rate.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="NAME",
    default="my_arm",
    show_default=True,
    help="Writes NAME.yaml and NAME.calibration.yaml.",
)
def command(robot: Robot, port: str, controller: str, baud: int | None, output: Path) -> None:
    """Calibrate ROBOT (capax_5r) from the keyboard, one servo at a time.

    It asks for each servo's channel, direction, known positions and end stops, then for the
    gripper, the link lengths and the rest pose. It keeps a numbered copy of each file that it
    replaces.
    """
    files, terminal = Files.named(output, robot_source()), Terminal()
    with ExitStack() as stack:
        device = port
        if port == "mock":
            device = stack.enter_context(MockServer(mock_board(controller, baud))).port
        conversation = stack.enter_context(converse(device, controller, baud))
        if not sys.stdin.isatty():
            raise CapaxError("Calibration reads single keys, so it needs a terminal.")
        terminal.heading(
            f"Calibrating {robot.name} on {port} ({conversation.version or controller})"
        )
        bench = Bench(conversation)
        stack.enter_context(on_interrupt(unwind, politely=True))
        stack.callback(_warn_of_holding, bench)
        wizard = Wizard(_latest(robot, files, terminal), bench, terminal, files)
        try:
            wizard.run()
        except (KeyboardInterrupt, click.Abort):
            terminal.heading("Stopped")
            if wizard.files.unfinished.exists():
                moved = shlex.quote(str(wizard.files.stem))
                option = "" if wizard.files == files else f" with -o {moved}"
                terminal.say(
                    f"The finished servos are in {wizard.files.unfinished}. "
                    f"Run the same command{option} to go on."
                )
            wizard.switch_off()
            raise SystemExit(1) from None
        files = wizard.files
        words = ["capax", "up", "--robot", files.robot, "--calibration", files.calibration]
        words += ["--port", port, "--controller", controller, *(["--baud", baud] if baud else [])]
        click.echo(f"Start the arm with:\n\n  {shlex.join(map(str, words))}\n")
        wizard.switch_off()


def _warn_of_holding(bench: Bench) -> None:
    if bench.pulses and bench.protocol.releases:
        with suppress(OSError):  # the terminal may be what has gone
            click.echo("The servos still hold. Support the arm, and switch them off.", err=True)


def _latest(robot: Robot, files: Files, terminal: Terminal) -> Robot:
    """Offer the robot file of an earlier run, so that its lengths need not be typed again."""
    try:
        earlier = Robot.load(files.robot)
    except CapaxError:
        return robot
    question = f"Start from the lengths and poses in {files.robot}?"
    return (
        earlier
        if earlier.joint_names == robot.joint_names and terminal.confirm(question)
        else robot
    )
