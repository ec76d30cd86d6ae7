"""The only part of steering that can move an arm. Each command is a button or a menu entry."""

import time
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

from capax_driver import Arm
from capax_driver.arm import as_one_request
from capax_kinematics import CapaxError, Planner
from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.planning import Trajectory
from capax_tools.steering.preview import Preview, Problem

_SCENE_PERIOD = 0.1  # s between two requests for the driver's scene. It is sent only if it is new.
_LAST_ANSWER = 2.0  # s for which `close` waits for such a request


class Remote:
    """Watches an arm, and runs one command at a time on it without blocking the caller."""

    def __init__(self, arm: Arm) -> None:
        self.arm = arm
        #: What became of the last command, and whether that is a problem.
        self.report = "", False
        #: The path that `send` has the arm follow at present.
        self.path: Trajectory | None = None
        #: The goal of the last path that the arm followed to its end.
        self.reached: Array | None = None
        #: Why there is no planner.
        self.absence = ""
        self._planner: Planner | None = None
        self._worker, self._fetcher, self._fetched_at = Thread(), Thread(), 0.0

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

    def planner(self) -> Planner | None:
        """Return a planner for the driver's scene as it was last heard of. This never waits."""
        if not self._fetcher.is_alive() and time.monotonic() > self._fetched_at + _SCENE_PERIOD:
            self._fetcher = Thread(target=self._fetch_planner, daemon=True)
            self._fetcher.start()
        return self._planner

    def send(self, preview: Preview) -> None:
        """Begin to follow exactly this path, unless the arm or the scene has changed since."""
        arm, path, goal = self.arm, preview.path, preview.problem.goal
        assert path is not None

        def follow() -> None:
            self._planner = planner = arm._connection.planner()
            if not preview.problem.is_like(Problem(planner, arm.joints(), goal)):
                raise CapaxError(
                    tr("The arm or the scene had changed, so nothing was sent. Look again.")
                )
            self.path = path
            try:
                arm._follow(path)
            finally:
                self.path = None
            self.reached = goal

        self.start(follow, tr("Moving…"), tr("Arrived."))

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

        self._run(halt, tr("Stopped."))

    def close(self) -> None:
        """Stop a command of ours, and let go of the arm without moving it."""
        with suppress(CapaxError):
            if self.busy:
                self.stop()
            if self._fetcher.is_alive():
                self._fetcher.join(_LAST_ANSWER)
            self.arm.close(park=False)

    def _fetch_planner(self) -> None:
        try:
            self._planner = self.arm._connection.planner()
        except CapaxError as error:
            self._planner, self.absence = None, str(error)
        self._fetched_at = time.monotonic()

    def _run(self, command: Callable[[], None], done: str) -> None:
        try:
            command()
        except CapaxError as error:
            self.report = str(error), True
        else:
            self.report = done, False
