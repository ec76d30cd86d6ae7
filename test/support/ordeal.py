"""A bench that is given random commands, faults and stalls, and judges every pulse."""

import math
from collections import Counter

import numpy as np

from capax_driver.calibration.servos import Calibration, Servo
from capax_driver.control.driver import State
from capax_driver.mock import FAULTS
from capax_driver.protocols import protocol_for
from support.bench import Bench, load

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
    "suspension": 1,
    "other_thread": 6,
    "lag": 2,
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

    def __init__(self, controller, baud, name, seed, lag=0.0, **options):
        self.random = np.random.default_rng(seed)
        robot = load(name)
        servos = crooked_calibration(robot, controller, self.random)
        super().__init__(controller, baud, name, servos=servos, **options)
        self.protocol = protocol_for(controller)
        self.stops = {servo.channel: servo.stops for servo in servos.servos}
        self.speeds = {
            servo.channel: servo.steepest_slope * joint.max_velocity
            for servo, joint in zip(servos.servos, [*robot.joints, robot.gripper], strict=True)
        }
        self.longest_period = self.period  # of late
        self.replies, self.counts = [], Counter()
        self.last = {}  # by awake channel: the time and the width of its latest target
        self.lag = lag  # the longest time that the line adds, each way
        self.requests = []  # those that are on their way: the ticket, and when it was drawn
        self.stopped_at = -math.inf  # when a stop was last answered
        self.held_since = math.inf  # the same, if nothing has been asked for since
        self.permitted = False
        self.permitted_until = self.waking_until = -math.inf

    def post(self, command, *arguments, ticket=None):
        self.permitted |= command == "enable"
        if ticket is None and command not in ("stop", "cancel"):
            self.held_since = math.inf
        self.replies.append(super().post(command, *arguments, ticket=ticket))
        if command == "stop":
            self.replies[-1].add_done_callback(self.note_stop)
        return self.replies[-1]

    def note_stop(self, reply):
        if not reply.exception() and self.driver.state in (State.ENABLED, State.DISABLED):
            self.judge()
            self.stopped_at = self.held_since = self.now
            self.counts["stops"] += 1

    def step(self, until=math.inf):
        before, fault = self.driver.state, self.driver.fault
        transit = self.now + 2 * self.driver.link.transit + self.lag
        self.permitted_until = transit if self.permitted else self.permitted_until
        self.longest_period = max(self.period, self.longest_period * 0.999)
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
                if width and self.creeps(command):
                    self.last[channel] = command.time, width
                elif width:
                    self.judge_pulse(command.time, channel, width)
        self.last = {channel: self.last[channel] for channel in self.board.targets}

    def creeps(self, command):
        """Tell whether this is the search for an SSC-32's offset, which test_boards.py judges."""
        is_awake = command.targets.keys() <= self.last.keys()
        waking = command.time <= self.waking_until
        return self.board.name == "ssc32" and waking and is_awake and len(command.targets) == 1

    def judge_pulse(self, time, channel, width):
        self.counts["pulses"] += 1
        assert self.stops[channel][0] <= width <= self.stops[channel][1]
        assert time <= self.permitted_until
        assert time <= self.held_since
        previous, self.last[channel] = self.last.get(channel), (time, width)
        waking = time <= self.waking_until
        if not self.protocol.answers and (waking or not previous):
            return  # this board tells neither its pulses nor its resets
        if not previous:
            assert waking
            return
        # Frames differ in length by a few bytes, and an SSC-32 reports in steps of 10 us.
        # Its frames come as it is told, but a line whose lag changes bunches them.
        seconds = min(time - previous[0] + 100 / self.board.baud + self.lag, self.longest_period)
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

    def ask_from_afar(self):
        self.requests.append((self.ticket(), self.now))

    def deliver_request(self):
        if self.requests:
            ticket, asked_at = self.requests.pop(0)
            if asked_at >= self.stopped_at:
                self.held_since = math.inf
            else:
                self.counts["overtaken"] += 1
            self.follow((3, self.somewhere(0.1)), ticket=ticket)

    def do(self, command):
        random = self.random
        if command == "move":
            self.move(self.somewhere(0.3), speed=1)
        elif command == "trajectory":
            self.trajectory()
        elif command == "jog":
            self.jog(random.normal(0, random.choice([0.05, 1, 1e307]), 6), 0.15)
        elif command == "grip":
            self.grip(random.uniform(-0.01, 0.05))
        elif command == "cancel":
            self.post("cancel", next((r for r in self.replies[::-1] if not r.done()), None))
        elif command == "stall":
            self.now += random.exponential(0.1)
        elif command == "suspension":
            self.now += 2
        elif command == "lag":
            self.board.latency = random.uniform(0, self.lag)
        elif command == "other_thread":
            self.deliver_request() if random.random() < 0.5 else self.ask_from_afar()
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
