"""The real driver and a mock board, joined in memory on a simulated clock."""

from collections import deque
from concurrent.futures import Future
from functools import cache

import numpy as np

from capax_driver.calibration.servos import Calibration
from capax_driver.control.driver import Driver
from capax_driver.control.goal import Goal, Point, points_of
from capax_driver.errors import MoveError
from capax_driver.mock import MemoryPort, mock_board
from capax_driver.protocols import protocol_for
from capax_driver.runner import Loop
from capax_kinematics import Robot
from capax_kinematics.planning import plan_joints

load = cache(Robot.load)


class Bench:
    """An arm that is connected and disabled, or with `at` enabled and standing there."""

    def __init__(
        self, controller="ssc32", baud=115200, robot="capax_5r", at=None, floor=0.0, servos=None
    ):
        self.now = 0.0
        self.board = mock_board(controller, baud)
        self.board.commands = deque()
        self.port = MemoryPort(self.board, lambda: self.now)
        self.calibration = servos or Calibration.nominal(load(robot), controller)
        self.driver = Driver(load(robot), self.calibration, protocol_for(controller), baud, floor)
        self.robot, self.period = self.driver.robot, self.driver.link.period
        self.loop = Loop(self.driver, self.port)
        if at is not None:
            self.finish(self.post("enable"))
            self.driver.mover.place(np.array(at), self.driver.mover.gap)  # quicker than going
            self.finish(self.follow((self.period, at)))
            self.board.commands.clear()

    def step(self, until=np.inf):
        self.now = min(self.loop.step(self.now), until)
        self.board.advance(self.now)

    def run(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self.step(end)

    def wait(self, condition, seconds=60):
        end = self.now + seconds
        while not condition():
            assert self.now < end, self.driver.summary
            self.step()

    def finish(self, reply):
        self.wait(reply.done)
        return reply.result()

    def post(self, command, *arguments):
        reply = Future()
        try:
            getattr(self.driver, command)(reply, *arguments)
        except MoveError as error:
            reply.set_exception(error)
        return reply

    def follow(self, *points, names=None, **options):
        """Start a goal. Each point is (time, positions[, velocities[, accelerations]])."""
        names = self.robot.joint_names if names is None else names
        points = [Point(*point) for point in points]
        return self.post("follow", Goal.read(self.driver.envelope, names, points, **options))

    def move(self, q, speed=0.0):
        return self.follow(
            *points_of(plan_joints(self.robot, self.driver.mover.position, q, speed))
        )

    def jog(self, twist, seconds, axes="base"):
        for _ in range(round(seconds / 0.05)):
            self.post("jog", np.array(twist, float), axes, self.now)
            self.run(0.05)

    @property
    def q(self):
        """The joint values that the board's pulses stand for."""
        return self._values(self.board.pulses)

    def stream(self):
        """Return the arrival times and the joint values of the frames that the board decoded."""
        frames = self.board.commands
        return np.array([f.time for f in frames]), np.array(
            [self._values(f.targets) for f in frames]
        )

    def _values(self, pulses):
        return np.array([servo.value(pulses[servo.channel]) for servo in self.calibration.joints])
