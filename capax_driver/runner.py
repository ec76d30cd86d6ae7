"""Run a `Driver` on a port. One thread owns both, and other threads only post commands to it."""

import contextlib
import math
import os
import queue
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future

from capax_driver.calibration.servos import Calibration
from capax_driver.control.driver import SETTLING_TIME, Driver, State
from capax_driver.control.mover import Reply
from capax_driver.errors import MoveError
from capax_driver.protocols import protocol_for
from capax_driver.serial_line.port import Port, PortError, SerialPort
from capax_kinematics import CapaxError, Robot

_REOPEN_PAUSE = 0.5


def take_priority() -> None:
    """Run this thread ahead of ordinary programs, where Linux lets this user do that."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))


class Loop:
    """Carries bytes between a driver and a port, and reopens the port when it fails."""

    def __init__(self, driver: Driver, port: Port) -> None:
        self.driver = driver
        self.port = port
        self._open_at: float | None = -math.inf

    def step(self, now: float) -> float:
        """Do what is due, and return the time of the next step."""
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
        if (last_words := self.driver.halt()) and is_open:
            with contextlib.suppress(PortError):
                self.port.write(last_words)
        self.port.close()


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
        floor: float = 0.0,
    ) -> None:
        mocked = port == "mock"
        if not port:
            raise CapaxError('Name a port: a device such as /dev/ttyUSB0, or "mock".')
        if not calibration and not mocked:
            raise CapaxError(
                f"Port {port} needs a calibration: the file that `capax calibrate` writes, or "
                '"nominal" if each joint\'s range is 500 to 2500 us, on the channels in order.'
            )
        protocol = protocol_for(controller)
        line = SerialPort(port, baud or protocol.default_baud)
        servos = Calibration.load(calibration or "nominal", robot, controller)
        settling_time = 0.0 if mocked else SETTLING_TIME  # nobody need wait for a mock's servos
        self.driver = Driver(robot, servos, protocol, line.baud, floor, settling_time)
        self._cleanup = contextlib.ExitStack()
        if mocked:
            from capax_driver.mock import MockServer, mock_board

            mock = self._cleanup.enter_context(MockServer(mock_board(controller, line.baud)))
            line = SerialPort(mock.port, line.baud)
        self._loop = Loop(self.driver, line)
        self._commands: queue.SimpleQueue[tuple[Callable[[Reply], None], Reply] | None]
        self._commands = queue.SimpleQueue()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="capax serial", daemon=True)
        self._thread.start()

    def post(self, command: Callable[..., None], *arguments: object) -> Reply:
        """Have the serial thread call `command(reply, *arguments)`, and return that reply."""
        reply: Reply = Future()
        self._commands.put((lambda reply: command(reply, *arguments), reply))
        if self._closed:
            self._refuse_the_rest()
        return reply

    def close(self) -> None:
        """Stop at once and close the port. Servos that are awake go on holding."""
        self._commands.put(None)
        self._thread.join()
        self._cleanup.close()

    def _run(self) -> None:
        take_priority()
        try:
            while self._obey_until(self._loop.step(time.monotonic())):
                pass
        finally:
            self._closed = True
            self._loop.close()
            self._refuse_the_rest()

    def _obey_until(self, deadline: float) -> bool:
        """Wait for commands, and carry out those that have come. Return False to end."""
        timeout = max(deadline - time.monotonic(), 0.0)
        with contextlib.suppress(queue.Empty):
            for _ in range(self._commands.qsize() or 1):
                if not (posted := self._commands.get(timeout=timeout)):
                    return False
                command, reply = posted
                try:
                    command(reply)
                except MoveError as refusal:
                    reply.set_exception(refusal)
        return True

    def _refuse_the_rest(self) -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                if posted := self._commands.get_nowait():
                    posted[1].set_exception(MoveError("The driver has shut down."))
