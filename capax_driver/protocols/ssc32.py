"""Lynxmotion SSC-32 and SSC-32U: text commands that end in a carriage return.

The board does not announce a reset, but it forgets its pulses. So each move is preceded by a
query of one awake channel, whose answer turns to zero. Queries answer in steps of 10 us.
A look-alike that ignores that query is driven too, but shows neither its pulses nor a reset.
"""

from collections.abc import Mapping

from capax_driver.protocols.base import LONGEST_PULSE, SHORTEST_PULSE, Protocol, Question
from capax_driver.protocols.events import Identified, Pulses

_CANCEL = b"\x1b\r"  # drops half a command, which a bare carriage return would carry out
_STATUSES = (b".", b"+")  # done, moving; neither byte can be a pulse


class Ssc32(Protocol):
    """The host's side of the SSC-32 protocol."""

    name = "ssc32"
    channels = range(32)
    baud_rates = (9600, 115200, 38400)
    silence_advice = "Check its power, its type and the baud rate. It must answer VER and Q."

    def __init__(self) -> None:
        super().__init__()
        self._reports_pulses: bool | None = None  # once it has, a missing report is a fault

    def halt(self) -> bytes:
        """Hold every servo where its pulse is now."""
        return b"".join(b"STOP%d\r" % channel for channel in self._woken_at)

    def _check(self) -> bytes:
        """Query an awake channel or, if there is none, whether the board is moving."""
        if self._reports_pulses is not False and (settled := self._settled_channels()):
            self._questions.append(Question(1, self._check_still_awake))
            return b"QP%d\r" % settled[0]
        self._questions.append(Question(1, self._check_status))
        return b"Q\r"

    def _greet(self) -> bytes:
        self._questions.append(Question(_line_size, self._version))
        return _CANCEL + b"VER\r"

    def _read_pulses(self, channels: list[int]) -> bytes:
        def size(reply: bytearray) -> int:
            skipped = not self._reports_pulses and reply[:1] in _STATUSES
            return 1 if skipped else len(channels) + 1

        def interpret(reply: bytes) -> Pulses:
            self._check_status(reply[-1:])  # a stray byte would push a pulse into this place
            widths = dict(zip(channels, map(self._width, reply[:-1]), strict=False))
            self._reports_pulses = len(widths) == len(channels)
            return self._report(widths)

        self._questions.append(Question(size, interpret))
        return b"".join(b"QP%d\r" % channel for channel in channels) + b"Q\r"

    def _wake(self, pulses: Mapping[int, float]) -> bytes:
        return _group(pulses) + b"\r"  # with a time, the original board would start from 500 us

    def _move(self, pulses: Mapping[int, float], milliseconds: int) -> bytes:
        return self._check() + _group(pulses) + b"T%d\r" % milliseconds

    def _release(self, channels: list[int]) -> bytes:
        return _group(dict.fromkeys(channels, 0)) + b"\r"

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

    def _width(self, tens: int) -> float:
        if tens and not SHORTEST_PULSE <= 10 * tens <= LONGEST_PULSE:
            raise self._noise(bytes([tens]))
        return 10.0 * tens


def _line_size(reply: bytearray) -> int:
    return reply.find(b"\r") + 1 or len(reply) + 1


def _group(pulses: Mapping[int, float]) -> bytes:
    return b"".join(b"#%dP%d" % (channel, round(width)) for channel, width in pulses.items())
