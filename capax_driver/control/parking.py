"""The way back to the rest pose."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TypeAlias

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.mover import Mover
from capax_driver.control.replies import Reply
from capax_driver.serial_line.link import Link
from capax_kinematics.arrays import Array

PlanParking: TypeAlias = Callable[[Envelope, Array, float], Future[TrajectoryGoal]]
"""Has another thread plan the way to rest, from these joint values and for this link period.

If there is none, the future fails with a `MoveError`.
"""


def go_to_rest(mover: Mover, link: Link, plan: PlanParking, settling_time: float) -> Iterator[None]:
    """Take a braking arm to rest, and give its servos time to get there. This is a procedure."""
    while mover.moving:
        yield
    goal = None
    while not (goal and goal.envelope.covers(mover.envelope)):  # the scene may change meanwhile
        planned = plan(mover.envelope, mover.position, link.period)
        while not planned.done():
            yield
        goal = planned.result()
    arrival: Reply = Future()
    mover.follow(arrival, goal)
    while not arrival.done():
        yield
    arrival.result()  # raises if a new obstacle has braked the arm
    yield from link.pause(settling_time)
