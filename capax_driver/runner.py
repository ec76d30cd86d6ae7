"""Run a `Driver` on a port. One thread owns both, and other threads only post commands to it."""

import contextlib
import logging
import math
import os
import queue
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import NamedTuple

from capax_driver.calibration.file import read_calibration
from capax_driver.control.driver import SETTLING_TIME, Driver, State
from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.replies import Ending, Reply
from capax_driver.errors import MoveError
from capax_driver.protocols import protocol_for
from capax_driver.serial_line.port import Port, PortError, SerialPort
from capax_kinematics import CapaxError, Planner, Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.planning import PlanningError

_REOPEN_PAUSE = 0.5
_LONGEST_BATCH = 0.005  # seconds of commands before a tick, so that a flood starves no frame


def clock() -> float:
    """Return the driver's time in seconds. On Linux it runs on while the computer sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    return time.monotonic()


def take_priority() -> None:
    """Run this thread ahead of ordinary programs, where Linux lets this user do that."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))


def warn_of_unchecked() -> None:
    """Say that obstacles have been given to a driver which will not look at them."""
    logging.getLogger(__name__).warning(tr("With collisions off, the obstacles are not checked."))


def planner_for(envelope: Envelope, period: float) -> Planner:
    """Return a planner whose paths keep within an envelope, on a link of this period."""
    return Planner(
        envelope.robot,
        envelope.scene,
        gap=envelope.gaps,
        collisions=envelope.collisions,
        period=period,
    )


def parking_goal(envelope: Envelope, position: Array, period: float = 0.0) -> TrajectoryGoal:
    """Plan the way to rest. Only the planner checks it for contact, as its floor may be lower."""
    try:
        path = planner_for(envelope, period).plan_to_rest(position)
    except PlanningError as error:
        raise MoveError(str(error), status=error.status) from None
    limits_only = Envelope(envelope.robot, Scene(floor=None), collisions=False)
    return replace(TrajectoryGoal.of(limits_only, path).from_rest_at(position), envelope=envelope)


class Loop:
    """Carries bytes between a driver and a port, and reopens the port when it fails."""

    def __init__(self, driver: Driver, port: Port) -> None:
        self.driver = driver
        self.port = port
        self._open_at: float | None = -math.inf

    def step(self, now: float) -> float:
        """Do what is due, and return the time of the next step."""
        self.driver.note_time(now)
        try:
            if self._open_at is not None and now >= self._open_at:
                self.port.open()
                self._open_at = None
                self.driver.connect(now)
            if self._open_at is None and (output := self.driver.tick(self.port.read(), now)):
                self.port.write(output)
        except PortError as error:
            self.driver.disconnect(str(error))
            self._open_at = now + _REOPEN_PAUSE
        return self.driver.next_tick(now) if self._open_at is None else self._open_at

    def close(self) -> None:
        """Freeze the servos where they are, and close the port."""
        is_open = self.driver.state is not State.DISCONNECTED
        if (halt_bytes := self.driver.shut_down()) and is_open:
            with contextlib.suppress(PortError):
                self.port.write(halt_bytes)
        self.port.close()


class _Posted(NamedTuple):
    command: Callable[..., None]
    reply: Reply
    ticket: int
    arguments: tuple[object, ...]


class _ParkingPlanner:
    """A thread that plans for the serial thread. Unlike a pool's, it still works at exit."""

    def __init__(self) -> None:
        self._requests: queue.SimpleQueue[
            tuple[Future[TrajectoryGoal], Envelope, Array, float] | None
        ]
        self._requests = queue.SimpleQueue()
        threading.Thread(target=self._run, name="capax parking", daemon=True).start()

    def plan(self, envelope: Envelope, position: Array, period: float) -> Future[TrajectoryGoal]:
        planned: Future[TrajectoryGoal] = Future()
        self._requests.put((planned, envelope, position, period))
        return planned

    def close(self) -> None:
        self._requests.put(None)

    def _run(self) -> None:
        for planned, envelope, position, period in iter(self._requests.get, None):
            try:
                planned.set_result(parking_goal(envelope, position, period))
            except MoveError as error:
                planned.set_exception(error)
            except Exception as error:  # noqa: BLE001 (the serial thread must not wait for ever)
                planned.set_exception(MoveError(str(error) or repr(error)))


class Runner:
    """The serial thread, from construction until `close`.

    `port` is a device, a pyserial URL, or "mock" for a mock board on a pseudo-terminal.
    """

    def __init__(
        self,
        robot: Robot,
        port: str,
        controller: str = "ssc32",
        baud: int = 0,
        calibration: str | os.PathLike[str] = "",
        scene: Scene | None = None,
        collisions: bool = True,
    ) -> None:
        self.is_mock = port == "mock"
        if not port:
            raise CapaxError('Name a port: a device such as /dev/ttyUSB0, or "mock".')
        if not calibration and not self.is_mock:
            raise CapaxError(
                f"Port {port} needs a calibration: the file that `capax calibrate` writes, or "
                "\"nominal\" if each joint's range is the controller's, on the channels in order."
            )
        if scene and scene.obstacles and not collisions:
            warn_of_unchecked()
        protocol = protocol_for(controller)
        line = SerialPort(port, baud or protocol.default_baud)
        servos = read_calibration(calibration or "nominal", robot, controller)
        settling = 0.0 if self.is_mock else SETTLING_TIME  # nobody need wait for a mock's servos
        with contextlib.ExitStack() as cleanup:
            parking = cleanup.enter_context(contextlib.closing(_ParkingPlanner()))
            self.driver = Driver(
                robot, servos, protocol, line.baud, parking.plan, scene, collisions, settling
            )
            if self.is_mock:
                from capax_driver.mock import MockServer, mock_board  # late, for start-up time

                mock = cleanup.enter_context(MockServer(mock_board(controller, line.baud)))
                line = SerialPort(mock.port, line.baud)
            self._cleanup = cleanup.pop_all()
        self._loop = Loop(self.driver, line)
        self._commands: deque[_Posted] = deque()
        self._stops: deque[_Posted] = deque()  # these go ahead of the commands
        self._doorbell: queue.SimpleQueue[None] = queue.SimpleQueue()  # unlike an Event, reentrant
        self._closed = self._ended = False
        self._thread = threading.Thread(target=self._run, name="capax serial", daemon=True)
        self._thread.start()

    def draw_ticket(self) -> int:
        """Return a ticket for something that is being asked for now. A later stop voids it."""
        return self.driver.stops.draw_ticket()

    def post(self, command: Callable[..., None], ticket: int, *arguments: object) -> Reply:
        """Have the serial thread carry out one of the driver's commands, and return its reply."""
        return self._put(self._commands, _Posted(command, Future(), ticket, arguments))

    def stop(self) -> Reply:
        """Brake and hold, ahead of whatever has been posted. The reply comes when all is still."""
        return self._put(self._stops, _Posted(self.driver.stop, Future(), self.draw_ticket(), ()))

    def brake(self) -> None:
        """Stop for a client that cannot wait for an answer. Its next goal may take over."""
        self._put(self._stops, _Posted(self.driver.brake, Future(), self.draw_ticket(), ()))

    def close(self) -> None:
        """Stop at once and close the port. Servos that are awake go on holding."""
        self._closed = True
        self._doorbell.put(None)
        self._thread.join()
        self._cleanup.close()

    def _put(self, line: deque[_Posted], posted: _Posted) -> Reply:
        line.append(posted)
        self._doorbell.put(None)
        if self._ended:
            self._refuse_the_rest()
        return posted.reply

    def _run(self) -> None:
        take_priority()
        try:
            while not self._closed:
                self._sleep_until(self._loop.step(clock()))
                self._obey()
        finally:
            self._ended = True
            self._refuse_the_rest()
            self._loop.close()

    def _sleep_until(self, deadline: float) -> None:
        with contextlib.suppress(queue.Empty):
            self._doorbell.get(timeout=0 if self._commands else max(deadline - clock(), 0))
            while True:
                self._doorbell.get_nowait()

    def _obey(self) -> None:
        end = clock() + _LONGEST_BATCH
        while line := self._stops or (self._commands if clock() < end else None):
            command, reply, ticket, arguments = line.popleft()
            self.driver.note_time(clock())
            self.driver.obey(command, reply, ticket, *arguments)

    def _refuse_the_rest(self) -> None:
        for line in (self._stops, self._commands):
            with contextlib.suppress(IndexError):
                while True:
                    Ending(
                        line.popleft().reply, MoveError(tr("The driver has shut down."))
                    ).deliver()
