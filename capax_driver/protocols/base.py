"""The host's side of a conversation with a servo controller, without I/O.

The rules, for every controller:

1. Methods return the bytes to write. `receive` takes the bytes read and the time, and is
   called regularly even when nothing came, because that is how silence is noticed.
2. A conversation starts with `greet`, `boot_delay` after the port opened.
3. A channel can `move` once it is awake: after `wake`, or once `take_over` has found it so.
4. Each move and each heartbeat asks the board whether it has restarted. A host that sends no move
   while `waiting` cannot outrun the line, and stops streaming when the board goes quiet.
5. A `Fault` ends the conversation: no channel counts as awake any more.
6. If the servos have sensors, any reply may also give a `Measured`.

A setpoint is where a servo is told to be, on the protocol's `scale`. Times are seconds.
"""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

from capax_driver.protocols.events import Cause, Event, Fault, Setpoints
from capax_driver.protocols.scale import PULSE_WIDTHS, Scale
from capax_kinematics.errors import CapaxError

REPLY_TIMEOUT = 1.0
_REPORT_DELAY = 0.05  # a board may report a woken channel as limp until its next servo frame


class BreakdownError(Exception):
    """Raised while reading a reply. `receive` turns it into a `Fault`."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.fault = Fault(cause, message)


@dataclass
class Query:
    """A reply that the board owes. Its `size` may depend on the bytes that have come so far."""

    size: int | Callable[[bytearray], int]
    interpret: Callable[[bytes], Event | None]
    asked_at: float | None = None


class Protocol(ABC):
    """One conversation with one controller. A subclass's file has the name of its controller."""

    name: ClassVar[str]
    channels: ClassVar[range]
    baud_rates: ClassVar[tuple[int, ...]]
    """The usual rates, the default first."""
    scale: ClassVar[Scale] = PULSE_WIDTHS
    resolution: ClassVar[float] = 1.0
    """The step to which setpoints are rounded."""
    report_step: ClassVar[float] = 1.0
    """The step in which the board reports them."""
    boot_delay: ClassVar[float] = 0.0
    """How long the board is deaf after its port opens."""
    greeting_pause: ClassVar[float] = 0.5
    """How long the line is left quiet after a greeting that got no answer."""
    shortest_move: ClassVar[float] = 0.02
    longest_move: ClassVar[float] = 65.535
    interpolates: ClassVar[bool] = True
    """Whether a move is spread over its duration. If not, the setpoints step to their targets."""
    acknowledges: ClassVar[bool] = False
    """Whether a move has a reply of its own. If not, a query goes before it."""
    releases: ClassVar[bool] = True
    """Whether the board can let its servos go limp."""
    upset_by_noise: ClassVar[bool] = False
    """Whether other controllers' greetings make the board drop its servos."""
    silence_advice: ClassVar[str] = "Check its power, its type and the baud rate."
    answers: bool = True
    """Whether the board is known to reply. If it does not, no fault can be noticed."""

    def __init__(self) -> None:
        self.reported: dict[int, float] = {}
        """The setpoints of the awake channels among those that were last read."""
        self._now = 0.0
        self._buffer = bytearray()
        self._queries: deque[Query] = deque()
        self._woken_at: dict[int, float] = {}  # infinity, until the command has been written
        self._move_unconfirmed = False

    @property
    def default_baud(self) -> int:
        """The board's rate as it leaves the factory."""
        return self.baud_rates[0]

    @property
    def waiting(self) -> bool:
        """Whether the board owes a reply."""
        return bool(self._queries)

    @property
    def replies_owed(self) -> int:
        """How many replies the board owes."""
        return len(self._queries)

    def greet(self) -> bytes:
        """Start afresh and ask who is there, moving nothing. The answer is `Identified`."""
        self.forget()
        return self._greet()

    def forget(self) -> None:
        """End the conversation, as a fault does."""
        self._buffer.clear()
        self._queries.clear()
        self._woken_at.clear()

    def read_setpoints(self, channels: Iterable[int]) -> bytes:
        """Ask where the board is driving `channels`. The answer is `Setpoints`."""
        return self._read_setpoints(self._checked_channels(channels))

    def take_over(self, channels: Iterable[int]) -> Iterator[bytes]:
        """Find the setpoints that hold the awake servos where they are, and leave them `reported`.

        Write each request, and take the next only when the board is no longer `waiting`.
        """
        yield self.read_setpoints(channels)

    def wake(self, setpoints: Mapping[int, float]) -> bytes:
        """Start to drive limp channels. Their servos go there at full speed."""
        self._check_setpoints(setpoints)
        for channel in setpoints:
            self._woken_at.setdefault(channel, math.inf)
        return self._wake(setpoints)

    def move(self, setpoints: Mapping[int, float], duration: float, *, ask: bool = True) -> bytes:
        """Move channels together over `duration`, kept within what the board accepts.

        Without `ask` no query goes before it. That is for the later steps of one frame.
        """
        self._check_setpoints(setpoints)
        if limp := sorted(setpoints.keys() - self._woken_at.keys()):
            raise CapaxError(f"Channel {limp[0]} is limp: wake it before moving it.")
        duration = min(max(self.shortest_move, duration), self.longest_move)
        self._move_unconfirmed = not self.acknowledges
        query = self._check() if ask and not self.acknowledges else b""
        return query + self._move(setpoints, round(1000 * duration))

    def release(self, channels: Iterable[int]) -> bytes:
        """Let the servos on `channels` go limp."""
        released = self._checked_channels(channels)
        for channel in released:
            self._woken_at.pop(channel, None)
        return self._release(released)

    def heartbeat(self) -> bytes:
        """Ask whether all is well.

        Send a few a second while not moving. Send one too when a reply is overdue: a board that
        missed a query while it restarted answers the next one, which tells a reset from silence.
        """
        if not self._queries:
            return self._check()
        if self._buffer:
            return b""  # another reply would pass for the rest of this one
        asked_at = self._queries[-1].asked_at
        request = self._check()
        self._queries[-1].asked_at = asked_at  # asking again does not extend the deadline
        return request

    def move_size(self, channels: Iterable[int]) -> int:
        """Return the most bytes that a streamed move of `channels` takes, 10 bits each."""
        setpoints = dict.fromkeys(channels, self.scale.highest)
        rehearsal = type(self)()
        rehearsal._woken_at = dict.fromkeys(setpoints, -math.inf)
        return len(rehearsal.move(setpoints, 0.999))

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Return what `data` means. A `Fault` comes alone, as it puts the rest in doubt."""
        self._now = now
        self._buffer += data
        self._woken_at = {channel: min(time, now) for channel, time in self._woken_at.items()}
        try:
            events = self._read_replies()
            self._check_deadline()
        except BreakdownError as breakdown:
            self.forget()
            return [breakdown.fault]
        self._move_unconfirmed &= self.waiting
        return events

    @abstractmethod
    def halt(self) -> bytes:
        """Hold every servo where it is being driven now."""

    @abstractmethod
    def _check(self) -> bytes:
        """Return a query whose answer shows whether the board has reset."""

    @abstractmethod
    def _greet(self) -> bytes: ...

    @abstractmethod
    def _read_setpoints(self, channels: list[int]) -> bytes:
        """Return a query whose reply is interpreted by `_report`."""

    @abstractmethod
    def _wake(self, setpoints: Mapping[int, float]) -> bytes: ...

    @abstractmethod
    def _move(self, setpoints: Mapping[int, float], milliseconds: int) -> bytes: ...

    @abstractmethod
    def _release(self, channels: list[int]) -> bytes: ...

    def _read_replies(self) -> list[Event]:
        """Cut the buffer into the replies owed."""
        events = []
        while self._queries:
            size = self._queries[0].size
            if callable(size):
                size = size(self._buffer)
            if len(self._buffer) < size:
                break
            if event := self._queries.popleft().interpret(self._take(size)):
                events.append(event)
        if self._buffer and not self._queries:
            raise self._noise(self._buffer)
        return events

    def _take(self, size: int) -> bytes:
        taken = bytes(self._buffer[:size])
        del self._buffer[:size]
        return taken

    def _check_deadline(self) -> None:
        for query in self._queries:
            if query.asked_at is None:
                query.asked_at = self._now
            elif self._now - query.asked_at > REPLY_TIMEOUT:
                if self._buffer:
                    raise BreakdownError(
                        "half_reply",
                        f"The {self.name} controller sent half a reply ({_show(self._buffer)}). "
                        "Check its cable and its power.",
                    )
                raise BreakdownError(
                    "silence",
                    f"The {self.name} controller is silent: no answer in {REPLY_TIMEOUT:g} s. "
                    + self.silence_advice,
                )

    def _settled_channels(self) -> list[int]:
        """Return the channels that must report a setpoint by now, the earliest woken first."""
        return [
            channel
            for channel, woken_at in self._woken_at.items()
            if self._now - woken_at >= _REPORT_DELAY
        ]

    def _report(self, setpoints: Mapping[int, float | None]) -> Setpoints:
        """Note which of the channels that were read are awake. None stands for a limp one."""
        self.reported = {ch: value for ch, value in setpoints.items() if value is not None}
        for channel in self.reported:
            self._woken_at.setdefault(channel, -math.inf)
        return Setpoints(dict(self.reported))

    def _noise(self, data: bytes | bytearray) -> BreakdownError:
        return BreakdownError(
            "noise",
            f"Noise on the line: the {self.name} controller's reply makes no sense "
            f"({_show(data)}). Check its type, the baud rate and the cable.",
        )

    def _reset(self) -> BreakdownError:
        servos = "are limp"
        if self._move_unconfirmed:
            servos = "went limp, though a move that was on its way may have woken them again"
        return BreakdownError(
            "reset",
            f"The {self.name} controller has reset and the servos {servos}. The usual cause is "
            "a brown-out: give the servos a stronger supply, separate from the board's.",
        )

    def _checked_channels(self, channels: Iterable[int]) -> list[int]:
        listed = list(channels)
        for channel in listed:
            if channel not in self.channels:
                raise CapaxError(
                    f"The {self.name} controller has no channel {channel}: "
                    f"its channels are {self.channels[0]} to {self.channels[-1]}."
                )
        return listed

    def _check_setpoints(self, setpoints: Mapping[int, float]) -> None:
        for channel in self._checked_channels(setpoints):
            if setpoints[channel] not in self.scale:
                raise CapaxError(
                    f"Channel {channel} cannot take {self.scale.describe(setpoints[channel])}: "
                    f"{self.scale}."
                )


def _show(data: bytes | bytearray) -> str:
    return data[:12].hex(" ") + (" ..." if len(data) > 12 else "")
