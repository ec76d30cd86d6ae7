"""An Arduino running the capax firmware: framed, checked and acknowledged commands.

firmware/README.md defines the protocol.
"""

import struct
from binascii import crc_hqx
from collections.abc import Callable, Mapping
from enum import IntEnum

from capax_driver.protocols.base import BreakdownError, Protocol, Query
from capax_driver.protocols.events import Event, Identified, Setpoints

_START = 0xA5
_OVERHEAD = 6  # start, length, sequence, code, and two bytes of CRC
_LONGEST_PAYLOAD = 26
_VERSION = 1


class _Command(IntEnum):
    HELLO = 1
    HEARTBEAT = 2
    MOVE = 3
    HALT = 4
    RELEASE = 5
    READ = 6


class _Status(IntEnum):
    DONE = 0x80
    STARTED = 0x81
    NOT_GREETED = 0x82
    DAMAGED = 0x83


class Arduino(Protocol):
    """The host's side of the capax firmware's protocol."""

    name = "arduino"
    channels = range(8)
    baud_rates = (115200,)
    resolution = report_step = 0.5
    acknowledges = True
    boot_delay = 2.5  # opening the port resets the board into its bootloader
    greeting_pause = 10.0  # a Mega's bootloader waits for up to 7 s after each byte that it hears
    silence_advice = (
        "Check its power, and that it runs the capax_servos sketch, at 115200 baud. A Mega that "
        "has reset, as in a brown-out, is silent too, for up to 15 s, and its servos are limp."
    )

    def __init__(self) -> None:
        super().__init__()
        self._sequence = 0
        self._greeted = False

    def halt(self) -> bytes:
        """Hold every servo where its pulse is now."""
        return self._send(_Command.HALT)

    def _check(self) -> bytes:
        """Send a command that does nothing, which a board that has reset refuses."""
        return self._send(_Command.HEARTBEAT)

    def _greet(self) -> bytes:
        self._greeted = False
        return self._send(_Command.HELLO, interpret=self._identify)

    def _read_setpoints(self, channels: list[int]) -> bytes:
        def interpret(payload: bytes) -> Setpoints:
            if len(payload) != 2 * len(self.channels):
                raise self._noise(payload)
            ticks = struct.unpack(f"<{len(self.channels)}H", payload)
            return self._report({channel: ticks[channel] / 2 or None for channel in channels})

        return self._send(_Command.READ, interpret=interpret)

    def _wake(self, setpoints: Mapping[int, float]) -> bytes:
        return self._move(setpoints, 0)

    def _move(self, setpoints: Mapping[int, float], milliseconds: int) -> bytes:
        targets = (
            struct.pack("<BH", channel, round(2 * setpoints[channel])) for channel in setpoints
        )
        return self._send(_Command.MOVE, struct.pack("<H", milliseconds) + b"".join(targets))

    def _release(self, channels: list[int]) -> bytes:
        return self._send(_Command.RELEASE, bytes([sum(1 << channel for channel in {*channels})]))

    def _send(
        self,
        command: _Command,
        payload: bytes = b"",
        interpret: Callable[[bytes], Event | None] = lambda _: None,
    ) -> bytes:
        self._sequence = (self._sequence + 1) % 256
        self._queries.append(Query(_OVERHEAD, interpret))
        body = bytes([len(payload), self._sequence, command]) + payload
        return bytes([_START]) + body + _crc(body)

    def _read_replies(self) -> list[Event]:
        events = []
        while frame := self._next_frame():
            sequence, status, payload = frame[2], frame[3], frame[4:-2]
            oldest = (self._sequence - len(self._queries) + 1) % 256
            if status == _Status.DONE and self._queries and sequence == oldest:
                if event := self._queries.popleft().interpret(payload):
                    events.append(event)
            elif self._greeted:  # until then, frames are left over from an earlier conversation
                raise self._refusal(frame)
        return events

    def _next_frame(self) -> bytes | None:
        """Take a whole frame off the buffer. A bootloader's chatter is skipped."""
        while len(self._buffer) >= 2:
            start, length = self._buffer[:2]
            if start == _START and length <= _LONGEST_PAYLOAD:
                frame = bytes(self._buffer[: length + _OVERHEAD])
                if len(frame) < length + _OVERHEAD:
                    return None
                if frame[-2:] == _crc(frame[1:-2]):
                    return self._take(len(frame))
            if self._greeted:
                raise self._noise(self._buffer)
            self._take(1)
        return None

    def _identify(self, payload: bytes) -> Identified:
        if payload != b"capax" + bytes([_VERSION]):
            raise BreakdownError(
                "board_error",
                f"The arduino controller does not speak version {_VERSION} of the protocol. "
                "Upload the capax_servos sketch that came with this release.",
            )
        self._greeted = True
        return Identified(f"capax firmware {_VERSION}")

    def _refusal(self, frame: bytes) -> BreakdownError:
        status = frame[3]
        if status in (_Status.STARTED, _Status.NOT_GREETED):
            return self._reset()
        if status in (_Status.DONE, _Status.DAMAGED):
            return BreakdownError(
                "noise",
                "Noise on the line: a frame to or from the arduino controller was damaged or "
                "lost. Check the cable.",
            )
        return BreakdownError(
            "board_error", f"The arduino controller refused a command (status {status:#04x})."
        )


def _crc(body: bytes) -> bytes:
    return struct.pack("<H", crc_hqx(body, 0xFFFF))
