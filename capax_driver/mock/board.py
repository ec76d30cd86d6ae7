"""What all mock controllers share: a serial line, pulse generators and servos.

A board is pure. It is told the time with every call, so it runs as well on a simulated clock as
on a real one. Nothing in this package uses `capax_driver.protocols`: each board decodes its
bytes by itself, so that a mistake in an encoder shows.

Positions are in the board's own unit, which for pulses is the microsecond. Times are seconds.
"""

import math
import random
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar

from capax_kinematics.errors import CapaxError

SERVO_SPEED = 4000.0
"""Microseconds of pulse a second: 60 degrees in 0.17 s, as for a standard hobby servo."""

BOARD_FAULTS = ("brown_out", "silence", "noise", "half_reply")
PORT_FAULTS = ("unplug", "busy", "forbidden", "blocked_write")
FAULTS = PORT_FAULTS + BOARD_FAULTS


@dataclass(frozen=True)
class Command:
    """New targets, as a board decoded them. A target of 0 releases its channel."""

    time: float
    targets: dict[int, float]
    duration: float


@dataclass(frozen=True)
class _Ramp:
    start: float
    target: float
    start_time: float
    duration: float

    def at(self, time: float) -> float:
        if time >= self.start_time + self.duration:
            return self.target
        return self.start + (self.target - self.start) * (time - self.start_time) / self.duration


class _Wire:
    """One direction of a serial line, where each byte waits for those before it."""

    def __init__(self) -> None:
        self.bytes: deque[tuple[float, int]] = deque()

    def send(self, data: bytes, now: float, baud: int) -> None:
        free = max(now, self.bytes[-1][0]) if self.bytes else now
        self.bytes.extend((free + 10 * (n + 1) / baud, byte) for n, byte in enumerate(data))

    def arrivals(self, now: float) -> Iterable[tuple[float, int]]:
        while self.bytes and self.bytes[0][0] <= now:
            yield self.bytes.popleft()


class Board(ABC):
    """A servo controller at the far end of a serial line."""

    name: ClassVar[str]
    default_baud: ClassVar[int]
    channels: ClassVar[range]
    _brown_out_time = 0.3  # for which the board is deaf

    def __init__(self, baud: int | None = None) -> None:
        self.baud = baud or self.default_baud
        self.latency = 0.0
        """The seconds that a radio or a network adds to a byte's journey, each way."""
        self.time = -math.inf
        self.commands: deque[Command] = deque(maxlen=2000)
        """The latest commands, oldest first."""
        self.rejected: deque[bytes] = deque(maxlen=100)
        """The latest input that made no sense to the board."""
        self.positions: dict[int, float] = {}
        """Where each servo is, as the pulse that holds it there."""
        self._ramps: dict[int, _Ramp] = {}
        self._servos_moved_at = -math.inf
        self._pending = bytearray()
        self._inbound, self._outbound = _Wire(), _Wire()
        self._booted_at: float | None = None
        self._faults: set[str] = set()
        self._random = random.Random(0)

    @property
    def pulses(self) -> dict[int, float]:
        """The pulses being sent, by channel. Limp channels are left out."""
        return {channel: ramp.at(self.time) for channel, ramp in self._ramps.items()}

    @property
    def targets(self) -> dict[int, float]:
        """The pulses that the board is heading for, by channel. Limp channels are left out."""
        return {channel: ramp.target for channel, ramp in self._ramps.items()}

    @property
    def next_delivery(self) -> float:
        """When a line next falls idle, or infinity if both are."""
        wires = (self._inbound, self._outbound)
        return min((wire.bytes[-1][0] for wire in wires if wire.bytes), default=math.inf)

    def receive(self, data: bytes, now: float) -> None:
        """Put bytes from the host on the line. They arrive at the pace of the baud rate."""
        self._inbound.send(data, now + self.latency, self.baud)

    def transmit(self, now: float) -> bytes:
        """Run until `now`, and return the bytes that have reached the host."""
        self.advance(now)
        return bytes(byte for _, byte in self._outbound.arrivals(now))

    def advance(self, now: float) -> None:
        """Run until `now`."""
        for time, byte in self._inbound.arrivals(now):
            self._pass_time(time)
            if self._booted_at is None:
                self._decode(byte)
            else:
                self._disturb_boot()
        self._pass_time(now)
        self._move_servos()

    def connect(self, now: float) -> None:
        """Note that a host has opened the port."""
        self.advance(now)
        self._outbound.bytes.clear()

    def inject(self, fault: str, now: float) -> None:
        """Suffer one of `BOARD_FAULTS`. Silence lasts until `repair`; the rest happen once."""
        if fault not in BOARD_FAULTS:
            raise CapaxError(f'Unknown fault "{fault}". The faults are {", ".join(FAULTS)}.')
        self.advance(now)
        if fault == "brown_out":
            self._restart(self._brown_out_time)
        elif fault == "noise":
            self._outbound.send(self._random.randbytes(16), now, self.baud)
        else:
            self._faults.add(fault)

    def repair(self) -> None:
        """End the faults that last."""
        self._faults.clear()

    @abstractmethod
    def _decode(self, byte: int) -> None:
        """Take the next byte off the line. `_pending` keeps those of an unfinished command."""

    def _start_up(self) -> None:  # noqa: B027 (most boards start without a word)
        """Do what the board does once it has booted."""

    def _disturb_boot(self) -> None:  # noqa: B027 (most boards do not notice)
        """Take note of a byte that came, and was lost, while the board was booting."""

    def _restart(self, boot_time: float) -> None:
        self._ramps.clear()
        self._pending.clear()
        self._outbound.bytes.clear()
        self._booted_at = self.time + boot_time

    def _pass_time(self, now: float) -> None:
        if now <= self.time:
            return
        self.time = now
        if self._booted_at is not None and now >= self._booted_at:
            self._booted_at = None
            self._start_up()

    def _move_servos(self) -> None:
        reach = SERVO_SPEED * (self.time - self._servos_moved_at)
        self._servos_moved_at = self.time
        for channel, ramp in self._ramps.items():
            error = ramp.at(self.time) - self.positions[channel]
            self.positions[channel] += max(-reach, min(error, reach))

    def _reply(self, data: bytes) -> None:
        if "half_reply" in self._faults:
            self._faults.remove("half_reply")
            data = data[: len(data) // 2]
        if "silence" not in self._faults:
            self._outbound.send(data, self.time + self.latency, self.baud)

    def _take_pending(self) -> bytes:
        taken = bytes(self._pending)
        self._pending.clear()
        return taken

    def _output(self, channel: int, target: float) -> float:
        """Return the pulse that the board sends for a commanded one."""
        del channel
        return target

    def _drive(
        self, targets: Mapping[int, float], duration: float = 0.0, limp_start: float | None = None
    ) -> None:
        """Ramp to `targets`. A limp channel starts from `limp_start`, or else at its target."""
        self._move_servos()
        self.commands.append(Command(self.time, dict(targets), duration))
        pulses = self.pulses
        for channel, target in targets.items():
            if target:
                output = self._output(channel, target)
                start = pulses.get(channel, limp_start or output)
                self._ramps[channel] = _Ramp(start, output, self.time, duration)
                self.positions.setdefault(channel, 1500.0)
            else:
                self._ramps.pop(channel, None)

    def _hold(self, channels: Iterable[int]) -> None:
        pulses = self.pulses
        for channel in pulses.keys() & channels:
            self._ramps[channel] = _Ramp(pulses[channel], pulses[channel], self.time, 0.0)
