"""A mock board on a real port and the real clock, served by a thread."""

import select
import sys
import threading
import time
from pathlib import Path

from capax_driver.mock import endpoints
from capax_driver.mock.board import PORT_FAULTS, Board, Command
from capax_kinematics.errors import CapaxError

_IDLE_PERIOD = 0.02


class MockServer:
    """Serves `board` from construction until `close`. `port` is what a driver opens.

    The port is a pseudo-terminal behind the symbolic link `link` (by default a temporary one),
    and the line runs at the rate that the host sets. With `socket`, or where there are no
    pseudo-terminals, it is a loopback `socket://` URL at the board's own rate.
    """

    def __init__(self, board: Board, link: Path | None = None, *, socket: bool = False) -> None:
        self.board = board
        self._endpoint = _endpoint(link, socket)
        self.port = self._endpoint.port
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._has_host = False
        self._thread = threading.Thread(target=self._serve, name="capax mock", daemon=True)
        self._thread.start()

    def __enter__(self) -> "MockServer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop serving, and remove the port."""
        self._closed.set()
        self._thread.join()
        self._endpoint.close()

    def pulses(self) -> dict[int, float]:
        """Return the pulses being sent, in microseconds by channel."""
        with self._lock:
            self._exchange()
            return self.board.pulses

    def commands(self) -> list[Command]:
        """Return the latest commands, timed by `time.monotonic`."""
        with self._lock:
            self._exchange()
            return list(self.board.commands)

    def inject(self, fault: str) -> None:
        """Suffer one of `FAULTS`. Only a port that no host has open can be made busy."""
        with self._lock:
            if fault == "unplug":
                self._endpoint.unplug()
                self._has_host = False
            elif fault in PORT_FAULTS:
                self._endpoint.obstruct(fault)
            else:
                self.board.inject(fault, time.monotonic())

    def repair(self) -> None:
        """End every fault, and plug the board back in."""
        with self._lock:
            self._endpoint.clear()
            self._endpoint.plug()
            self.board.repair()

    def _serve(self) -> None:
        while not self._closed.is_set():
            with self._lock:
                self._exchange()
                descriptor = self._endpoint.fileno() if self._has_host else None
                delay = min(max(self.board.next_delivery - time.monotonic(), 0), _IDLE_PERIOD)
            if descriptor is None:
                self._closed.wait(delay)
                continue
            try:
                select.select([descriptor], [], [], delay)
            except (OSError, ValueError):
                continue  # unplugged meanwhile

    def _exchange(self) -> None:
        data = self._endpoint.read()
        now = time.monotonic()
        if data is not None and not self._has_host:
            self.board.connect(now)
        self._has_host = data is not None
        if data:
            self.board.baud = self._endpoint.baud() or self.board.baud
            self.board.receive(data, now)
        if (reply := self.board.transmit(now)) and self._has_host:
            self._endpoint.write(reply)


def _endpoint(link: Path | None, socket: bool) -> endpoints.Endpoint:
    if sys.platform != "win32" and not socket:
        return endpoints.Terminal(link)
    if link:
        raise CapaxError("A mock on a socket has a URL, and cannot be given a path.")
    return endpoints.Socket()
