"""How a command is answered."""

from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

from capax_driver.errors import MoveError

Reply: TypeAlias = Future[str]
"""How a command ends: with a message, or with a `MoveError`."""


@dataclass(frozen=True)
class Ending:
    """The answer that a command is due."""

    reply: Reply
    outcome: str | MoveError = ""

    def deliver(self) -> None:
        """Give the answer, unless the command has had one."""
        with suppress(InvalidStateError):
            if isinstance(self.outcome, MoveError):
                self.reply.set_exception(self.outcome)
            else:
                self.reply.set_result(self.outcome)


def refusal(error: MoveError) -> Reply:
    """Return a reply that has already failed."""
    reply: Reply = Future()
    reply.set_exception(error)
    return reply
