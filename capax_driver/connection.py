"""What `Arm` needs of a driver, and the driver that runs in the script's own process."""

import time
from concurrent.futures import wait
from typing import Protocol

from capax_driver.control.driver import State
from capax_driver.control.goal import Goal, points_of
from capax_driver.control.mover import Reply
from capax_driver.runner import Runner
from capax_kinematics.arrays import Array
from capax_kinematics.planning import JointPath


class Connection(Protocol):
    """A driver, here or behind ROS. Commands wait for their end, and fail with a `MoveError`."""

    def state(self) -> Array:
        """Return the joint values and then, if there is a gripper, its gap. This never waits."""

    def follow(self, path: JointPath) -> None:
        """Follow a path that starts where the arm is."""

    def grip(self, gap: float) -> None:
        """Move the fingers."""

    def set_enabled(self, enabled: bool) -> None:
        """Energise, or park and release."""

    def stop(self) -> None:
        """Brake and hold."""

    def close(self, park: bool) -> None:
        """Let go of the driver. Only one that this process started is parked."""


class DirectConnection:
    """A `Connection` straight to the port."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._driver = runner.driver

    def state(self) -> Array:
        """Return the commanded values."""
        return self._driver.ramp.at(time.monotonic())[0].copy()

    def follow(self, path: JointPath) -> None:
        """Check a path in this thread, and have the serial thread follow it."""
        goal = Goal.read(self._driver.envelope, self._driver.robot.joint_names, points_of(path))
        _wait(self._runner.post(self._driver.follow, goal))

    def grip(self, gap: float) -> None:
        """Move the fingers."""
        _wait(self._runner.post(self._driver.grip, gap))

    def set_enabled(self, enabled: bool) -> None:
        """Energise, or park and release."""
        _wait(self._runner.post(self._driver.enable if enabled else self._driver.disable))

    def stop(self) -> None:
        """Brake and hold."""
        _wait(self._runner.post(self._driver.stop))

    def close(self, park: bool) -> None:
        """Park if asked, and close the port. A Ctrl-C meanwhile stops the arm at once."""
        try:
            if park and self._driver.state is not State.DISCONNECTED:
                self.set_enabled(False)
        finally:
            self._runner.close()


def _wait(reply: Reply) -> None:
    """Wait in short spells, because on Windows a Ctrl-C does not end a long one."""
    while not wait([reply], timeout=0.1).done:
        pass
    reply.result()
