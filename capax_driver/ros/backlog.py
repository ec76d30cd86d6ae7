"""The ticket for a request that brings none of its own, as from MoveIt or `ros2 action`.

Such a request may have waited in DDS's queue while the executor read a large goal. If it drew its
ticket only when its turn came, it would slip past a stop that had been answered meanwhile. So it
gets the ticket that was drawn when the queues were last seen to be empty.
"""

import threading
from concurrent.futures import Future

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node

from capax_driver.control.replies import Ending, Reply
from capax_driver.runner import Runner

_QUIET_ROUNDS = 2  # a request that was queued before one round is served by the end of the next
_PATIENCE = 0.1  # s for which a stop's answer waits for an executor that is busy


class Backlog:
    """Watches the rounds of one node's executor, each of which serves whatever is ready once."""

    def __init__(self, node: Node, runner: Runner) -> None:
        self._runner = runner
        self._ticket = runner.draw_ticket()
        self._quiet_rounds = 0
        self._renewals: list[tuple[int, Reply]] = []
        self._seen = 0  # of the renewals, when the quiet rounds began
        self._round = node.create_guard_condition(self._count_round, ReentrantCallbackGroup())

    def ticket(self) -> int:
        """Return the ticket of the request that the executor is serving."""
        self._quiet_rounds = 0
        return self._ticket

    def ticket_of_latest(self) -> int:
        """Return the same for a topic that keeps one message, and so has no backlog to work off."""
        return self._ticket

    def renew(self) -> Reply:
        """After a stop, from any thread: let requests pass again once the queues are empty.

        The reply comes then, so that the stop's client may go on at once, or after `_PATIENCE`.
        """
        reply: Reply = Future()
        self._renewals.append((self._runner.draw_ticket(), reply))
        self._round.trigger()
        timer = threading.Timer(_PATIENCE, Ending(reply).deliver)
        timer.daemon = True
        timer.start()
        return reply

    def ring_again(self) -> None:
        """Ask for another round while a renewal waits. As `Replies.ring_again`, for any thread."""
        if self._renewals:
            self._round.trigger()

    def _count_round(self) -> None:
        if len(self._renewals) > self._seen:
            self._seen, self._quiet_rounds = len(self._renewals), 0
        else:
            self._quiet_rounds += 1
        if self._quiet_rounds > _QUIET_ROUNDS:
            for _ in range(self._seen):
                ticket, reply = self._renewals.pop(0)
                self._ticket = max(self._ticket, ticket)
                Ending(reply).deliver()
            self._seen = 0
        self.ring_again()
