"""`capax mock`: serve a mock controller, show its pulses, and inject the faults that are typed."""

import contextlib
import os
import signal
import sys
import threading
import time
from pathlib import Path

import click

from capax_driver.mock import FAULTS, MockServer, mock_board
from capax_driver.protocols import CONTROLLERS
from capax_kinematics import CapaxError

_DISPLAY_PERIOD = 0.2


@click.command()
@click.option(
    "--controller", type=click.Choice(list(CONTROLLERS)), default="ssc32", show_default=True
)
@click.option(
    "--port",
    "link",
    type=click.Path(path_type=Path),
    metavar="PATH",
    help="Where the port appears. By default, a temporary path.",
)
def command(controller: str, link: Path | None) -> None:
    """Serve a mock controller on a pseudo-terminal until Ctrl-C, and print its pulses.

    Any program can open it as a serial port. Type the name of a fault to inject it.
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32":
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)  # reading must not stop a background job
    with contextlib.suppress(KeyboardInterrupt), MockServer(mock_board(controller), link) as server:
        click.echo(f"Mock {controller} on {server.port}")
        click.echo(f"Use: --port {server.port} --controller {controller} --calibration nominal")
        click.echo(f"Type a fault ({', '.join(FAULTS)}), or repair. Ctrl-C ends.")
        threading.Thread(target=_obey_input, args=[server], daemon=True).start()
        _show_pulses(server)


def _show_pulses(server: MockServer) -> None:
    shown = ""
    while True:
        pulses = sorted(server.pulses().items())
        line = "  ".join(f"{channel}: {width:4.0f}" for channel, width in pulses)
        if line != shown:
            click.echo(f"pulses (us)  {line or 'none'}")
            shown = line
        time.sleep(_DISPLAY_PERIOD)


def _obey_input(server: MockServer) -> None:
    # Not sys.stdin: Python aborts at exit if a daemon thread holds that file's lock.
    with contextlib.suppress(OSError):
        while typed := os.read(0, 4096):
            for word in typed.decode(errors="replace").split():
                try:
                    if word == "repair":
                        server.repair()
                    else:
                        server.inject(word)
                    click.echo(f"{word}: done")
                except CapaxError as error:
                    click.echo(error)
