"""The host's side of a conversation with a servo controller, without I/O.

The rules, for every controller:

1. Methods return the bytes to write. `receive` takes the bytes read and the time, and is
   called regularly even when nothing came, because that is how silence is noticed.
2. A conversation starts with `greet`, `boot_delay` after the port opened.
3. A channel can `move` once it is awake: after `wake`, or once reported in `Pulses`.
4. Each move and each heartbeat asks the board whether it has restarted. A host that sends no move
   while `waiting` cannot outrun the line, and stops streaming when the board goes quiet.
5. A `Fault` ends the conversation: no channel counts as awake any more.

Pulse widths are microseconds, and times are seconds.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar

from capax_driver.protocols.events import Cause, Event, Fault, Pulses
from capax_kinematics.errors import CapaxError

SHORTEST_PULSE = 500.0
LONGEST_PULSE = 2500.0
REPLY_TIMEOUT = 1.0
_SETTLING_TIME = 0.05  # a board may report a woken channel as limp until its next servo frame


class BreakdownError(Exception):
    """Raised while reading a reply. `receive` turns it into a `Fault`."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.fault = Fault(cause, message)


@dataclass
class Question:
    """A reply that the board owes. Its `size` may depend on the bytes that have come so far."""

    size: int | Callable[[bytearray], int]
    interpret: Callable[[bytes], Event | None]
    asked_at: float | None = None


class Protocol(ABC):
    """One conversation with one controller."""

    name: ClassVar[str]
    channels: ClassVar[range]
    baud_rates: ClassVar[tuple[int, ...]]
    """The usual rates, the default first."""
    resolution: ClassVar[float] = 1.0
    """The step to which commanded pulses are rounded."""
    boot_delay: ClassVar[float] = 0.0
    """How long the board is deaf after its port opens."""
    shortest_move: ClassVar[float] = 0.02
    longest_move: ClassVar[float] = 65.535
    interpolates: ClassVar[bool] = True
    """Whether a move is spread over its duration. If not, the pulses step to their targets."""
    answers: ClassVar[bool] = True
    """Whether the board replies. If not, it reports no pulses, and no fault can be noticed."""
    releases: ClassVar[bool] = True
    """Whether the board can stop its pulses."""
    silence_advice: ClassVar[str] = "Check its power, its type and the baud rate."

    def __init__(self) -> None:
        self._now = 0.0
        self._buffer = bytearray()
        self._questions: deque[Question] = deque()
        self._woken_at: dict[int, float] = {}

    @property
    def default_baud(self) -> int:
        """The board's rate as it leaves the factory."""
        return self.baud_rates[0]

    @property
    def waiting(self) -> bool:
        """Whether the board owes a reply."""
        return bool(self._questions)

    def greet(self) -> bytes:
        """Start afresh and ask who is there, moving nothing. The answer is `Identified`."""
        self._forget()
        return self._greet()

    def read_pulses(self, channels: Iterable[int]) -> bytes:
        """Ask what is being sent on `channels`. The answer is `Pulses`."""
        return self._read_pulses(self._checked_channels(channels))

    def wake(self, pulses: Mapping[int, float]) -> bytes:
        """Start the pulses of limp channels. Their servos go there at full speed."""
        self._check_pulses(pulses)
        for channel in pulses:
            self._woken_at.setdefault(channel, self._now)
        return self._wake(pulses)

    def move(self, pulses: Mapping[int, float], duration: float) -> bytes:
        """Move channels together over `duration`, kept within what the board accepts."""
        self._check_pulses(pulses)
        if limp := sorted(pulses.keys() - self._woken_at.keys()):
            raise CapaxError(f"Channel {limp[0]} is limp: wake it before moving it.")
        duration = min(max(self.shortest_move, duration), self.longest_move)
        return self._move(pulses, round(1000 * duration))

    def release(self, channels: Iterable[int]) -> bytes:
        """Stop the pulses on `channels`, so that their servos go limp."""
        released = self._checked_channels(channels)
        for channel in released:
            self._woken_at.pop(channel, None)
        return self._release(released)

    def heartbeat(self) -> bytes:
        """Ask whether all is well. Only bad news gives an event.

        Send a few a second while not moving, even when `waiting`: a board that missed a question
        while it restarted answers the next one, which tells a reset from silence.
        """
        if not self._questions:
            return self._check()
        if self._buffer:
            return b""  # another reply would pass for the rest of this one
        asked_at = self._questions[-1].asked_at
        request = self._check()
        self._questions[-1].asked_at = asked_at  # asking again does not extend the deadline
        return request

    def move_size(self, channels: Iterable[int]) -> int:
        """Return the most bytes that a streamed move of `channels` takes, 10 bits each."""
        pulses = dict.fromkeys(channels, LONGEST_PULSE)
        rehearsal = type(self)()
        rehearsal.wake(pulses)
        rehearsal._now = _SETTLING_TIME
        return len(rehearsal.move(pulses, 0.999))

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Return what `data` means. A `Fault` comes alone, as it puts the rest in doubt."""
        self._now = now
        self._buffer += data
        try:
            events = self._read_replies()
            self._check_deadline()
        except BreakdownError as breakdown:
            self._forget()
            return [breakdown.fault]
        return events

    @abstractmethod
    def halt(self) -> bytes:
        """Hold every servo where its pulse is now."""

    @abstractmethod
    def _check(self) -> bytes:
        """Ask a question whose answer shows whether the board has reset."""

    @abstractmethod
    def _greet(self) -> bytes: ...

    @abstractmethod
    def _read_pulses(self, channels: list[int]) -> bytes: ...

    @abstractmethod
    def _wake(self, pulses: Mapping[int, float]) -> bytes: ...

    @abstractmethod
    def _move(self, pulses: Mapping[int, float], milliseconds: int) -> bytes: ...

    @abstractmethod
    def _release(self, channels: list[int]) -> bytes: ...

    def _read_replies(self) -> list[Event]:
        """Cut the buffer into the replies owed."""
        events = []
        while self._questions:
            size = self._questions[0].size
            if callable(size):
                size = size(self._buffer)
            if len(self._buffer) < size:
                break
            if event := self._questions.popleft().interpret(self._take(size)):
                events.append(event)
        if self._buffer and not self._questions:
            raise self._noise(self._buffer)
        return events

    def _take(self, size: int) -> bytes:
        taken = bytes(self._buffer[:size])
        del self._buffer[:size]
        return taken

    def _check_deadline(self) -> None:
        for question in self._questions:
            if question.asked_at is None:
                question.asked_at = self._now
            elif self._now - question.asked_at > REPLY_TIMEOUT:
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
        """Return the channels that must report a pulse by now, the earliest woken first."""
        return [
            channel
            for channel, woken_at in self._woken_at.items()
            if self._now - woken_at >= _SETTLING_TIME
        ]

    def _report(self, widths: Mapping[int, float]) -> Pulses:
        """Note which of the channels that were read are awake."""
        for channel, width in widths.items():
            if width:
                self._woken_at.setdefault(channel, -_SETTLING_TIME)
        return Pulses({channel: width for channel, width in widths.items() if width})

    def _forget(self) -> None:
        self._buffer.clear()
        self._questions.clear()
        self._woken_at.clear()

    def _noise(self, data: bytes | bytearray) -> BreakdownError:
        return BreakdownError(
            "noise",
            f"Noise on the line: the {self.name} controller's reply makes no sense "
            f"({_show(data)}). Check its type, the baud rate and the cable.",
        )

    def _reset(self) -> BreakdownError:
        return BreakdownError(
            "reset",
            f"The {self.name} controller has reset and the servos are limp. The usual cause is "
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

    def _check_pulses(self, pulses: Mapping[int, float]) -> None:
        for channel in self._checked_channels(pulses):
            if not SHORTEST_PULSE - 1e-6 <= pulses[channel] <= LONGEST_PULSE + 1e-6:
                raise CapaxError(
                    f"Channel {channel} cannot take a pulse of {pulses[channel]:g} us: "
                    f"pulses run from {SHORTEST_PULSE:g} to {LONGEST_PULSE:g} us."
                )


def _show(data: bytes | bytearray) -> str:
    return data[:12].hex(" ") + (" ..." if len(data) > 12 else "")
