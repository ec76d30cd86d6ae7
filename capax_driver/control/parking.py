"""The way back to the rest pose."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TypeAlias

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.mover import Mover
from capax_driver.serial_line.link import Link
from capax_kinematics.arrays import Array

PlanParking: TypeAlias = Callable[[Envelope, Array], Future[TrajectoryGoal]]
"""Has another thread plan the way to rest from these joint values, or fail with a `MoveError`."""


def go_to_rest(mover: Mover, link: Link, plan: PlanParking, settling_time: float) -> Iterator[None]:
    """Take a braking arm to rest, and give its servos time to get there. This is a procedure."""
    while mover.moving:
        yield
    planned = plan(mover.envelope, mover.position)
    while not planned.done():
        yield
    mover.follow(Future(), planned.result())
    while mover.moving:
        yield
    yield from link.pause_until_landed()
    yield from link.pause(settling_time)
