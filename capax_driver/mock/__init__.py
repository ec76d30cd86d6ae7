"""Mock controllers: the boards' side of each protocol, with servos and injectable faults."""

from capax_driver.mock.arduino import MockArduino
from capax_driver.mock.board import FAULTS, Board, Command
from capax_driver.mock.maestro import MockMaestro
from capax_driver.mock.memory import MemoryPort
from capax_driver.mock.server import MockServer
from capax_driver.mock.ssc32 import MockSsc32
from capax_driver.mock.torobot import MockTorobot
from capax_kinematics.errors import CapaxError

__all__ = ["FAULTS", "Board", "Command", "MemoryPort", "MockServer", "mock_board"]

_BOARDS: dict[str, type[Board]] = {
    "ssc32": MockSsc32,
    "torobot": MockTorobot,
    "maestro": MockMaestro,
    "arduino": MockArduino,
}


def mock_board(controller: str, baud: int | None = None) -> Board:
    """Return a mock of the controller of that name, with every servo limp."""
    if controller not in _BOARDS:
        raise CapaxError(
            f'Unknown controller "{controller}". The controllers are {", ".join(_BOARDS)}.'
        )
    return _BOARDS[controller](baud)
