"""Servo controllers' protocols: bytes in, events out, and no I/O. `base` has the rules."""

from capax_driver.protocols.arduino import Arduino
from capax_driver.protocols.base import LONGEST_PULSE, REPLY_TIMEOUT, SHORTEST_PULSE, Protocol
from capax_driver.protocols.events import Event, Fault, Identified, Pulses
from capax_driver.protocols.maestro import Maestro
from capax_driver.protocols.ssc32 import Ssc32
from capax_driver.protocols.torobot import Torobot
from capax_kinematics.errors import CapaxError

__all__ = [
    "CONTROLLERS",
    "LONGEST_PULSE",
    "REPLY_TIMEOUT",
    "SHORTEST_PULSE",
    "Event",
    "Fault",
    "Identified",
    "Protocol",
    "Pulses",
    "protocol_for",
]

CONTROLLERS: dict[str, type[Protocol]] = {
    "ssc32": Ssc32,
    "torobot": Torobot,
    "maestro": Maestro,
    "arduino": Arduino,
}


def protocol_for(controller: str) -> Protocol:
    """Return a new conversation with the controller of that name."""
    if controller not in CONTROLLERS:
        raise CapaxError(
            f'Unknown controller "{controller}". The controllers are {", ".join(CONTROLLERS)}.'
        )
    return CONTROLLERS[controller]()
