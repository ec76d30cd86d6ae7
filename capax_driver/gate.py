"""The way to the serial thread for goals, grips and changes of the scene.

Each of the three is checked in its caller's thread, against what the other two have left: a goal
against the scene and the gap, a grip or a new scene against the goal that is running. So they pass
one at a time, and each waits until the serial thread has taken up the one before. Should one be
outdated all the same, the driver refuses it or brakes. A stop does not come this way.
"""

import threading
from collections.abc import Callable
from concurrent.futures import wait

from capax_driver.control.driver import State
from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.replies import Reply, refusal
from capax_driver.control.review import Review
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.errors import MoveError
from capax_driver.runner import Runner, clock, warn_of_unchecked
from capax_kinematics import CapaxError
from capax_kinematics.arrays import Array


class Gate:
    """Checks commands and posts them. Any thread may call its methods."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._driver = runner.driver
        self._turn = threading.RLock()  # a signal handler may give a command at any point
        self._taken_up: list[Reply] = []

    def follow(self, ticket: int, read: Callable[[Envelope], TrajectoryGoal]) -> Reply:
        """Have the arm follow the goal that `read` returns for the present envelope."""

        def check() -> TrajectoryGoal:
            mover = self._driver.mover
            goal = read(mover.envelope.prepare())
            is_at_rest = self._driver.state is State.ENABLED and not mover.joints_moving
            return goal.from_rest_at(mover.position) if is_at_rest else goal

        return self._pass(self._driver.follow, ticket, check)

    def grip(self, ticket: int, gap: float) -> Reply:
        """Move the fingers to `gap` metres apart."""
        return self._pass(
            self._driver.grip, ticket, lambda: self._driver.mover.review_grip(gap), gap
        )

    def jog(self, ticket: int, twist: Array, axes: str) -> Reply:
        """Move the tool at a twist. Jogging checks each of its own steps, and waits for no turn."""
        self._driver.envelope.prepare()
        return self._runner.post(self._driver.jog, ticket, twist, axes, clock())

    def edit_scene(self, edit: SceneEdit) -> Reply:
        """Change the scene. An edit that makes no sense raises a `CapaxError` at once."""

        def check() -> Review:
            mover = self._driver.mover
            if edit.verb == "attach" and mover.joints_moving:
                raise CapaxError(f'"{edit.name}" cannot be attached while the arm moves.')
            envelope = mover.envelope
            if edit.obstacles and not envelope.collisions:
                warn_of_unchecked()
            return mover.review_scene(edit.apply(envelope.scene, envelope.robot, mover.position))

        return self._pass(self._driver.change_scene, self._runner.draw_ticket(), check)

    def _pass(
        self,
        command: Callable[..., None],
        ticket: int,
        check: Callable[[], object],
        *arguments: object,
    ) -> Reply:
        """Post a command, with what `check` returns as its last argument."""
        with self._turn:
            wait(self._taken_up)
            try:
                checked = check()
            except MoveError as error:
                return refusal(error)
            reply = self._runner.post(command, ticket, *arguments, checked)
            self._taken_up = [self._runner.post(_acknowledge, ticket)]
            return reply


def _acknowledge(reply: Reply, _ticket: int) -> None:
    reply.set_result("")
