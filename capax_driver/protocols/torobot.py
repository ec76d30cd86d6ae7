"""The Torobot family of 16, 24 and 32-channel boards: text commands, which only some answer.

A board that answers the greeting is watched from then on: it is greeted again with each move.
What else it says, such as "#CC" when a move ends, is skipped, since it may or may not come.
No board reports its pulses, and no command is known that stops them.
"""

import re
from collections.abc import Mapping

from capax_driver.protocols.base import Protocol, Query
from capax_driver.protocols.events import Event, Identified

_VERIFY = b"#Veri+202601010000\r\n"  # the board wants a date, and ignores it
_VERIFIED = re.compile(rb"#Veri\+[^#]*?OK")
_GREETING_TIMEOUT = 0.4  # both lines at 9600 baud, and a round trip of 0.3 s
_LONGEST_REPLY = 32


class Torobot(Protocol):
    """The host's side of the Torobot protocol."""

    name = "torobot"
    channels = range(1, 33)
    baud_rates = (9600, 115200)
    shortest_move = 0.1
    longest_move = 9.999
    releases = False
    answers = False
    silence_advice = "It has answered before, so it may have reset. Check its power and its cable."

    def __init__(self) -> None:
        super().__init__()
        self._text = b""

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Keep `data` apart, since the board says much that no query asked for."""
        if data:
            self._text = self._text[-_LONGEST_REPLY:] + data
        return super().receive(b"", now)

    def halt(self) -> bytes:
        """Hold every servo where its pulse is now."""
        return b"#STOP\r\n"

    def _check(self) -> bytes:
        """Greet the board again, if it is one that answers."""
        if not self.answers:
            return b""
        self._queries.append(Query(len(_VERIFY), lambda _: None))
        return _VERIFY

    def _greet(self) -> bytes:
        self._text = b""
        self._queries.append(Query(len(_VERIFY), lambda reply: Identified(_version(reply))))
        return b"\r\n" + _VERIFY  # first end whatever another program has left in its buffer

    def _read_setpoints(self, channels: list[int]) -> bytes:
        del channels
        self._queries.append(Query(0, lambda _: self._report({})))
        return b""

    def _wake(self, setpoints: Mapping[int, float]) -> bytes:
        return self._move(setpoints, round(1000 * self.shortest_move))

    def _move(self, setpoints: Mapping[int, float], milliseconds: int) -> bytes:
        group = (b"#%dP%d" % (channel, round(width)) for channel, width in setpoints.items())
        return b"".join(group) + b"T%d\r\n" % milliseconds

    def _release(self, channels: list[int]) -> bytes:
        del channels
        return b""

    def _read_replies(self) -> list[Event]:
        events = []
        while self._queries and (reply := self._reply_to(self._queries[0])) is not None:
            if event := self._queries.popleft().interpret(reply):
                events.append(event)
        return events

    def _reply_to(self, query: Query) -> bytes | None:
        """Return the reply if it has come, or no bytes if none is to be expected."""
        if not query.size:
            return b""
        if found := _VERIFIED.search(self._text):
            self.answers, self._text = True, self._text[found.end() :]
            return found[0]
        waited = 0.0 if query.asked_at is None else self._now - query.asked_at
        return b"" if waited > _GREETING_TIMEOUT and not self.answers else None


def _version(reply: bytes) -> str:
    return f"Torobot ({reply.decode('ascii', 'replace')})" if reply else ""
