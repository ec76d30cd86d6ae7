"""Once a stop has been answered, nothing that was asked for before that may move the arm.

A request can take long to reach the serial thread: it is planned, sent over ROS and checked first.
So it draws a ticket at the moment when it is asked for, and the serial thread decides:

1. Tickets count up. A stop voids all that were drawn before its answer.
2. While a stop is under way no ticket is good, so nothing can take over from the braking.
3. What a stop cuts short is answered when the stop is. Its caller may then ask again at once.
"""

import itertools

from capax_driver.control.replies import Ending
from capax_driver.errors import MoveError


class Stops:
    """The tickets, and the stops that wait for the arm to be still."""

    def __init__(self) -> None:
        self._tickets = itertools.count()
        self._first_good = 0
        self._waiting: list[Ending] = []
        self._held_back: list[Ending] = []

    @property
    def under_way(self) -> bool:
        """Whether a stop has yet to be answered."""
        return bool(self._waiting)

    def draw_ticket(self) -> int:
        """Return the next ticket. Any thread may call this."""
        return next(self._tickets)

    def is_good(self, ticket: int) -> bool:
        """Tell whether a request with this ticket may move the arm."""
        return ticket >= self._first_good and not self._waiting

    def void_before(self, ticket: int) -> None:
        """Refuse from now on the requests whose tickets are older than this one."""
        self._first_good = max(self._first_good, ticket)

    def begin(self, ending: Ending) -> None:
        """Note a stop, which `finish` is to answer."""
        self._waiting.append(ending)

    def answer(self, ending: Ending) -> None:
        """Deliver another command's answer: now, or with the stop that is under way."""
        if self._waiting:
            self._held_back.append(ending)
        else:
            ending.deliver()

    def finish(self, error: MoveError | None = None) -> None:
        """Answer the stops: the arm is still, or else `error` says why that cannot be known."""
        if not self._waiting:
            return
        self.void_before(self.draw_ticket())
        stops = [Ending(each.reply, error or each.outcome) for each in self._waiting]
        endings, self._waiting, self._held_back = self._held_back + stops, [], []
        for ending in endings:
            ending.deliver()
