"""Thousands of random commands, faults and stalls, judged by what the board decodes."""

import contextlib
import math
from collections import Counter

import numpy as np
import pytest

from capax_driver.calibration.servos import Calibration, Servo
from capax_driver.control.driver import State
from capax_driver.errors import MoveError
from capax_driver.mock import FAULTS
from capax_driver.protocols import protocol_for
from support.bench import Bench, load

SEED = 1
COMMANDS = 500
ODDS = {
    "move": 14,
    "trajectory": 16,
    "jog": 10,
    "grip": 8,
    "cancel": 5,
    "stop": 5,
    "enable": 22,
    "disable": 1,
    "stall": 5,
    "fault": 6,
    "repair": 14,
}


def crooked_calibration(robot, controller, random):
    """Return servos on shuffled channels, some reversed, with a kink and narrow end stops."""
    nominal = Calibration.nominal(robot, controller).servos
    servos = []
    for servo, channel in zip(
        nominal, random.permutation([s.channel for s in nominal]), strict=True
    ):
        pulses = [600, int(random.integers(1300, 1700)), 2400][:: random.choice([1, -1])]
        points = tuple(zip(np.linspace(*servo.limits, 3).tolist(), pulses, strict=True))
        stops = (600, 2400) if servo.name == "joint_1" else (620, 2380)
        servos.append(Servo(servo.name, int(channel), points, stops))
    return Calibration(tuple(servos[:-1]), servos[-1])


class Ordeal(Bench):
    """A bench that checks every pulse, and knows how to ask for trouble."""

    def __init__(self, controller, baud, name, seed):
        self.random = np.random.default_rng(seed)
        robot = load(name)
        servos = crooked_calibration(robot, controller, self.random)
        super().__init__(controller, baud, name, servos=servos)
        self.protocol = protocol_for(controller)
        self.stops = {servo.channel: servo.stops for servo in servos.servos}
        self.speeds = {
            servo.channel: servo.steepest_slope * joint.max_velocity
            for servo, joint in zip(servos.servos, [*robot.joints, robot.gripper], strict=True)
        }
        self.replies, self.counts = [], Counter()
        self.last = {}  # by awake channel: the time and the width of its latest target
        self.permitted = False
        self.permitted_until = self.waking_until = -math.inf

    def post(self, command, *arguments):
        self.permitted |= command == "enable"
        self.replies.append(super().post(command, *arguments))
        return self.replies[-1]

    def step(self, until=math.inf):
        before, fault = self.driver.state, self.driver.fault
        transit = self.now + 2 * self.driver.link.transit
        self.permitted_until = transit if self.permitted else self.permitted_until
        super().step(until)
        if State.WAKING in (before, self.driver.state):
            self.waking_until = transit
        if self.driver.fault and not fault:
            self.permitted = False
            self.counts["faults"] += 1
        self.judge()

    def judge(self):
        while self.board.commands:
            command = self.board.commands.popleft()
            for channel, width in command.targets.items():
                if width:
                    self.judge_pulse(command.time, channel, width)
        self.last = {channel: self.last[channel] for channel in self.board.targets}

    def judge_pulse(self, time, channel, width):
        self.counts["pulses"] += 1
        assert self.stops[channel][0] <= width <= self.stops[channel][1]
        assert time <= self.permitted_until
        previous, self.last[channel] = self.last.get(channel), (time, width)
        waking = time <= self.waking_until
        if not self.protocol.answers and (waking or not previous):
            return  # this board tells neither its pulses nor its resets
        if not previous:
            assert waking
            return
        # Frames differ in length by a few bytes, and an SSC-32 reports in steps of 10 us.
        seconds = min(time - previous[0] + 100 / self.board.baud, self.period)
        rounding = 10.5 if waking else self.protocol.resolution
        assert abs(width - previous[1]) <= self.speeds[channel] * seconds + rounding + 1e-6

    def somewhere(self, spread):
        lower, upper = self.robot.limits.T
        q = self.driver.mover.position + self.random.normal(0, spread, len(lower)) * (upper - lower)
        return np.clip(q, lower, upper)

    def trajectory(self):
        random, n = self.random, len(self.robot.joints)
        orders, time, points = random.integers(3), 0.0, []
        for left in range(random.integers(1, 4))[::-1]:
            time += random.choice([0, 0.01, 0.3, 0.6, 1.0], p=[0.05, 0.05, 0.3, 0.3, 0.3])
            points.append((time, self.somewhere(0.04), *random.normal(0, 0.1 * left, (orders, n))))
        if random.random() < 0.15:
            points[0][1][random.integers(n)] = random.choice([math.nan, math.inf, 9.0, -1e300])
        self.follow(*points, delay=random.choice([0, 0, 0, 0.2, -0.4]))

    def do(self, command):
        random = self.random
        if command == "move":
            self.move(self.somewhere(0.3), speed=1)
        elif command == "trajectory":
            self.trajectory()
        elif command == "jog":
            self.jog(random.normal(0, random.choice([0.05, 1, 1e307]), 6), 0.15)
        elif command == "grip":
            self.post("grip", random.uniform(-0.01, 0.05))
        elif command == "cancel":
            self.post("cancel", next((r for r in self.replies[::-1] if not r.done()), None))
        elif command == "stall":
            self.now += random.exponential(0.1)
        elif command == "fault":
            self.port.inject(random.choice(FAULTS))
            self.judge()
            if random.random() < 0.3:  # leave the driver alone, for long enough to reconnect
                self.run(1.2)
                self.port.repair()
                self.run(1.2 + self.protocol.boot_delay)
        elif command == "repair":
            self.port.repair()
        else:
            self.post(command)


@pytest.mark.parametrize(
    ("controller", "baud", "robot"),
    [
        ("ssc32", 9600, "capax_5r"),
        ("ssc32", 115200, "scara_prr"),
        ("maestro", 115200, "capax_4r"),
        ("arduino", 115200, "cylindrical_rpp"),
        ("torobot", 9600, "fanuc_lr_mate_200i"),
    ],
)
def test_no_pulse_leaves_its_range_or_outruns_its_joint(controller, baud, robot):
    ordeal = Ordeal(controller, baud, robot, SEED)
    odds = np.array(list(ODDS.values())) / sum(ODDS.values())
    for command in ordeal.random.choice(list(ODDS), COMMANDS, p=odds):
        with contextlib.suppress(MoveError):
            ordeal.do(command)
        ordeal.run(ordeal.random.exponential(0.1 if ordeal.driver.state is State.ENABLED else 0.4))
    ordeal.port.repair()
    ordeal.wait(lambda: all(reply.done() for reply in ordeal.replies))
    assert ordeal.counts["pulses"] > 1000
    assert ordeal.counts["faults"] >= 3
