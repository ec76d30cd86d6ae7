"""Keep up the conversation with a controller, at a pace that its line can carry."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from capax_driver.protocols import Event, Protocol
from capax_kinematics import CapaxError
from capax_kinematics.arrays import Array

_SHORTEST_PERIOD = 0.02  # a servo takes a new pulse 50 times a second
_LONGEST_PERIOD = 0.5
_LINE_LOAD = 0.85  # the rest is for replies' delays and for clocks that differ
_HEARTBEAT = 0.1  # shorter than a board takes to restart, so that none restarts unseen


@dataclass(frozen=True, eq=False)
class Ramp:
    """The frame that the controller is carrying out. The gripper's gap follows the joints."""

    start: Array
    target: Array
    time: float = -math.inf
    duration: float = 1.0
    continues: bool = False  #: another frame follows, and a moment's delay is not a halt

    def at(self, now: float) -> tuple[Array, Array]:
        """Return the commanded positions and velocities."""
        share, travel = max(now - self.time, 0.0) / self.duration, self.target - self.start
        position = self.start + travel * share if share < 1 else self.target
        return position, travel * (share < 1 + self.continues) / self.duration


class Link:
    """The timing of a stream of frames. Each frame is a move that lasts one `period`."""

    def __init__(self, protocol: Protocol, channels: Sequence[int], baud: int) -> None:
        self.protocol = protocol
        self.transit = 10 * protocol.move_size(channels) / baud
        """The seconds that a frame spends on the line."""
        period = max(_SHORTEST_PERIOD, protocol.shortest_move, self.transit / _LINE_LOAD)
        self.period = math.ceil(round(1000 * period, 6)) / 1000
        if self.period > _LONGEST_PERIOD:
            raise CapaxError(
                f"{baud} baud is too slow for {len(channels)} servos. Use 9600 or more."
            )
        self.next_frame = -math.inf
        self.landing = -math.inf
        """When the last frame will be over: infinity, until the board has confirmed it."""
        self._last_frame = -math.inf
        self._last_sent = -math.inf
        self._streaming = False

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Return what the bytes that have arrived, or their absence, mean."""
        events = self.protocol.receive(data, now)
        if self.landing == math.inf and not self.protocol.waiting:
            self.landing = now + self.transit + self.period
        return events

    def step(self, now: float) -> tuple[float, float] | None:
        """If a frame is due, return the time since the last one, and that capped at a period."""
        if now < self.next_frame or self.protocol.waiting:
            return None
        elapsed = now - self._last_frame if self._streaming else self.period
        return elapsed, min(elapsed, self.period)

    def frame(self, pulses: Mapping[int, float], now: float, *, last: bool) -> bytes:
        """Return a frame. Frames keep to a fixed beat, but a late one starts no burst."""
        beat = self.next_frame if self._streaming else now
        self.next_frame = max(beat + self.period, now + (self.period if last else self._least_gap))
        self._last_frame = self._last_sent = now
        self._streaming, self.landing = not last, math.inf
        return self.protocol.move(pulses, self.period)

    def end_stream(self) -> None:
        """Note that the next frame starts a new motion."""
        self._streaming = False

    def heartbeat(self, now: float) -> bytes:
        """Return a heartbeat, if the line has been quiet."""
        if now - self._last_sent < max(_HEARTBEAT, 1.5 * self.period * self._streaming):
            return b""
        self._last_sent = now
        return self.protocol.heartbeat()

    @property
    def _least_gap(self) -> float:
        return max(self.period / 2, self.transit)
