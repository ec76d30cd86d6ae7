"""The real driver and a mock board, joined in memory on a simulated clock."""

from collections import deque
from concurrent.futures import Future
from dataclasses import replace
from functools import cache

import numpy as np

from capax_driver.calibration.servos import Calibration
from capax_driver.control.driver import Driver
from capax_driver.control.goal import Point, TrajectoryGoal, points_of
from capax_driver.control.replies import refusal
from capax_driver.errors import MoveError
from capax_driver.mock import MemoryPort, mock_board
from capax_driver.protocols import CONTROLLERS, protocol_for
from capax_driver.runner import Loop, parking_goal
from capax_kinematics import Planner, Robot, Scene

load = cache(Robot.load)
ANSWERING = [name for name, protocol in CONTROLLERS.items() if protocol.answers]
NOTHING = Scene(floor=None)
REST_PULSES = {0: 1500, 1: 1444, 2: 2444, 3: 2444, 4: 1500, 5: 2500}  # of the CAPAX-5R


def brisk(name):
    """Return a built-in arm that is four times as quick, for the tests that run in real time."""
    robot = load(name)
    joints = [
        replace(j, max_velocity=4 * j.max_velocity, max_acceleration=16 * j.max_acceleration)
        for j in robot.joints
    ]
    return Robot(robot.geometry, joints, name=name, poses=robot.poses, gripper=robot.gripper)


def blind_planner(robot):
    return Planner(robot, NOTHING, collisions=False)


def plan_parking(envelope, position, period):
    planned = Future()
    try:
        planned.set_result(parking_goal(envelope, position, period))
    except MoveError as error:
        planned.set_exception(error)
    return planned


class Bench:
    """An arm that is connected and disabled, or with `at` enabled and standing there.

    The other keywords set the board's attributes, such as `latency`.
    """

    def __init__(
        self,
        controller="ssc32",
        baud=115200,
        robot="capax_5r",
        at=None,
        floor=0.0,
        obstacles=(),
        collisions=True,
        servos=None,
        **quirks,
    ):
        self.now = 0.0
        self.board = mock_board(controller, baud)
        self.board.commands = deque()
        for name, value in quirks.items():
            assert hasattr(self.board, name)
            setattr(self.board, name, value)
        self.port = MemoryPort(self.board, lambda: self.now)
        self.robot, self.scene, self.collisions = load(robot), Scene(obstacles, floor), collisions
        self.start_driver(servos or Calibration.nominal(load(robot), controller))
        if at is not None:
            self.finish(self.post("enable"))
            self.driver.mover.place(np.array(at), self.driver.mover.gap)  # quicker than going
            self.finish(self.follow((self.period, at)))
            self.board.commands.clear()

    def start_driver(self, calibration):
        protocol, self.calibration = protocol_for(self.board.name), calibration
        baud = self.board.baud
        self.driver = Driver(
            self.robot, calibration, protocol, baud, plan_parking, self.scene, self.collisions
        )
        self.robot = self.driver.robot
        self.loop = Loop(self.driver, self.port)

    def restart_driver(self, calibration=None):
        """Put a new driver on a board that keeps its pulses."""
        self.loop.close()
        self.start_driver(calibration or self.calibration)

    @property
    def period(self):
        return self.driver.link.period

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

    def ticket(self):
        return self.driver.stops.draw_ticket()

    def post(self, command, *arguments, ticket=None):
        reply, ticket = Future(), self.ticket() if ticket is None else ticket
        self.driver.note_time(self.now)
        self.driver.obey(getattr(self.driver, command), reply, ticket, *arguments)
        return reply

    def grip(self, gap, ticket=None):
        try:
            return self.post("grip", gap, self.driver.mover.review_grip(gap), ticket=ticket)
        except MoveError as error:
            return refusal(error)

    def change_scene(self, scene):
        return self.post("change_scene", self.driver.mover.review_scene(scene))

    def add(self, obstacle):
        return self.change_scene(self.driver.envelope.scene.with_obstacle(obstacle))

    def goal(self, *points, names=None, **options):
        """Each point is (time, positions[, velocities[, accelerations]])."""
        names = self.robot.joint_names if names is None else names
        points = [Point(*point) for point in points]
        return TrajectoryGoal.read(self.driver.envelope, names, points, **options)

    def follow(self, *points, ticket=None, **options):
        return self.post("follow", self.goal(*points, **options), ticket=ticket)

    def move(self, q, speed=0.0):
        """Send the even motion to `q`, whatever is in its way."""
        path = blind_planner(self.robot).plan(self.driver.mover.position, q, speed=speed)
        return self.follow(*points_of(path))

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
