"""What capax's own clients ask the driver node before a move: a ticket, and what to plan for.

A stop voids the tickets drawn before it, so it also ends a move that is still being planned in
another process. The standard actions have no field for a ticket, so it travels in the goal's ID.
"""

import json
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from action_msgs.msg import GoalInfo

from capax_kinematics import Robot
from capax_kinematics.model.comparison import Fingerprint, difference
from capax_kinematics.planning import PlanningError

TICKETS = "capax_driver/_ticket"
"""A Trigger service, whose message is a `Ticket`."""

COLLISION_MARK = "Collision: "
"""Starts the `error_string` of a goal that failed for that reason, for which there is no code."""

_MARK = b"capax"  # then 6 bytes of ticket, and 5 random ones that keep the ID unique
_TICKET_BYTES = slice(len(_MARK), len(_MARK) + 6)


class Ticket(NamedTuple):
    """The driver's answer."""

    number: int
    arm: Fingerprint
    revision: int  #: of its scene
    collisions: bool  #: whether it checks the whole body
    gaps: Sequence[float]  #: the least and the most that the fingers may be apart
    period: float  #: of its link, in seconds a frame

    @classmethod
    def from_text(cls, text: str) -> "Ticket":
        """Read the service's message."""
        return cls(*json.loads(text))

    def as_text(self) -> str:
        """Write the service's message."""
        return json.dumps(self)

    def require_arm(self, robot: Robot) -> None:
        """Raise a `PlanningError` unless the driver's arm has the geometry of `robot`."""
        if problem := difference(robot, self.arm):
            raise PlanningError(
                f"The driver has another arm ({self.arm['name']}) than the one given here "
                f"({robot.name}): {problem}. Give both the same robot file.",
                "wrong_robot",
            )


def read_failure(error_string: str) -> tuple[str, str]:
    """Return the message and the status of a trajectory goal that has failed."""
    status = "collision" if error_string.startswith(COLLISION_MARK) else "driver_failed"
    return error_string.removeprefix(COLLISION_MARK) or "The driver gave up the move.", status


def goal_id_for(ticket: int) -> Any:
    """Return a new goal ID that carries a ticket's number."""
    goal_id = GoalInfo().goal_id
    goal_id.uuid = list(_MARK + ticket.to_bytes(6, "big") + os.urandom(5))
    return goal_id


def ticket_in(goal_id: Any) -> int | None:
    """Return the ticket's number in a goal ID, or None for another client's random one."""
    raw = bytes(goal_id.uuid)
    return int.from_bytes(raw[_TICKET_BYTES], "big") if raw.startswith(_MARK) else None
