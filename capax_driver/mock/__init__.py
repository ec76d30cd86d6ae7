"""Mock controllers: the boards' side of each protocol, with servos and injectable faults."""

from capax_driver.mock.board import FAULTS, Board, Command
from capax_driver.mock.memory import MemoryPort
from capax_driver.mock.server import MockServer
from capax_driver.registry import controller_named, controllers_in

__all__ = ["FAULTS", "Board", "Command", "MemoryPort", "MockServer", "mock_board"]

_BOARDS = controllers_in(__name__, Board)  # type: ignore[type-abstract]


def mock_board(controller: str, baud: int | None = None) -> Board:
    """Return a mock of the controller of that name, with every servo limp."""
    return controller_named(controller, _BOARDS)(baud)
