"""What a protocol learns from the bytes that a controller sends."""

from dataclasses import dataclass
from typing import Literal

Cause = Literal["silence", "half_reply", "noise", "reset", "board_error"]


@dataclass(frozen=True)
class Identified:
    """The answer to a greeting. `version` is empty if the board never answers."""

    version: str


@dataclass(frozen=True)
class Setpoints:
    """Where the board is driving its servos, by channel. Limp channels are left out."""

    values: dict[int, float]


@dataclass(frozen=True)
class Measured:
    """Where servos that have a sensor really are, by channel, on the scale of the setpoints."""

    values: dict[int, float]


@dataclass(frozen=True)
class Fault:
    """The conversation has broken down, and only a new greeting restarts it."""

    cause: Cause
    message: str


Event = Identified | Setpoints | Measured | Fault
