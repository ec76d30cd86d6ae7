"""Pololu Maestro, in the compact protocol that every model understands.

The Maestro has no timed move. Its speed and acceleration limits are lifted on waking, and the
stream of targets sets the pace. Each move is preceded by a check of the error flags and of two
positions: zero means a reset, and one that was never commanded means that the board clamps.
"""

import struct
from collections import deque
from collections.abc import Mapping

from capax_driver.protocols.base import BreakdownError, Protocol, Query
from capax_driver.protocols.events import Identified, Setpoints

SET_TARGET = 0x84
SET_SPEED = 0x87
SET_ACCELERATION = 0x89
GET_POSITION = 0x90
GET_ERRORS = 0xA1

_ERRORS = (
    "serial signal",
    "serial overrun",
    "serial buffer full",
    "serial CRC",
    "serial protocol",
    "serial timeout",
    "script stack",
    "script call stack",
    "script program counter",
)
_POSSIBLE_POSITIONS = range(4 * 64, 4 * 4080 + 1)  # quarter-microseconds


def command(code: int, channel: int, value: int) -> bytes:
    """Encode a command whose 14-bit value travels as its low, then its high 7 bits."""
    return bytes([code, channel, value & 0x7F, value >> 7])


class Maestro(Protocol):
    """The host's side of the Maestro protocol."""

    name = "maestro"
    channels = range(24)
    baud_rates = (115200, 9600)
    resolution = report_step = 0.25
    interpolates = False
    upset_by_noise = True
    silence_advice = (
        "In the Maestro Control Center, set its serial mode to USB Dual Port and turn CRC off. "
        "Use its command port (the first of two), and only channels that it has."
    )

    def __init__(self) -> None:
        super().__init__()
        self._targets: dict[int, int] = {}
        # A position may trail its target by a servo frame, so earlier targets are good too.
        self._earlier_targets: deque[dict[int, int]] = deque(maxlen=2)
        self._checks = 0

    def halt(self) -> bytes:
        """Return no bytes: the pulses are already at their targets."""
        return b""

    def _check(self) -> bytes:
        """Read the error flags, the first awake channel, and each of the others in turn."""
        settled = self._settled_channels()
        self._checks += 1
        watched = [settled[0], settled[self._checks % len(settled)]] if settled else []
        recent = [*self._earlier_targets, dict(self._targets)]
        self._earlier_targets.append(recent[-1])  # so that old targets lapse while the arm is still

        def interpret(reply: bytes) -> None:
            for channel, position in self._positions(watched, reply).items():
                if not position:
                    raise self._reset()
                if all(targets.get(channel) != position for targets in recent):
                    raise _clamped(channel, position, recent[-1][channel])

        self._queries.append(Query(2 * len(watched) + 2, interpret))
        return _query(watched)

    def _greet(self) -> bytes:
        def interpret(reply: bytes) -> Identified:
            if reply[1] > 1 or any(reply[2:]):  # the first reading clears the flags
                raise self._noise(reply)
            return Identified("Pololu Maestro")

        self._queries.append(Query(4, interpret))
        return bytes([GET_ERRORS, GET_ERRORS])

    def _read_setpoints(self, channels: list[int]) -> bytes:
        def interpret(reply: bytes) -> Setpoints:
            positions = self._positions(channels, reply)
            self._targets.update(positions)
            return self._report(
                {channel: value / 4 or None for channel, value in positions.items()}
            )

        self._queries.append(Query(2 * len(channels) + 2, interpret))
        return _query(channels)

    def _wake(self, setpoints: Mapping[int, float]) -> bytes:
        unlimited = (
            command(limit, channel, 0)
            for channel in setpoints
            for limit in (SET_SPEED, SET_ACCELERATION)
        )
        return b"".join(unlimited) + self._set_targets(setpoints)

    def _move(self, setpoints: Mapping[int, float], milliseconds: int) -> bytes:
        del milliseconds
        if self._targets not in list(self._earlier_targets)[-1:]:  # no check went before it
            self._earlier_targets.append(dict(self._targets))
        return self._set_targets(setpoints)

    def _release(self, channels: list[int]) -> bytes:
        return self._set_targets(dict.fromkeys(channels, 0))

    def _set_targets(self, setpoints: Mapping[int, float]) -> bytes:
        self._targets.update({channel: round(4 * width) for channel, width in setpoints.items()})
        return b"".join(
            command(SET_TARGET, channel, self._targets[channel]) for channel in setpoints
        )

    def _positions(self, channels: list[int], reply: bytes) -> dict[int, int]:
        """Read the answer to `_query`, in quarter-microseconds."""
        *positions, flags = struct.unpack(f"<{len(channels) + 1}H", reply)
        impossible = any(value and value not in _POSSIBLE_POSITIONS for value in positions)
        if impossible or flags >> len(_ERRORS):
            raise self._noise(reply)
        if flags:
            names = ", ".join(name for bit, name in enumerate(_ERRORS) if flags >> bit & 1)
            raise BreakdownError(
                "board_error",
                f"The maestro controller reports an error ({names}), which by default leaves the "
                "servos limp. Check the cable, and its serial settings in the Control Center.",
            )
        return dict(zip(channels, positions, strict=True))


def _query(channels: list[int]) -> bytes:
    return b"".join(bytes([GET_POSITION, channel]) for channel in channels) + bytes([GET_ERRORS])


def _clamped(channel: int, position: int, target: int) -> BreakdownError:
    return BreakdownError(
        "board_error",
        f"The maestro controller sends {position / 4:g} us on channel {channel} instead of "
        f"{target / 4:g} us. In the Maestro Control Center, widen that channel's Min and Max "
        "(992 to 2000 us from the factory) and set its Speed and Acceleration to 0.",
    )
