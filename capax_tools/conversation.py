"""Talking to a controller one question at a time, for commands that can afford to wait."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from capax_driver.protocols import CONTROLLERS, Event, Fault, Identified, Protocol, protocol_for
from capax_driver.serial_line.port import Port, SerialPort
from capax_kinematics import CapaxError

_POLL_PERIOD = 0.005


class ControllerError(CapaxError):
    """The controller gave a wrong answer, or none."""


class Conversation:
    """A protocol on an open port."""

    def __init__(self, port: Port, protocol: Protocol) -> None:
        self.port = port
        self.protocol = protocol
        self.version = ""

    def ask(self, request: bytes) -> list[Event]:
        """Write `request`, and wait for the replies that it calls for."""
        self.port.write(request)
        events: list[Event] = []
        while True:
            for event in self.protocol.receive(self.port.read(), time.monotonic()):
                if isinstance(event, Fault):
                    raise ControllerError(event.message)
                events.append(event)
            if not self.protocol.waiting:
                return events
            time.sleep(_POLL_PERIOD)

    def greet(self) -> None:
        """Open the port, let the board boot, and learn its version."""
        self.port.open()
        time.sleep(self.protocol.boot_delay)
        self.port.read()
        for event in self.ask(self.protocol.greet()):
            if isinstance(event, Identified):
                self.version = event.version


@contextmanager
def converse(port: str, controller: str, baud: int | None = None) -> Iterator[Conversation]:
    """Greet the controller on `port`, and close the port afterwards."""
    protocol = protocol_for(controller)
    conversation = Conversation(SerialPort(port, baud or protocol.default_baud), protocol)
    try:
        conversation.greet()
        yield conversation
    finally:
        conversation.port.close()


@dataclass(frozen=True)
class Identity:
    """A board that answered."""

    controller: str
    baud: int
    version: str


def identify(port: str) -> Identity | None:
    """Greet each controller at each of its usual rates. No servo is commanded.

    A board that the others' greetings would upset comes first, and one that may be mute last.
    """
    for kind in sorted(CONTROLLERS.values(), key=lambda k: (not k.upset_by_noise, not k.answers)):
        for baud in kind.baud_rates:
            with suppress(ControllerError), converse(port, kind.name, baud) as conversation:
                if conversation.version:
                    return Identity(kind.name, baud, conversation.version)
    return None
