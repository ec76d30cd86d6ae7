"""A port with a mock board behind it, in memory and on any clock."""

from collections.abc import Callable

from capax_driver.mock.board import PORT_FAULTS, Board
from capax_driver.serial_line.port import PortError


class MemoryPort:
    """A `Port` for simulations. `clock` returns the time in seconds."""

    name = "mock"

    def __init__(self, board: Board, clock: Callable[[], float]) -> None:
        self.board = board
        self._clock = clock
        self._faults: set[str] = set()
        self._connected = False

    def open(self) -> None:
        """Connect to the board, unless a fault prevents it."""
        if "unplug" in self._faults:
            raise PortError("missing", self.name)
        if "forbidden" in self._faults:
            raise PortError("forbidden", self.name)
        if "busy" in self._faults:
            raise PortError("busy", self.name)
        self._connected = True
        self.board.connect(self._clock())

    def close(self) -> None:
        """Disconnect from the board."""
        self._connected = False

    def read(self) -> bytes:
        """Return the bytes that have arrived."""
        self._check_connected()
        return self.board.transmit(self._clock())

    def write(self, data: bytes) -> None:
        """Put `data` on the line."""
        self._check_connected()
        if data and "blocked_write" in self._faults:
            self.close()
            raise PortError("blocked", self.name)
        self.board.receive(data, self._clock())

    def inject(self, fault: str) -> None:
        """Suffer one of `FAULTS`. A busy or forbidden port shows at the next `open`."""
        if fault not in PORT_FAULTS:
            self.board.inject(fault, self._clock())
            return
        self._faults.add(fault)
        if fault == "unplug":
            self.close()

    def repair(self) -> None:
        """End every fault, and plug the board back in."""
        self._faults.clear()
        self.board.repair()

    def _check_connected(self) -> None:
        if not self._connected:
            raise PortError("unplugged", self.name)
