"""Lynxmotion SSC-32 and SSC-32U: text commands that end in a carriage return.

The board does not announce a reset, but it forgets its pulses. So each move is preceded by a
query of one awake channel, whose answer turns to zero. Queries answer in steps of 10 us.
A look-alike that ignores that query is driven too, but shows neither its pulses nor a reset.

A channel may have an offset of up to 100 us, which cannot always be read:

    pulse = setpoint + offset

A query gives the pulse, so sending that back would move the servo by the offset. `_SetpointSearch`
finds the setpoint instead. The board's STOP makes the same mistake, and is not used.
"""

import math
from collections.abc import Iterable, Iterator, Mapping

from capax_driver.protocols.base import Protocol, Query
from capax_driver.protocols.events import Identified, Setpoints
from capax_driver.protocols.scale import PULSE_WIDTHS

_CANCEL = b"\x1b\r"  # drops half a command, which a bare carriage return would carry out
_STATUSES = (b".", b"+")  # done, moving; neither byte can be a pulse
_REPORT_STEP = 10
_LARGEST_OFFSET = 100
_CREEP_SPEED = 40  # us/s: under one step of the report in a round trip of 0.2 s
_STEADY_TIME = 1.3 * _REPORT_STEP / _CREEP_SPEED  # a creeping pulse would have shown by then
_RETREAT = 2 / 3  # of the setpoints left; more than half, so that the servo turns back sooner
_HALTING_TIME = 20  # ms, one tick of the board


class Ssc32(Protocol):
    """The host's side of the SSC-32 protocol."""

    name = "ssc32"
    channels = range(32)
    baud_rates = (9600, 115200, 38400)
    report_step = _REPORT_STEP
    silence_advice = (
        "Check its power, its type and the baud rate. It must answer VER and Q, and an SSC-32U "
        "does so only with the servos' supply on."
    )

    def __init__(self) -> None:
        super().__init__()
        self._reports_pulses: bool | None = None  # once it has, a missing report is a fault
        # The last move of each channel: where from, where to, when it began and how long it takes.
        self._moves: dict[int, tuple[float, float, float, float]] = {}

    def halt(self) -> bytes:
        """Hold every servo where its pulse is now, as far as the moves that were sent tell."""
        held = {ch: self._setpoint(ch) for ch in self._woken_at if ch in self._moves}
        return self._move(held, _HALTING_TIME) if held else b""

    def take_over(self, channels: Iterable[int]) -> Iterator[bytes]:
        """Read the pulses, and search for the setpoints of those that are not our own."""
        channels = list(channels)
        yield self.read_setpoints(channels)
        found = {channel: self._setpoint(channel) for channel in self.reported}
        searches = {
            channel: _SetpointSearch(pulse, found[channel])
            for channel, pulse in self.reported.items()
            if not abs(found[channel] - pulse) < _REPORT_STEP
        }
        for channel in searches:
            self._moves.pop(channel, None)
        while not all(search.finished for search in searches.values()):
            tries = {ch: search.setpoint for ch, search in searches.items() if search.untried}
            yield _creep(tries) + self.read_setpoints(searches)
            for channel, search in searches.items():
                search.observe(self.reported[channel], self._now)
        self.reported = found | {ch: search.setpoint for ch, search in searches.items()}
        self._note_move(self.reported, 0)

    def _check(self) -> bytes:
        """Query an awake channel or, if there is none, whether the board is moving."""
        if self._reports_pulses is not False and (settled := self._settled_channels()):
            self._queries.append(Query(1, self._check_still_awake))
            return b"QP%d\r" % settled[0]
        self._queries.append(Query(1, self._check_status))
        return b"Q\r"

    def _greet(self) -> bytes:
        self._queries.append(Query(_line_size, self._version))
        return _CANCEL + b"VER\r"

    def _read_setpoints(self, channels: list[int]) -> bytes:
        awake = set(self._settled_channels())

        def size(reply: bytearray) -> int:
            skipped = not self._reports_pulses and reply[:1] in _STATUSES
            return 1 if skipped else len(channels) + 1

        def interpret(reply: bytes) -> Setpoints:
            self._check_status(reply[-1:])  # a stray byte would push a pulse into this place
            widths = dict(zip(channels, map(self._width, reply[:-1]), strict=False))
            if any(width is None for channel, width in widths.items() if channel in awake):
                raise self._reset()
            self._reports_pulses = len(widths) == len(channels)
            return self._report(widths)

        self._queries.append(Query(size, interpret))
        return b"".join(b"QP%d\r" % channel for channel in channels) + b"Q\r"

    def _wake(self, setpoints: Mapping[int, float]) -> bytes:
        self._note_move(setpoints, 0)
        return _group(setpoints) + b"\r"  # with a time, the original board would start from 500 us

    def _move(self, setpoints: Mapping[int, float], milliseconds: int) -> bytes:
        self._note_move(setpoints, milliseconds / 1000)
        return _group(setpoints) + b"T%d\r" % milliseconds

    def _release(self, channels: list[int]) -> bytes:
        return _group(dict.fromkeys(channels, 0)) + b"\r"

    def _note_move(self, setpoints: Mapping[int, float], duration: float) -> None:
        for channel, target in setpoints.items():
            start = self._setpoint(channel) if channel in self._moves else target
            self._moves[channel] = start, round(target), self._now, duration

    def _setpoint(self, channel: int) -> float:
        """Return how far a channel has got with the last move that it was sent, or NaN."""
        start, target, began, duration = self._moves.get(channel, (math.nan, math.nan, 0.0, 0.0))
        elapsed = self._now - began
        return target if elapsed >= duration else start + (target - start) * elapsed / duration

    def _version(self, line: bytes) -> Identified:
        if b"SSC" not in line.upper():
            raise self._noise(line)
        return Identified(line.decode("ascii", "replace").strip())

    def _check_status(self, reply: bytes) -> None:
        if reply not in _STATUSES:
            raise self._noise(reply)

    def _check_still_awake(self, reply: bytes) -> None:
        if not self._width(reply[0]):
            raise self._reset()

    def _width(self, steps: int) -> float | None:
        if steps and _REPORT_STEP * steps not in self.scale:
            raise self._noise(bytes([steps]))
        return float(_REPORT_STEP * steps) or None


class _SetpointSearch:
    """Finds the setpoint that gives a channel's present pulse, moving its servo by about 2 deg.

    The pulse creeps towards setpoint + offset. If it strays upwards the setpoint is too high, and
    if downwards too low, so each stray narrows the range. Once it is steady, what is left of the
    error can be read off.
    """

    def __init__(self, pulse: float, guess: float) -> None:
        self._origin = self._pulse = pulse
        self._low = pulse - _LARGEST_OFFSET
        self._high = pulse + _LARGEST_OFFSET + _REPORT_STEP
        self._changed_at = math.inf
        self._corrected = self.finished = False
        self.setpoint = float(round(guess)) if self._low <= guess <= self._high else pulse
        self.untried = True

    def observe(self, pulse: float, now: float) -> None:
        """Take the next report. The one that goes with a new try tells nothing of it yet."""
        before, self._pulse = self._pulse, pulse
        if self.untried or pulse != before:
            self._changed_at = now
        if self.untried:
            self.untried = False
        elif now - self._changed_at > _STEADY_TIME:
            self.finished = self._corrected or pulse == self._origin
            if not self.finished:
                self._corrected = True
                self._try(self.setpoint + self._origin - pulse)
        elif self._corrected or self._high - self._low <= _REPORT_STEP:
            return
        elif pulse > max(before, self._origin):
            self._high = self.setpoint
            self._try(self._high - _RETREAT * (self._high - self._low))
        elif pulse < min(before, self._origin):
            self._low = self.setpoint
            self._try(self._low + _RETREAT * (self._high - self._low))

    def _try(self, setpoint: float) -> None:
        self.setpoint, self.untried = float(round(PULSE_WIDTHS.clip(setpoint))), True


def _line_size(reply: bytearray) -> int:
    return reply.find(b"\r") + 1 or len(reply) + 1


def _group(setpoints: Mapping[int, float]) -> bytes:
    return b"".join(b"#%dP%d" % (channel, round(width)) for channel, width in setpoints.items())


def _creep(setpoints: Mapping[int, float]) -> bytes:
    """Give each channel a command of its own, since a group would arrive together."""
    return b"".join(b"#%dP%dS%d\r" % (*each, _CREEP_SPEED) for each in setpoints.items())
