"""The driver's state machine. Commands, time and bytes go in, and bytes come out.

    DISCONNECTED -> CONNECTING -> DISABLED -> WAKING -> ENABLED -> PARKING -> DISABLED

1. No pulse is commanded unless `enable` has been called since the last fault.
2. A fault, in any state, ends every command with its cause and starts the connection again.
   The servos are left as they are: those that still hold keep the arm from falling.
3. `Waking` gives the first pulses, the only ones that may move a joint at full speed.
4. Only an ENABLED arm takes goals. `Mover` has the rules of motion.
5. Servos are released at the rest pose and nowhere else. `Parking` takes them there.
6. No pulse is sent while the controller owes a reply. The motion waits instead.
7. Every command's reply is answered exactly once. A refusal is raised as a `MoveError`.
"""

import math
from enum import Enum

import numpy as np

from capax_driver.calibration.servos import Calibration
from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import Goal
from capax_driver.control.mover import Ending, Mover, Reply
from capax_driver.control.parking import Parking
from capax_driver.control.waking import Waking, reported_values
from capax_driver.errors import MoveError, interruption
from capax_driver.protocols import Event, Fault, Identified, Protocol
from capax_driver.serial_line.link import Link, Ramp
from capax_kinematics import Robot
from capax_kinematics.arrays import Array

SETTLING_TIME = 0.4
"""The seconds that a servo is given to arrive: after its first pulse, and before its release."""

_GREETING_PAUSE = 0.5  # lets a restart or a burst of noise pass
_IDLE_TICK = 0.05
_REPLY_TICK = 0.002


class State(Enum):
    """Where the driver stands. The values are as /diagnostics shows them."""

    DISCONNECTED = "disconnected"
    CONNECTING = "connecting"
    DISABLED = "disabled"
    WAKING = "waking"
    ENABLED = "enabled"
    PARKING = "parking"


class Driver:
    """One arm on one controller. Other threads may read its attributes, and nothing else."""

    def __init__(
        self,
        robot: Robot,
        calibration: Calibration,
        protocol: Protocol,
        baud: int,
        floor: float = 0.0,
        settling_time: float = SETTLING_TIME,
    ) -> None:
        self.robot = calibration.restrict(robot)
        self.envelope = Envelope(self.robot, floor)
        self.mover = Mover(self.envelope)
        self.state = State.CONNECTING
        self.fault = ""
        """The cause of the last fault, until the arm is enabled again."""
        self.obstacle = ""
        """Why the last attempt to connect failed, until one succeeds."""
        self.version = ""
        self.servos = calibration.servos
        self._channels = [servo.channel for servo in self.servos]
        self._protocol = protocol
        self.link = Link(protocol, self._channels, baud)
        self._rest = self._values()
        self._widest_gap = robot.gripper.max_opening if robot.gripper else 0.0
        self.ramp = Ramp(self._rest, self._rest)
        self._settling_time = settling_time
        self._outbox = bytearray()
        self._greet_at = math.inf
        self._greeted = False
        self._switching: list[Reply] = []  # the replies to enable, or to disable
        self._waking = Waking(protocol, settling_time)
        self._parking = Parking(self.envelope, settling_time)
        self._endings: list[tuple[float, Ending]] = []

    @property
    def summary(self) -> str:
        """The state, what went wrong and what to do, for a person."""
        advice = "Enable it first." if self.state is State.DISABLED else ""
        sentences = [f"The arm is {self.state.value}.", self.fault, self.obstacle, advice]
        return " ".join(filter(None, dict.fromkeys(sentences)))

    def connect(self, now: float) -> None:
        """Note that the port has opened."""
        self.state, self._greet_at = State.CONNECTING, now + self._protocol.boot_delay

    def disconnect(self, cause: str) -> None:
        """Note that the port has failed, or would not open."""
        self._break_off(State.DISCONNECTED, cause)

    def enable(self, reply: Reply) -> None:
        """Energise the servos. The reply comes when the arm is ready."""
        if self.state in (State.DISCONNECTED, State.PARKING):
            raise MoveError(self.summary)
        if self.state is State.ENABLED:
            reply.set_result("The arm is enabled.")
        else:
            self._switching.append(reply)

    def disable(self, reply: Reply) -> None:
        """Brake, go to the rest pose and release the servos."""
        error = interruption("The arm was disabled.")
        if self.state is State.ENABLED:
            self.state, self._parking = State.PARKING, Parking(self.envelope, self._settling_time)
            self.mover.stop(error)
        if self.state is State.PARKING:
            self._switching.append(reply)
        else:
            self._give_up_waking(error)
            aside = " After a fault its servos may still hold: enable it, then disable it."
            reply.set_result("The arm is disabled." + (aside if self.fault else ""))

    def stop(self, reply: Reply) -> None:
        """Brake and hold. The reply comes when the arm is still."""
        error = interruption("The arm was stopped.")
        if self.state in (State.ENABLED, State.PARKING):
            self.state = State.ENABLED
            self._answer(error)
            self.mover.stop(error, reply)
        else:
            self._give_up_waking(error)
            reply.set_result("")

    def halt(self) -> bytes:
        """End for good, and return the bytes that freeze the servos where they are."""
        moving = self.mover.moving and self.state in (State.ENABLED, State.PARKING)
        last_words = bytes(self._outbox) + (self._protocol.halt() if moving else b"")
        self.disconnect("The driver has shut down.")
        return last_words

    def follow(self, reply: Reply, goal: Goal) -> None:
        """Carry out a trajectory goal."""
        if self.state is not State.ENABLED:
            raise MoveError(self.summary)
        self.mover.follow(reply, goal)

    def grip(self, reply: Reply, gap: float) -> None:
        """Move the fingers to `gap` metres apart."""
        if self.state is not State.ENABLED:
            raise MoveError(self.summary)
        if not self.robot.gripper:
            raise MoveError(f"{self.robot.name} has no gripper, or no servo is calibrated for it.")
        if not -1e-6 <= gap <= self._widest_gap + 1e-6:
            raise MoveError(f"The gripper opens from 0 to {self._widest_gap:g} m, not {gap:g}.")
        self.mover.grip(reply, gap)

    def cancel(self, reply: Reply, goal_reply: Reply) -> None:
        """Brake the goal or the gripper goal that has this reply, if it is still running."""
        self.mover.cancel(goal_reply)
        reply.set_result("")

    def jog(self, reply: Reply, twist: Array, axes: str, now: float) -> None:
        """Move the tool at a twist, for a moment. `now` is when the twist came."""
        self.mover.jog(twist, axes, now, allowed=self.state is State.ENABLED)
        reply.set_result("")

    def tick(self, data: bytes, now: float) -> bytes:
        """Take the bytes that have arrived, and return those to send."""
        if self._greeted:
            for event in self.link.receive(data, now):
                self._handle(event, now)
        elif now >= self._greet_at:
            self._greeted = True
            self._outbox += self._protocol.greet()
        if self._greeted and not self._protocol.waiting:
            self._deliver(now)
            self._proceed(now)
        if not self.mover.moving:
            self.link.end_stream()
        if self._greeted and self.state is not State.CONNECTING and not self._outbox:
            self._outbox += self.link.heartbeat(now)
        output = bytes(self._outbox)
        self._outbox.clear()
        return output

    def next_tick(self, now: float) -> float:
        """Return when `tick` is next needed, if no command comes first."""
        times = [now + _IDLE_TICK, *(due for due, _ in self._endings)]
        if self.mover.moving:
            times.append(self.link.next_frame)
        elif self._greeted and self.link.landing == math.inf:
            times.append(now)
        if self._switching or self.mover.has_endings:
            times.append(now + _IDLE_TICK / 5)
        return min(times) if min(times) > now else now + _REPLY_TICK

    def _handle(self, event: Event, now: float) -> None:
        if isinstance(event, Fault):
            self._break_off(State.CONNECTING, event.message)
            self._greet_at = now + _GREETING_PAUSE
        elif isinstance(event, Identified):
            self.version = event.version
            self._outbox += self._protocol.read_pulses(self._channels)
        elif self.state is State.CONNECTING:
            self._adopt({**self._pulses(self.ramp.target), **event.widths})
            self.state, self.obstacle = State.DISABLED, ""
        elif self.state is State.WAKING:
            self._adopt(event.widths)
            self._waking.plan(event.widths, self._pulses(self.ramp.target))

    def _proceed(self, now: float) -> None:
        if self.state is State.DISABLED and self._switching:
            self.state, self._waking = State.WAKING, Waking(self._protocol, self._settling_time)
            self._outbox += self._protocol.read_pulses(self._channels)
        elif self.state is State.WAKING:
            self._outbox += self._waking.step(now)
            if self._waking.finished(now):
                self._send_frame(now)  # reports are coarse: this makes the position true
                self.state, self.fault = State.ENABLED, ""
                # Answered once that frame is over, so that a first goal need not wait for it.
                while self._switching:
                    self.mover.owe(Ending(self._switching.pop(), "The arm is enabled."))
        elif self.state is State.PARKING and not self.mover.moving:
            self._park(now)
        if self.mover.moving and (step := self.link.step(now)):
            self.mover.advance(*step)
            self._send_frame(now)

    def _adopt(self, widths: dict[int, float]) -> None:
        values = reported_values(self.servos, widths, self.ramp.target, self._rest)
        self.mover.place(values[: len(self.robot.joints)], values[-1])
        self.ramp = Ramp(self._values(), self._values())

    def _give_up_waking(self, error: MoveError) -> None:
        if self.state is State.WAKING:
            self.state = State.DISABLED
            self._outbox += self._waking.undo()
        self._answer(error)

    def _park(self, now: float) -> None:
        try:
            if not self._parking.step(self.mover, now):
                return
        except MoveError as error:
            self.state = State.ENABLED
            self._answer(error)
            return
        self._outbox += self._protocol.release(self._channels)
        self.state = State.DISABLED
        self._answer(
            "The arm is parked and released."
            if self._protocol.releases
            else "The arm is parked. This controller cannot release: switch the servos off."
        )

    def _send_frame(self, now: float) -> None:
        values = self._values()
        self._outbox += self.link.frame(self._pulses(values), now, last=not self.mover.moving)
        self.ramp = Ramp(self.ramp.at(now)[0], values, now, self.link.period, self.mover.moving)

    def _deliver(self, now: float) -> None:
        """Answer the commands whose last frame the controller has had time to carry out."""
        self._endings += [(self.link.landing, ending) for ending in self.mover.take_endings()]
        while self._endings and self._endings[0][0] <= now:
            self._endings.pop(0)[1].deliver()

    def _break_off(self, state: State, cause: str) -> None:
        if self.state in (State.DISCONNECTED, State.CONNECTING):
            self.obstacle = cause
        else:
            self.fault = cause
        self.state = state
        self._greeted, self._greet_at = False, math.inf
        self._outbox.clear()
        error = interruption(cause)
        self.mover.abandon(error)
        for ending in [*(each for _, each in self._endings), *self.mover.take_endings()]:
            ending.reply.set_exception(error)
        self._endings = []
        self._answer(error)

    def _answer(self, outcome: str | MoveError) -> None:
        while self._switching:
            Ending(self._switching.pop(), outcome).deliver()

    def _values(self) -> Array:
        return np.append(self.mover.position, self.mover.gap)[: len(self.servos)]

    def _pulses(self, values: Array) -> dict[int, float]:
        pairs = zip(self.servos, values.tolist(), strict=True)
        return {servo.channel: servo.pulse(value) for servo, value in pairs}
