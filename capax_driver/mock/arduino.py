"""A mock Arduino running the capax firmware, written from firmware/README.md.

A Mega's bootloader takes any byte that comes just after a reset for the start of an upload. It
then starts the firmware only once the line has been quiet for some seconds.
"""

import math

from capax_driver.mock.board import Board

_HELLO, _HEARTBEAT, _MOVE, _HALT, _RELEASE, _READ = range(1, 7)
_DONE, _STARTED, _NOT_GREETED, _DAMAGED, _INVALID = range(0x80, 0x85)
_BOOTLOADER_TIME = 2.0
_UPLOAD_WINDOW = 1.0  # after a Mega's reset
_UPLOAD_TIMEOUT = 7.0  # eight million rounds of a loop, at about 14 cycles each
_FRAME_GAP = 0.05
_SILENCE_LIMIT = 1.0


class MockArduino(Board):
    """The board's side of the capax firmware's protocol."""

    name = "arduino"
    default_baud = 115200
    channels = range(8)

    def __init__(self, baud: int | None = None) -> None:
        super().__init__(baud)
        self.is_mega = False
        self._greeted = False
        self._last_byte_at = -math.inf
        self._hold_at = math.inf

    def connect(self, now: float) -> None:
        """Reset, as a real one does when its port is opened."""
        super().connect(now)
        self._restart(_BOOTLOADER_TIME)

    def _restart(self, boot_time: float) -> None:
        super()._restart(_UPLOAD_WINDOW if self.is_mega else boot_time)

    def _disturb_boot(self) -> None:
        if self.is_mega:
            self._booted_at = self.time + _UPLOAD_TIMEOUT

    def _start_up(self) -> None:
        self._greeted = False
        self._answer(0, _STARTED)

    def _pass_time(self, now: float) -> None:
        if now >= self._hold_at:
            super()._pass_time(self._hold_at)
            self._hold(self.channels)
            self._hold_at = math.inf
        super()._pass_time(now)

    def _decode(self, byte: int) -> None:
        if self.time - self._last_byte_at > _FRAME_GAP:
            self._pending.clear()
        self._last_byte_at = self.time
        if not self._pending and byte != 0xA5:
            return
        self._pending.append(byte)
        length = self._pending[1] if len(self._pending) > 1 else 0
        if length <= 26 and len(self._pending) < length + 6:
            return
        frame = self._take_pending()
        if length > 26 or frame[-2:] != _checksum(frame[1:-2]):
            self.rejected.append(frame)
            self._answer(0, _DAMAGED)
            return
        self._hold_at = self.time + _SILENCE_LIMIT
        sequence, command, payload = frame[2], frame[3], frame[4:-2]
        if command != _HELLO and not self._greeted:
            self._answer(sequence, _NOT_GREETED)
        elif (result := self._execute(command, payload)) is None:
            self.rejected.append(frame)
            self._answer(sequence, _INVALID)
        else:
            self._answer(sequence, _DONE, result)

    def _execute(self, command: int, payload: bytes) -> bytes | None:
        """Return the reply's payload, or None if the command is invalid."""
        if command == _MOVE:
            return self._move(payload)
        if len(payload) != (command == _RELEASE):
            return None
        if command == _HELLO:
            self._greeted = True
            return b"capax\x01"
        if command == _READ:
            ticks = (round(2 * self.pulses.get(channel, 0)) for channel in self.channels)
            return b"".join(count.to_bytes(2, "little") for count in ticks)
        if command == _HALT:
            self._hold(self.channels)
        elif command == _RELEASE:
            self._drive({channel: 0.0 for channel in self.channels if payload[0] >> channel & 1})
        elif command != _HEARTBEAT:
            return None
        return b""

    def _move(self, payload: bytes) -> bytes | None:
        if len(payload) % 3 != 2:
            return None
        targets = {}
        for at in range(2, len(payload), 3):
            channel, width = payload[at], (payload[at + 1] + 256 * payload[at + 2]) / 2
            if channel not in self.channels or not 500 <= width <= 2500:
                return None
            targets[channel] = width
        self._drive(targets, (payload[0] + 256 * payload[1]) / 1000)
        return b""

    def _answer(self, sequence: int, status: int, payload: bytes = b"") -> None:
        body = bytes([len(payload), sequence, status]) + payload
        self._reply(b"\xa5" + body + _checksum(body))


def _checksum(body: bytes) -> bytes:
    remainder = 0xFFFF
    for byte in body:
        remainder ^= byte << 8
        for _ in range(8):
            remainder = remainder << 1 ^ 0x11021 if remainder & 0x8000 else remainder << 1
    return remainder.to_bytes(2, "little")
