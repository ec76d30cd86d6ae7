"""What `Arm` needs of a driver, and the driver that runs in the script's own process."""

import logging
from concurrent.futures import wait
from typing import Protocol

from capax_driver.control.driver import State
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.replies import Reply
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.errors import NOT_PARKED
from capax_driver.gate import Gate
from capax_driver.runner import Runner, clock, planner_for
from capax_driver.signals import ExitGuard
from capax_kinematics import Planner, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.planning import Trajectory

_EXIT_GUARD = ExitGuard()
_LOG = logging.getLogger(__name__)


class Connection(Protocol):
    """A driver, here or behind ROS. Commands wait for their end, and fail with a `MoveError`."""

    def state(self) -> Array:
        """Return the joint values and then, if there is a gripper, its gap. This never waits."""

    def draw_ticket(self) -> int:
        """Return the ticket for a command that is being asked for. Any later stop voids it."""

    def scene(self) -> Scene:
        """Return all that this client's moves must keep out of."""

    def planner(self) -> Planner:
        """Return a planner for that scene, the present gap and the link's period."""

    def edit_scene(self, edit: SceneEdit) -> None:
        """Change the scene, or raise a `CapaxError`."""

    def follow(self, ticket: int, path: Trajectory) -> None:
        """Follow a path that starts where the arm is."""

    def grip(self, ticket: int, gap: float) -> None:
        """Move the fingers."""

    def set_enabled(self, ticket: int, enabled: bool) -> None:
        """Energise, or park and release."""

    def stop(self) -> None:
        """Brake and hold."""

    def close(self, park: bool) -> None:
        """Let go of the driver. Only one that this process started is parked."""


class DirectConnection:
    """A `Connection` straight to the port. If the script ends without closing it, the arm parks."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._driver = runner.driver
        self._gate = Gate(runner)
        self._is_closed = False
        _EXIT_GUARD.add(self._close_at_exit)

    def state(self) -> Array:
        """Return the driver's joint state."""
        return self._driver.position.joint_state(clock())[0]

    def draw_ticket(self) -> int:
        """Return the serial thread's next ticket."""
        return self._runner.draw_ticket()

    def scene(self) -> Scene:
        """Return the driver's scene."""
        return self._driver.envelope.scene

    def planner(self) -> Planner:
        """Return a planner for the driver's envelope."""
        return planner_for(self._driver.envelope, self._driver.link.period)

    def edit_scene(self, edit: SceneEdit) -> None:
        """Change the driver's scene."""
        _wait(self._gate.edit_scene(edit))

    def follow(self, ticket: int, path: Trajectory) -> None:
        """Check a path in this thread, and have the serial thread follow it."""
        _wait(self._gate.follow(ticket, lambda envelope: TrajectoryGoal.of(envelope, path)))

    def grip(self, ticket: int, gap: float) -> None:
        """Move the fingers."""
        _wait(self._gate.grip(ticket, gap))

    def set_enabled(self, ticket: int, enabled: bool) -> None:
        """Energise, or park and release."""
        _wait(self._runner.post(self._driver.enable if enabled else self._driver.disable, ticket))

    def stop(self) -> None:
        """Brake and hold."""
        _wait(self._runner.stop())

    def close(self, park: bool) -> None:
        """Park if asked, and close the port. A Ctrl-C meanwhile stops the arm at once."""
        is_settled = not park or self._is_closed
        self._is_closed = True
        try:
            if not is_settled:
                self.set_enabled(self.draw_ticket(), False)
                is_settled = not self._driver.fault  # after one, the arm is left as it is
        finally:
            self._runner.close()
            _EXIT_GUARD.remove(self._close_at_exit)
            if not is_settled:
                _LOG.warning(NOT_PARKED)

    def _close_at_exit(self) -> None:
        park = not self._runner.is_mock
        if park and self._driver.state is State.ENABLED:
            _LOG.warning(
                "The script has ended with the arm connected, so the arm parks. Press Ctrl-C to "
                "stop it at once. To leave it holding, end with arm.close(park=False)."
            )
        self.close(park)


def _wait(reply: Reply) -> None:
    """Wait in short spells, because on Windows a Ctrl-C does not end a long one."""
    while not wait([reply], timeout=0.1).done:
        pass
    reply.result()
