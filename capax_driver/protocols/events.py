"""What a protocol learns from the bytes that a controller sends."""

from dataclasses import dataclass
from typing import Literal

Cause = Literal["silence", "half_reply", "noise", "reset", "board_error"]


@dataclass(frozen=True)
class Identified:
    """The answer to a greeting. `version` is empty if the board never answers."""

    version: str


@dataclass(frozen=True)
class Pulses:
    """The widths being sent, in microseconds by channel. Limp channels are left out."""

    widths: dict[int, float]


@dataclass(frozen=True)
class Fault:
    """The conversation has broken down, and only a new greeting restarts it."""

    cause: Cause
    message: str


Event = Identified | Pulses | Fault
