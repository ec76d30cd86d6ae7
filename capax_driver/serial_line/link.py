"""Keep up the conversation with a controller, at a pace that its line can carry.

A frame is one short move of the servos. It is sent only when the board has answered the frame
before, so the period must cover the frame's own bytes and also the round trip of an answer:

    period = max(20 ms, the board's shortest move, transit / load, round trip / load)

The round trip is measured on every query. An answer vouches for the board only for a moment, since
the board may restart afterwards. So after any longer gap the board is asked again before it is
sent a move.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence

from capax_driver.protocols import Event, Fault, Protocol
from capax_kinematics import CapaxError

_SHORTEST_PERIOD = 0.02  # a servo takes a new pulse 50 times a second
_LONGEST_PERIOD = 0.5
_LINE_LOAD = 0.85  # the rest is for replies' delays and for clocks that differ
_HEARTBEAT = 0.1  # shorter than a board takes to restart, so that none restarts unseen
_LATENESS = 0.04  # by which the host may miss a beat before that counts as a gap
_ROUND_TRIPS = 8  # that are remembered
_QUICKEST_POLL = 0.002
_POLL_SHARE = 0.05  # of the time waited so far; also the error of a measured round trip


class Link:
    """What is sent to a controller, and when. Call `receive`, then give commands, then `flush`."""

    def __init__(self, protocol: Protocol, channels: Sequence[int], baud: int) -> None:
        self.protocol = protocol
        self._byte_time = 10 / baud  # with its start bit and its stop bit
        self.transit = self._byte_time * protocol.move_size(channels)
        """The seconds that a frame spends on the line."""
        self._least_period = _whole_milliseconds(
            max(_SHORTEST_PERIOD, protocol.shortest_move, self.transit / _LINE_LOAD)
        )
        if self._least_period > _LONGEST_PERIOD:
            raise CapaxError(
                f"{baud} baud is too slow for {len(channels)} servos. Use 9600 or more."
            )
        self.period = self._least_period
        self.round_trip = 0.0
        self.now = self.next_frame = self._last_frame = self._next_heartbeat = -math.inf
        self._round_trips: deque[float] = deque(maxlen=_ROUND_TRIPS)
        self._outbox = bytearray()
        self._steps: deque[dict[int, float]] = deque()  # the rest of a frame that is sent in steps
        self._next_step = self._step_period = 0.0
        self.restart()

    def restart(self) -> None:
        """Drop whatever has yet to be sent, because the conversation has ended."""
        self.landing = -math.inf
        """When the last command will be over: infinity, until the board has confirmed it."""
        self._outbox.clear()
        self._steps.clear()
        self._streaming = False
        self._unconfirmed = False  # a step was sent, and no query after it
        self._timed_from: float | None = None  # the start of a round trip that is being measured
        self._asked_at: float | None = None  # of the oldest query that is still open
        self._vouched_at = -math.inf  # the latest answer came no earlier than this

    @property
    def has_landed(self) -> bool:
        """Whether the board has had the time to carry out all that it was told."""
        return self.now >= self.landing

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Return what the bytes that have arrived, or their absence, mean."""
        self.now, owed = now, self.protocol.replies_owed
        events = self.protocol.receive(data, now)
        answered = self.protocol.replies_owed < owed and not any(type(e) is Fault for e in events)
        if data and answered and self._timed_from is not None:
            self._note_round_trip(self._vouched_at - self._timed_from)
        if self.protocol.waiting:
            self._vouched_at = now
        else:
            self._asked_at = self._timed_from = None
            if self.landing == math.inf and not self._steps:
                self.landing = now + self.transit + self.period
        return events

    def clear_to_send(self) -> bool:
        """Tell whether the board has just shown that it is well. If that is too long ago, ask."""
        longest_gap = max(_HEARTBEAT, self.period) + _LATENESS - self.round_trip
        if not self.protocol.waiting and self.now - self._vouched_at > max(longest_gap, _LATENESS):
            self.ask(self.protocol.heartbeat())
        return not self.protocol.waiting

    def ask(self, request: bytes) -> None:
        """Send a request that the board will answer."""
        self._outbox += request
        if self._asked_at is None:
            self._vouched_at = self.now
            self._next_heartbeat = self.now + _HEARTBEAT + self.round_trip * self.protocol.waiting
            if self.protocol.waiting:
                longer_than_a_frame = max(self._byte_time * len(request) - self.transit, 0.0)
                self._asked_at, self._timed_from = self.now, self.now + longer_than_a_frame

    def command(self, request: bytes) -> None:
        """Send a command that has no answer of its own, and have the board confirm it."""
        self.ask(request + (b"" if self.protocol.waiting else self.protocol.heartbeat()))
        self.landing = math.inf

    def due_frame(self) -> tuple[float, float] | None:
        """If a frame is due, return the time since the last one, and that capped at a period."""
        if self.now < self.next_frame or self._steps or not self.clear_to_send():
            return None
        elapsed = self.now - self._last_frame if self._streaming else self.period
        return elapsed, min(elapsed, self.period)

    def frame(self, start: Mapping[int, float], end: Mapping[int, float], *, last: bool) -> None:
        """Move from `start` to `end` in a period. A late frame starts no burst to catch up.

        A board that cannot interpolate gets a long frame in steps, as short as the line allows.
        """
        count = 1 if self.protocol.interpolates else int(self.period / self._least_period)
        self._steps.extend(
            {ch: end[ch] - (end[ch] - start[ch]) * left / count for ch in end}
            for left in reversed(range(count))
        )
        self._step_period, self._unconfirmed = self.period / count, False
        self._next_step = self.now + self._step_period
        self.ask(self.protocol.move(self._steps.popleft(), self._step_period))
        beat = self.next_frame if self._streaming else self.now
        least_gap = self.period if last else max(self.period / 2, self.transit)
        self.next_frame = max(beat + self.period, self.now + least_gap)
        self._last_frame, self._streaming, self.landing = self.now, not last, math.inf

    def end_stream(self) -> None:
        """Note that the next frame starts a new motion, and have the last step confirmed."""
        self._streaming = False
        if self._unconfirmed and not self._steps:
            self.ask(self.protocol.heartbeat())
            self.landing, self._unconfirmed = math.inf, False

    def pause(self, seconds: float) -> Iterator[None]:
        """Yield, as a step of a procedure, at least once and until `seconds` have passed."""
        end = self.now + seconds
        yield
        while self.now < end:
            yield

    def pause_until_landed(self) -> Iterator[None]:
        """Yield, as a step of a procedure, until the last command is over."""
        while not self.has_landed:
            yield

    def keep_alive(self) -> None:
        """Send the step of a frame that is due, or else a heartbeat if the line has been quiet."""
        lateness = self.now - self._next_step
        if self._steps and lateness >= 0 and (lateness < _LATENESS or self.clear_to_send()):
            self._send_step()
        elif self.now >= self._heartbeat_due:
            self._send_heartbeat()

    def flush(self) -> bytes:
        """Return the bytes to write now."""
        output = bytes(self._outbox)
        self._outbox.clear()
        return output

    def next_due(self) -> float:
        """Return when the link next has something to send, or a reply to look for."""
        times = [self._heartbeat_due, *([self._next_step] if self._steps else [])]
        if self._asked_at is not None:
            times.append(self.now + max(_QUICKEST_POLL, _POLL_SHARE * (self.now - self._asked_at)))
        elif self.landing > self.now and not self._steps:
            times.append(self.landing if self.landing < math.inf else self.now + _QUICKEST_POLL)
        return min((time for time in times if time > self.now), default=math.inf)

    @property
    def _heartbeat_due(self) -> float:
        """No heartbeat goes just ahead of a frame, which would have to wait for its answer."""
        if self._streaming and self._asked_at is None:
            return max(self._next_heartbeat, self.next_frame + self.period / 2)
        return self._next_heartbeat

    def _send_step(self) -> None:
        self._outbox += self.protocol.move(self._steps.popleft(), self._step_period, ask=False)
        soonest = self.now + _LINE_LOAD * self._step_period  # so a late step starts no burst
        self._next_step = max(self._next_step + self._step_period, soonest)
        self.next_frame = max(self.next_frame, soonest)
        self._unconfirmed = True

    def _send_heartbeat(self) -> None:
        """Ask whether all is well. An overdue reply is asked for again, at growing intervals.

        They grow so that the answers catch up with the queries, however slow the line has become.
        """
        waited = None if self._asked_at is None else self.now - self._asked_at
        self.ask(self.protocol.heartbeat())
        if waited is not None:
            self._next_heartbeat = self.now + waited + _HEARTBEAT

    def _note_round_trip(self, seconds: float) -> None:
        """Take the time for which a reply was seen to be missing, which no stall can lengthen."""
        self._timed_from = None
        self._round_trips.append(max(seconds, 0.0))
        self.round_trip = sorted(self._round_trips)[-2:][0]  # one stray delay changes nothing
        needed = _whole_milliseconds((self.round_trip + _QUICKEST_POLL) / _LINE_LOAD)
        self.period = min(max(self._least_period, needed), _LONGEST_PERIOD)


def _whole_milliseconds(seconds: float) -> float:
    return math.ceil(round(1000 * seconds, 6)) / 1000
