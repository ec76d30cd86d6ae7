"""Servo controllers' protocols: bytes in, events out, and no I/O. `base` has the rules."""

from capax_driver.protocols.base import Protocol
from capax_driver.protocols.events import Event, Fault, Identified, Measured, Setpoints
from capax_driver.protocols.scale import PULSE_WIDTHS, Scale
from capax_driver.registry import controller_named, controllers_in

__all__ = [
    "CONTROLLERS",
    "PULSE_WIDTHS",
    "Event",
    "Fault",
    "Identified",
    "Measured",
    "Protocol",
    "Scale",
    "Setpoints",
    "protocol_for",
]

CONTROLLERS = controllers_in(__name__, Protocol)  # type: ignore[type-abstract]


def protocol_for(controller: str) -> Protocol:
    """Return a new conversation with the controller of that name."""
    return controller_named(controller, CONTROLLERS)()
