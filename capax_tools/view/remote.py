"""The only part of the view that can move an arm. Each command here is one button's."""

from collections.abc import Callable
from contextlib import suppress
from threading import Thread

from capax_driver import Arm
from capax_driver.arm import as_one_request
from capax_kinematics import CapaxError
from capax_kinematics.arrays import Array


class Remote:
    """Watches an arm, and runs one command at a time on it without blocking the caller."""

    def __init__(self, arm: Arm) -> None:
        self.arm = arm
        #: What became of the last command, and whether that is a problem.
        self.report = "", False
        self._worker = Thread()

    @property
    def busy(self) -> bool:
        """Whether a command is under way."""
        return self._worker.is_alive()

    def state(self) -> tuple[Array, float] | None:
        """Return the joint values and the gripper's gap, unless nothing has been heard lately."""
        try:
            return self.arm.joints(), self.arm.gap()
        except CapaxError:
            return None

    def start(self, command: Callable[[], None], doing: str, done: str) -> None:
        """Begin a command. While another runs it is dropped, so no move waits in a queue."""
        if not self.busy:
            self.report = doing, False
            request = as_one_request(self.arm, command)
            self._worker = Thread(target=self._run, args=(request, done), daemon=True)
            self._worker.start()

    def stop(self) -> None:
        """Brake and hold, whoever set the arm going. This returns when it has stopped."""
        worker = self._worker

        def halt() -> None:
            self.arm.stop()
            if worker.is_alive():  # so that its report does not replace ours
                worker.join()

        self._run(halt, "Stopped.")

    def close(self) -> None:
        """Stop a command of ours, and let go of the arm without moving it."""
        with suppress(CapaxError):
            if self.busy:
                self.stop()
            self.arm.close(park=False)

    def _run(self, command: Callable[[], None], done: str) -> None:
        try:
            command()
        except CapaxError as error:
            self.report = str(error), True
        else:
            self.report = done, False
