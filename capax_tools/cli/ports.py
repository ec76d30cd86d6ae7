"""`capax ports`: list the serial ports, or identify the controller on one."""

import os
from pathlib import Path

import click
from serial.tools.list_ports_common import ListPortInfo

from capax_driver.serial_line.port import serial_ports
from capax_tools.conversation import identify

_NO_ANSWER = """\
No controller answered on {port}. It may be:
  - a board without power. USB does not power an SSC-32U: switch the servos' supply on;
  - a Maestro whose serial mode is not yet USB Dual Port, or its second port;
  - an Arduino without the capax_servos sketch;
  - a Torobot of the kind that never answers. Only then, use --controller torobot."""


@click.command()
@click.argument("port", required=False)
def command(port: str | None) -> None:
    """List the serial ports, or identify the controller on PORT.

    Listing opens no port. Identifying takes up to 15 s and moves nothing, but opening its
    port resets an Arduino, whose servos then go limp.
    """
    if port is None:
        lines = [_describe(found) for found in serial_ports()]
        click.echo("\n".join(lines) or "No serial port found. Check the cable and the power.")
    elif board := identify(port):
        click.echo(f"{port}: {board.version}")
        click.echo(f"Use: --port {port} --controller {board.controller} --baud {board.baud}")
    else:
        click.echo(_NO_ANSWER.format(port=port), err=True)
        raise SystemExit(1)


def _describe(port: ListPortInfo) -> str:
    usb = f"{port.description} (USB {port.vid:04x}:{port.pid:04x})" if port.vid else "not USB"
    lines = [f"{port.device}  {usb}"]
    device = Path(port.device)
    links = sorted(Path("/dev/serial/by-id").glob("*"))
    lines += [f"    lasting name: {link}" for link in links if link.resolve() == device]
    if os.name == "posix" and not os.access(device, os.R_OK | os.W_OK):
        lines.append("    no permission: join its group, usually dialout, and log in again")
    return "\n".join(lines)
