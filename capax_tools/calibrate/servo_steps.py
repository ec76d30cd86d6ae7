"""The dialogue for one servo: its channel, its direction, known positions and its end stops."""

import math
from collections.abc import Callable, Mapping

from capax_driver.calibration.servos import Servo
from capax_driver.serial_line.port import PortError
from capax_kinematics import CapaxError, Robot
from capax_kinematics.model.joints import Joint
from capax_kinematics.units import millimetres
from capax_tools.calibrate.bench import Bench
from capax_tools.calibrate.directions import appearance, positive_motion
from capax_tools.calibrate.terminal import Terminal
from capax_tools.conversation import ControllerError
from capax_tools.quantities import parse_angle, parse_length

_KEYS_HELP = "Right and Left: 10 {0}. Up and Down: 50 {0}. + and -: 1 {0}. Enter: done."
_STEPS = {"right": 10, "left": -10, "up": 50, "down": -50, "+": 1, "=": 1, "-": -1}


def parse_millimetres(typed: str) -> float:
    """Return metres, for a length that is in millimetres unless it has a unit."""
    return parse_length(typed) / (1 if typed.strip()[-1:].isalpha() else 1000)


class ServoSteps:
    """Asks about servos, and moves them from the keyboard."""

    def __init__(self, robot: Robot, bench: Bench, terminal: Terminal) -> None:
        self._robot = robot
        self._bench = bench
        self._terminal = terminal
        self._scale = scale = bench.protocol.scale
        self._full_range = round(scale.lowest), round(scale.highest)
        self.keys_help = _KEYS_HELP.format(scale.unit)

    def find_channel(self, name: str, taken: Mapping[int, str]) -> int:
        """Have the user name a channel, and see that it moves the right servo."""
        protocol = self._bench.protocol

        def parse(typed: str) -> int:
            if not typed.strip().isdecimal() or int(typed) not in protocol.channels:
                first, last = protocol.channels[0], protocol.channels[-1]
                raise CapaxError(f"The channels of this controller are {first} to {last}.")
            if int(typed) in taken:
                raise CapaxError(f"Channel {int(typed)} already drives {taken[int(typed)]}.")
            return int(typed)

        free = next(channel for channel in protocol.channels if channel not in taken)
        while True:
            channel = self._terminal.ask(f"Channel of {name}", str(free), parse)
            woken = self.switch_on(channel, sum(self._full_range) // 2)
            self.jog(channel, f"Move it a little each way. {self.keys_help}")
            if self._terminal.confirm(f"Was that {name}?"):
                return channel
            if woken:
                self.release(channel)

    def joint(self, index: int, channel: int) -> Servo:
        """Calibrate a joint, and leave it at home."""
        joint, home = self._robot.joints[index], self._robot.home[index]
        while True:
            try:
                servo = self._known_positions(index, channel)
                servo = self._end_stops(joint, servo)
                break
            except CapaxError as error:
                self._terminal.say(f"{error} Let's do this joint again.")
        self._terminal.say(f"{joint.name} goes slowly back to its home position.")
        self.glide(channel, round(servo.pulse(home)))
        return servo

    def gripper(self, name: str, channel: int) -> Servo:
        """Calibrate the gripper, and leave it open."""
        while True:
            closed = self.jog(channel, "Close the gripper until the fingers just touch.")
            opened = self.jog(channel, "Open it as far as it goes without straining.")
            gap = self._terminal.ask("Gap between the fingers, in mm", None, parse_millimetres)
            if closed != opened and gap >= 1e-3:
                stops = min(closed, opened), max(closed, opened)
                return Servo(name, channel, ((0.0, closed), (gap, opened)), stops, self._scale)
            self._terminal.say(
                f"The gripper must move, and open by 1 mm or more: that was {millimetres(gap)} "
                f"for {abs(opened - closed)} {self._scale.unit}. Let's do it again."
            )

    def switch_on(self, channel: int, pulse: int) -> bool:
        """Wake a channel at `pulse` unless it is awake, and tell whether that was needed."""
        self._despite_faults(lambda: self._bench.adopt(channel))
        if channel in self._bench.pulses:
            return False
        self._terminal.pause(
            f"The servo on channel {channel} will jump to {pulse} {self._scale.unit}. Stand clear."
        )
        self._despite_faults(lambda: self._bench.wake(channel, pulse))
        return True

    def jog(
        self, channel: int, instruction: str, joint: Joint | None = None, servo: Servo | None = None
    ) -> int:
        """Let the user move a servo, within the stops of `servo` if given. Return its pulse."""
        shortest, longest = servo.stops if servo else self._full_range

        def show() -> None:
            pulse = self._bench.pulses[channel]
            position = f", {joint.describe(servo.value(pulse))}" if joint and servo else ""
            limit = " (no further)" if pulse in (shortest, longest) else ""
            self._terminal.status(f"{pulse} {self._scale.unit}{position}{limit}")

        def follow_keys() -> None:
            self._terminal.say(instruction)
            with self._terminal.keys() as keys:
                show()
                for key in iter(keys.__next__, "enter"):
                    if step := _STEPS.get(key):
                        target = self._bench.pulses[channel] + step
                        self._bench.glide(channel, min(max(shortest, target), longest))
                        show()

        self._despite_faults(follow_keys)
        return self._bench.pulses[channel]

    def glide(self, channel: int, pulse: int) -> None:
        """Move a servo slowly to `pulse`."""
        self._despite_faults(lambda: self._bench.glide(channel, pulse))

    def release(self, channel: int) -> None:
        """Let a servo go limp."""
        self._despite_faults(lambda: self._bench.release(channel))

    def _known_positions(self, index: int, channel: int) -> Servo:
        joint, home = self._robot.joints[index], self._robot.home[index]
        self.jog(channel, "Direction. Press Right a few times, and watch which way it goes.")
        question = f"Did it go {positive_motion(self._robot, index)}?"
        rising = self._terminal.confirm(question, None)

        def parse(typed: str) -> float | None:
            if not typed.strip():
                return None
            return parse_millimetres(typed) if joint.prismatic else parse_angle(typed)

        step = min(0.05 if joint.prismatic else math.pi / 4, (joint.upper - joint.lower) / 2)
        suggested = [home, home + step if home + step <= joint.upper else home - step]
        points: list[tuple[float, float]] = []
        while True:
            if len(points) < len(suggested):
                question, default = "A position to set", joint.describe(suggested[len(points)])
            else:
                question, default = "Another position, or Enter to go on", ""
            if (value := self._terminal.ask(question, default, parse)) is None:
                break
            looks = appearance(self._robot, index, value)
            instruction = f"Bring {joint.name} to {joint.describe(value)}: {looks}."
            points.append((value, self.jog(channel, instruction)))
        servo = Servo(joint.name, channel, tuple(points), self._full_range, self._scale)
        if (servo.points[1][1] > servo.points[0][1]) != rising:
            raise CapaxError("Those positions run against the direction that you saw.")
        return servo

    def _end_stops(self, joint: Joint, servo: Servo) -> Servo:
        advice = "as far as is safe. Stop before it touches anything or buzzes."
        first = self.jog(servo.channel, f"End stops. With Left or Down, go {advice}", joint, servo)
        second = self.jog(servo.channel, f"Now go the other way, {advice}", joint, servo)
        if abs(second - first) < 20:
            raise CapaxError(f"The end stops leave {joint.name} no room to move.")
        stops = min(first, second), max(first, second)
        return Servo(servo.name, servo.channel, servo.points, stops, self._scale)

    def _despite_faults(self, step: Callable[[], object]) -> None:
        """Do a step. After a fault, go back to the pulses before it, and do it again.

        A servo that is driven into its stop browns the board out, which must not end the run.
        """
        before = dict(self._bench.pulses)
        has_failed = False
        while True:
            try:
                if has_failed:
                    self._bench.recover(before)
                step()
            except (ControllerError, PortError) as error:
                has_failed = True
                self._terminal.say(str(error))
                self._terminal.pause("Put that right. Limp servos will then jump back into place.")
            else:
                return
