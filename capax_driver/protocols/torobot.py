"""The Torobot family of 16, 24 and 32-channel boards: text commands, and no dependable reply.

Some of these boards say "OK" and some say nothing, so whatever they send is ignored. No command
is known that stops the pulses.
"""

from collections.abc import Mapping

from capax_driver.protocols.base import Protocol, Question
from capax_driver.protocols.events import Event, Identified, Pulses


class Torobot(Protocol):
    """The host's side of the Torobot protocol. Questions answer themselves at once."""

    name = "torobot"
    channels = range(1, 33)
    baud_rates = (9600, 115200)
    shortest_move = 0.1
    longest_move = 9.999
    answers = False
    releases = False

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Ignore `data`, and return the answers that need no board."""
        del data
        return super().receive(b"", now)

    def halt(self) -> bytes:
        """Hold every servo where its pulse is now."""
        return b"#STOP\r\n"

    def _check(self) -> bytes:
        """Return no bytes: there is nothing to ask this board."""
        return b""

    def _greet(self) -> bytes:
        self._questions.append(Question(0, lambda _: Identified("")))
        return b"\r\n"  # ends whatever another program has left in the board's buffer

    def _read_pulses(self, channels: list[int]) -> bytes:
        del channels
        self._questions.append(Question(0, lambda _: Pulses({})))
        return b""

    def _wake(self, pulses: Mapping[int, float]) -> bytes:
        return self._move(pulses, round(1000 * self.shortest_move))

    def _move(self, pulses: Mapping[int, float], milliseconds: int) -> bytes:
        group = (b"#%dP%d" % (channel, round(width)) for channel, width in pulses.items())
        return b"".join(group) + b"T%d\r\n" % milliseconds

    def _release(self, channels: list[int]) -> bytes:
        del channels
        return b""
