"""Serial ports: opened exclusively, never waited on for long, and failing with advice."""

import contextlib
import errno
import os
import sys
from pathlib import Path
from typing import Literal, Protocol

import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from capax_kinematics.errors import CapaxError

if sys.platform == "win32":
    _FAILURES: tuple[type[Exception], ...] = (OSError,)
else:
    import fcntl
    import termios

    _FAILURES = (OSError, termios.error)  # flushing an unplugged port raises the second

WRITE_TIMEOUT = 0.5
"""The longest that a write waits, in seconds."""

Cause = Literal["missing", "busy", "forbidden", "unusable", "unplugged", "blocked"]

_MESSAGES: dict[Cause, str] = {
    "missing": "Port {} is missing. Check the cable and the board's power; `capax ports` lists "
    "the ports. If a CH340 adapter vanishes just after it is plugged in, uninstall brltty.",
    "busy": "Port {} is busy. Close the program that has it open, such as another driver or a "
    "serial monitor. ModemManager also holds a new port for some seconds.",
    "forbidden": "No permission to open port {}. Join the group that owns it, usually with "
    "`sudo usermod -aG dialout $USER`, then log out and in again.",
    "unusable": "Cannot use {} as a serial port. `capax ports` lists the ports.",
    "unplugged": "Port {} was unplugged or has lost power. Check the cable.",
    "blocked": "Writing to port {} is blocked: the board takes no more bytes. Replug it.",
}


class PortError(CapaxError):
    """A port cannot be opened, or has failed and is now closed."""

    def __init__(self, cause: Cause, port: str, detail: str = "") -> None:
        super().__init__(f"{_MESSAGES[cause].format(port)} {detail}".strip())
        self.cause = cause


class Port(Protocol):
    """A line to a controller. Every failure is a `PortError`, and `open` may be tried again."""

    name: str

    def open(self) -> None:
        """Open the port for this process alone, with nothing left in its buffers."""

    def close(self) -> None:
        """Close the port, if it is open. This never fails."""

    def read(self) -> bytes:
        """Return the bytes that have arrived, without waiting."""

    def write(self, data: bytes) -> None:
        """Queue `data` for the line."""


class SerialPort:
    """A `Port` on a device or a pyserial URL.

    A USB device is remembered by its serial number, or else by the socket that it is plugged
    into. So reopening finds it under a new name, and never takes another device for it.
    """

    def __init__(self, name: str, baud: int) -> None:
        if isinstance(baud, str) or not 300 <= baud <= 4_000_000:
            raise CapaxError(f"{baud!r} is not a baud rate. Usual ones are 9600 and 115200.")
        self.name = name
        self.baud = baud
        self._serial: serial.Serial | None = None
        self._identity: tuple[object, ...] | None = None

    def open(self) -> None:
        """Open the port for this process alone, with nothing left in its buffers."""
        self.close()
        device = self._find()
        try:
            self._serial = serial.serial_for_url(
                device, self.baud, timeout=0, write_timeout=WRITE_TIMEOUT, exclusive=True
            )
            self._serial.reset_input_buffer()
        except Exception as error:  # a malformed URL makes pyserial raise almost anything
            self.close()
            raise _opening_error(device, error) from error
        self._keep_others_out(True)
        self._identity = self._identity or _identity_of(device)

    def close(self) -> None:
        """Close the port, if it is open. What has been written is still sent."""
        if self._serial:
            self._keep_others_out(False)
            with contextlib.suppress(*_FAILURES):
                self._serial.close()
            self._serial = None

    def read(self) -> bytes:
        """Return the bytes that have arrived, without waiting."""
        try:
            return self._opened().read(4096)
        except _FAILURES as error:
            raise self._abandon("unplugged") from error

    def write(self, data: bytes) -> None:
        """Queue `data` for the line, waiting `WRITE_TIMEOUT` at most."""
        line = self._opened()
        try:
            # The system's buffer would hide a stalled line for seconds, then replay stale moves.
            if getattr(line, "out_waiting", 0) * 10 / self.baud > WRITE_TIMEOUT:
                raise self._abandon("blocked")
            if data:
                line.write(data)
        except serial.SerialTimeoutException as error:
            raise self._abandon("blocked") from error
        except _FAILURES as error:
            raise self._abandon("unplugged") from error

    def _opened(self) -> serial.Serial:
        if not self._serial:
            raise PortError("unplugged", self.name)
        return self._serial

    def _abandon(self, cause: Cause) -> PortError:
        with contextlib.suppress(*_FAILURES):
            self._opened().reset_output_buffer()
        self.close()
        return PortError(cause, self.name)

    def _find(self) -> str:
        if not self._identity:
            return self.name
        matches = [port.device for port in serial_ports() if _identity(port) == self._identity]
        if not matches:
            raise PortError("missing", self.name, "Plug it back into the same USB socket.")
        # Clones share serial numbers, so the name that was asked for breaks a tie.
        return self.name if os.path.realpath(self.name) in matches else matches[0]

    def _keep_others_out(self, exclusive: bool) -> None:
        """Have the system refuse other openers: pyserial's lock binds only those who ask for it."""
        if sys.platform != "win32" and isinstance(self._serial, serial.Serial):
            with contextlib.suppress(*_FAILURES):
                request = termios.TIOCEXCL if exclusive else termios.TIOCNXCL
                fcntl.ioctl(self._serial.fileno(), request)


def serial_ports() -> list[ListPortInfo]:
    """Return the serial ports of this computer, USB ones first."""
    return sorted(list_ports.comports(), key=lambda port: (port.vid is None, port))


def _identity(port: ListPortInfo) -> tuple[object, ...] | None:
    if port.vid is None:
        return None
    _, _, interface = (port.location or "").partition(":")  # a Maestro has two ports
    return port.vid, port.pid, port.serial_number or port.location, interface


def _identity_of(device: str) -> tuple[object, ...] | None:
    names = (device, os.path.realpath(device))
    return next((_identity(port) for port in serial_ports() if port.device in names), None)


def _opening_error(device: str, error: Exception) -> PortError:
    number = getattr(error, "errno", None) or getattr(error.__context__, "errno", None)
    # On Windows pyserial gives only text, and a port that is in use denies access.
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return PortError("busy", device, _holders(device))
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in str(error):
        return PortError("missing", device)
    if number in (errno.EACCES, errno.EPERM):
        return PortError("forbidden", device)
    return PortError("unusable", device, f"({error})")


def _holders(device: str) -> str:
    """Name the processes that have `device` open, as far as the system tells."""
    target = os.path.realpath(device)
    holders = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if any(os.path.realpath(link) == target for link in (process / "fd").iterdir()):
                holders.append(f"{(process / 'comm').read_text().strip()} (pid {process.name})")
    return f"It is open in {', '.join(holders)}." if holders else ""
