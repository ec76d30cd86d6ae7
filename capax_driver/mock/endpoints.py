"""Where a host finds a mock board: on a pseudo-terminal, or on a loopback socket."""

import contextlib
import errno
import os
import socket
import sys
import tempfile
from pathlib import Path
from typing import Protocol

from capax_kinematics.errors import CapaxError


class Endpoint(Protocol):
    """The board's end of a port. Nothing here waits."""

    port: str

    def plug(self) -> None:
        """Make the port appear."""

    def unplug(self) -> None:
        """Make the port vanish, under the host if there is one."""

    def close(self) -> None:
        """Unplug for good."""

    def obstruct(self, fault: str) -> None:
        """Make the port busy or forbidden, or block writes to it."""

    def clear(self) -> None:
        """Undo `obstruct`."""

    def read(self) -> bytes | None:
        """Return what the host has written, or None if no host has the port open."""

    def write(self, data: bytes) -> None:
        """Send `data`, which is lost if the host does not take it."""

    def fileno(self) -> int:
        """Return the descriptor to wait on while a host has the port open."""

    def baud(self) -> int | None:
        """Return the rate that the host has set, if that can be known."""


class Socket:
    """A `socket://` URL on the loopback interface, for systems without pseudo-terminals."""

    def __init__(self) -> None:
        self._address = ("127.0.0.1", 0)
        self._listener: socket.socket | None = None
        self._host: socket.socket | None = None
        self.plug()
        self.port = "socket://{}:{}".format(*self._address)

    def plug(self) -> None:
        """Listen, on the same address as before."""
        if not self._listener:
            self._listener = socket.create_server(self._address)
            self._listener.setblocking(False)
            self._address = self._listener.getsockname()

    def unplug(self) -> None:
        """Drop the host and stop listening."""
        for connection in (self._host, self._listener):
            if connection:
                connection.close()
        self._host = self._listener = None

    close = unplug

    def obstruct(self, fault: str) -> None:
        """Refuse, since a socket has no lock, owner or flow control to misuse."""
        raise CapaxError(f'The fault "{fault}" needs a pseudo-terminal, and this is a socket.')

    def clear(self) -> None:
        """Do nothing: a socket is never obstructed."""

    def read(self) -> bytes | None:
        """Return what the host has written, or None if there is no host."""
        try:
            if self._listener and not self._host:
                self._host, _ = self._listener.accept()
                self._host.setblocking(False)
                self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            if self._host and (data := self._host.recv(4096)):
                return data
        except BlockingIOError:
            return b"" if self._host else None
        except ConnectionError:
            pass
        if self._host:
            self._host.close()
            self._host = None
        return None

    def write(self, data: bytes) -> None:
        """Send `data` to the host."""
        if self._host:
            with contextlib.suppress(OSError):
                self._host.send(data)

    def fileno(self) -> int:
        """Return the host's connection."""
        return self._host.fileno() if self._host else -1

    def baud(self) -> int | None:
        """Return None: a socket has no rate."""
        return None


if sys.platform != "win32":
    import fcntl
    import termios
    import tty

    _RATES = {
        getattr(termios, name): int(name[1:])
        for name in dir(termios)
        if name[0] == "B" and name[1:].isdigit()
    }

    class Terminal:
        """A pseudo-terminal behind a symbolic link, which outlives the device's number."""

        def __init__(self, link: Path | None = None) -> None:
            self._folder = None if link else tempfile.TemporaryDirectory(prefix="capax-")
            self._link = Path(self._folder.name, "mock") if self._folder else Path(str(link))
            self._master = self._obstruction = -1
            self.port = str(self._link)
            if self._link.exists():
                raise CapaxError(f"{self._link} already exists. Choose another path for the mock.")
            try:
                self.plug()
            except OSError as error:
                self.unplug()
                raise CapaxError(f"Cannot create {self._link}: {error.strerror}.") from error

        def plug(self) -> None:
            """Create a terminal and point the link at it."""
            if self._master >= 0:
                return
            self._master, slave = os.openpty()
            device = os.ttyname(slave)
            tty.setraw(slave)
            os.close(slave)  # so that reading the master tells whether a host has it open
            os.set_blocking(self._master, False)
            self._link.unlink(missing_ok=True)  # a dangling link, left by a mock that was killed
            self._link.symlink_to(device)

        def unplug(self) -> None:
            """Remove the link and hang up."""
            if self._master >= 0:
                self.clear()
                with contextlib.suppress(OSError):
                    self._link.unlink()
                os.close(self._master)
                self._master = -1

        def close(self) -> None:
            """Unplug, and remove the link's folder if it was a temporary one."""
            self.unplug()
            if self._folder:
                self._folder.cleanup()

        def obstruct(self, fault: str) -> None:
            """Lock the device, take its permissions away, or stop its output."""
            try:
                if self._obstruction < 0:
                    self._obstruction = self._open_as_host()
                if fault == "busy":
                    fcntl.flock(self._obstruction, fcntl.LOCK_EX | fcntl.LOCK_NB)
                elif fault == "forbidden":
                    os.fchmod(self._obstruction, 0)
                else:
                    termios.tcflow(self._obstruction, termios.TCOOFF)
            except OSError as error:
                self.clear()
                raise CapaxError(
                    f'Cannot inject "{fault}" while the port is unplugged or held by a host.'
                ) from error

        def clear(self) -> None:
            """Undo `obstruct`."""
            if self._obstruction >= 0:
                os.fchmod(self._obstruction, 0o620)
                termios.tcflow(self._obstruction, termios.TCOON)
                os.close(self._obstruction)
                self._obstruction = -1

        def read(self) -> bytes | None:
            """Return what the host has written, or None if there is no host."""
            data = self._read_master()
            if data is None and self._refuses_hosts():
                data = self._read_master()  # a host may have come meanwhile
                if data is None:
                    self.unplug()
                    self.plug()
            return data

        def write(self, data: bytes) -> None:
            """Send `data` to the host."""
            with contextlib.suppress(OSError):
                os.write(self._master, data)

        def fileno(self) -> int:
            """Return the master side."""
            return self._master

        def baud(self) -> int | None:
            """Return the rate in the terminal's settings."""
            return _RATES.get(termios.tcgetattr(self._master)[5])

        def _read_master(self) -> bytes | None:
            try:
                return os.read(self._master, 4096) or None
            except BlockingIOError:
                return b""
            except OSError:
                return None

        def _refuses_hosts(self) -> bool:
            """Tell whether it is exclusive, which unlike a real port it stays if its host dies."""
            try:
                os.close(self._open_as_host())
            except OSError as error:
                return error.errno == errno.EBUSY
            return False

        def _open_as_host(self) -> int:
            return os.open(self._link, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
