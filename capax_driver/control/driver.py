"""The driver's state machine. Commands, time and bytes go in, and bytes come out.

    DISCONNECTED -> CONNECTING -> DISABLED -> WAKING -> ENABLED -> PARKING -> DISABLED

1. No servo is commanded unless `enable` has been called since the last fault.
2. A fault, in any state, ends every command with its cause and starts the connection again.
   The servos are left as they are: those that still hold keep the arm from falling.
3. `Waking` gives the first setpoints, the only ones that may move a joint at full speed. Their way
   cannot be checked, but they are not sent if they lie in an obstacle.
4. Only an ENABLED arm takes goals. `Mover` has the rules of motion.
5. Whatever can move the arm needs a ticket that no stop has voided. `Stops` has those rules.
6. Servos are released at the rest pose and nowhere else.
7. Nothing moves unless the link is clear to send. The motion waits instead, but not for ever:
   if the driver itself has not run for `LONGEST_STALL`, its client may have given up.
8. Every command is answered exactly once, whatever it raises.
"""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum

from capax_driver.calibration.servos import Calibration
from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.mover import Mover
from capax_driver.control.parking import PlanParking, go_to_rest
from capax_driver.control.position import Position
from capax_driver.control.replies import Ending, Reply
from capax_driver.control.review import Review
from capax_driver.control.stops import Stops
from capax_driver.control.waking import Waking, waking_objection
from capax_driver.errors import MoveError, interruption, stopped, suspended
from capax_driver.protocols import Event, Fault, Identified, Measured, Protocol
from capax_driver.serial_line.link import Link
from capax_kinematics import Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.language import tr, translatable

SETTLING_TIME = 0.4
"""The seconds that a servo is given to arrive: after it is woken, and before its release."""

LONGEST_STALL = 1.5
"""The seconds for which the driver may be suspended and still go on. Its clients wait for 2."""

_FAULT_PAUSE = 0.5  # lets a restart or a burst of noise pass
_IDLE_TICK = 0.1
_BUSY_TICK = 0.01


class State(Enum):
    """Where the driver stands. The values are as /diagnostics shows them."""

    DISCONNECTED = "disconnected"
    CONNECTING = "connecting"
    DISABLED = "disabled"
    WAKING = "waking"
    ENABLED = "enabled"
    PARKING = "parking"


_SUMMARIES = {
    State.DISCONNECTED: translatable("The arm is disconnected."),
    State.CONNECTING: translatable("The arm is connecting."),
    State.DISABLED: translatable("The arm is disabled."),
    State.WAKING: translatable("The arm is waking."),
    State.ENABLED: translatable("The arm is enabled."),
    State.PARKING: translatable("The arm is parking."),
}


class Driver:
    """One arm on one controller. Other threads may read its attributes and draw tickets.

    A command is a method that takes a reply and a ticket. It is given through `obey`.
    """

    def __init__(
        self,
        robot: Robot,
        calibration: Calibration,
        protocol: Protocol,
        baud: int,
        plan_parking: PlanParking,
        scene: Scene | None = None,
        collisions: bool = True,
        settling_time: float = SETTLING_TIME,
    ) -> None:
        self.robot = calibration.restrict(robot)
        # The hand keeps its true size, however far its servo opens it, and even if it has none.
        whole = replace(self.robot, gripper=robot.gripper, body=robot.body)
        self.mover = Mover(Envelope(whole, scene, collisions), self.robot.gripper)
        self.envelope.prepare()  # which refuses a scene that does not suit this arm
        self.stops = Stops()
        self.servos = calibration.servos
        self._channels = [servo.channel for servo in self.servos]
        self.link = Link(protocol, self._channels, baud)
        self.position = Position(self.servos, self.mover, self.link)
        self.state = State.CONNECTING
        self.fault = ""
        """The cause of the last fault, until the arm is enabled again."""
        self.connection_error = ""
        """Why the last attempt to connect failed, until one succeeds."""
        self.version = ""
        self.request_lifetime = 0.0
        """For how long after a suspension a request may still arrive that was sent during it."""
        self._suspension = -math.inf, 0.0  # when the last one ended, and how long it had lasted
        self._protocol = protocol
        self._plan_parking = plan_parking
        self._settling_time = settling_time
        self._greet_at = self._last_run = math.inf
        self._greeted = False
        self._waking = Waking(self.link, settling_time)
        self._procedure: Iterator[None] = iter(())  # the steps of waking, or of parking
        self._switching: list[Reply] = []  # the replies to enable, or to disable
        self._endings: list[tuple[float, Ending]] = []  # each with the time when it is due

    @property
    def envelope(self) -> Envelope:
        """Where the arm may go at present."""
        return self.mover.envelope

    @property
    def summary(self) -> str:
        """The state, what went wrong and what to do, for a person."""
        advice = tr("Enable it first.") if self.state is State.DISABLED else ""
        sentences = [tr(_SUMMARIES[self.state]), self.fault, self.connection_error, advice]
        return " ".join(filter(None, dict.fromkeys(sentences)))

    def obey(
        self, command: Callable[..., None], reply: Reply, ticket: int, *arguments: object
    ) -> None:
        """Carry out one of the commands below. If it raises, that is its answer."""
        try:
            command(reply, ticket, *arguments)
        except MoveError as refusal:
            self.stops.answer(Ending(reply, refusal))
        except Exception as error:  # noqa: BLE001 (the caller must not wait for ever)
            self.stops.answer(Ending(reply, MoveError(_report_bug(error))))

    def enable(self, reply: Reply, ticket: int) -> None:
        """Energise the servos. The reply comes when the arm is ready."""
        self._require(ticket, State.CONNECTING, State.DISABLED, State.WAKING, State.ENABLED)
        if self.state is State.ENABLED:
            reply.set_result("The arm is enabled.")
        else:
            self._switching.append(reply)

    def disable(self, reply: Reply, ticket: int) -> None:
        """Brake, go to the rest pose and release the servos."""
        error = interruption(tr("The arm was disabled."))
        if self.state not in (State.ENABLED, State.PARKING):
            aside = " After a fault its servos may still hold: enable it, then disable it."
            self._stop(Ending(reply, "The arm is disabled." + aside * bool(self.fault)), error)
            return
        self._require(ticket, self.state)
        if self.state is State.ENABLED:
            self.mover.stop(error)
            self.state, self._procedure = State.PARKING, self._park()
        self._switching.append(reply)

    def stop(self, reply: Reply, ticket: int) -> None:
        """Brake and hold. The reply comes when the arm is still."""
        del ticket
        self._stop(Ending(reply), stopped())

    def brake(self, reply: Reply, ticket: int) -> None:
        """Brake, and answer at once. What is asked for after `ticket` may take over."""
        self.stops.void_before(ticket)
        self._interrupt(stopped())
        reply.set_result("")

    def follow(self, reply: Reply, ticket: int, goal: TrajectoryGoal) -> None:
        """Carry out a trajectory goal."""
        self._require(ticket, State.ENABLED)
        self.mover.follow(reply, goal)

    def grip(self, reply: Reply, ticket: int, gap: float, review: Review) -> None:
        """Move the fingers to `gap` metres apart."""
        self._require(ticket, State.ENABLED)
        self.mover.grip(reply, gap, review)

    def change_scene(self, reply: Reply, ticket: int, review: Review) -> None:
        """Take another scene, in any state. What it gets in the way of is ended."""
        del ticket
        self.mover.change_scene(review)
        if self.state is State.WAKING and (objection := waking_objection(self.mover)):
            self._interrupt(objection)
        reply.set_result("")

    def cancel(self, reply: Reply, ticket: int, goal_reply: Reply) -> None:
        """Brake the goal or the gripper goal that has this reply, if it is still running."""
        del ticket
        self.mover.cancel(goal_reply)
        reply.set_result("")

    def jog(self, reply: Reply, ticket: int, twist: Array, axes: str, now: float) -> None:
        """Move the tool at a twist, for a moment. `now` is when the twist came."""
        self.mover.jog(twist, axes, now, allowed=not self._objection(ticket, State.ENABLED))
        reply.set_result("")

    def connect(self, now: float) -> None:
        """Note that the port has opened."""
        self.state, self._greet_at = State.CONNECTING, now + self._protocol.boot_delay

    def disconnect(self, cause: str) -> None:
        """Note that the port has failed, or would not open."""
        self._break_off(State.DISCONNECTED, cause)

    def shut_down(self) -> bytes:
        """End for good, and return the bytes that freeze the servos where they are."""
        halt_bytes = b"" if self.link.has_landed else self._protocol.halt()
        self.disconnect(tr("The driver has shut down."))
        return halt_bytes

    def note_time(self, now: float) -> None:
        """Note that the driver is running. Call it before each command and each tick."""
        stall, self._last_run = now - self._last_run, now
        if stall > LONGEST_STALL:
            self._suspension = now, stall
            self._interrupt(suspended(stall))
            self.mover.abandon(suspended(stall))

    def tick(self, data: bytes, now: float) -> bytes:
        """Take the bytes that have arrived, and return those to send."""
        try:
            self._converse(data, now)
        except Exception as error:  # noqa: BLE001 (a bug must not end the only way to stop)
            self._handle(Fault("board_error", _report_bug(error)), now)
        return self.link.flush()

    def next_tick(self, now: float) -> float:
        """Return when `tick` is next needed, if no command comes first."""
        times = [now + _IDLE_TICK, *(due for due, _ in self._endings)]
        times.append(self.link.next_due() if self._greeted else self._greet_at)
        if self.mover.moving:
            times.append(self.link.next_frame)
        if self.state in (State.WAKING, State.PARKING):
            times.append(now + _BUSY_TICK)
        return min(time for time in times if time > now)

    def _require(self, ticket: int, *states: State) -> None:
        if objection := self._objection(ticket, *states):
            raise objection

    def _objection(self, ticket: int, *states: State) -> MoveError | None:
        """Return why a command that needs one of these states may not move the arm, if so."""
        resumed_at, stall = self._suspension
        if self._last_run - resumed_at < self.request_lifetime:
            return suspended(stall)
        if not self.stops.is_good(ticket):
            return stopped()
        return None if self.state in states else MoveError(self.summary)

    def _stop(self, ending: Ending, error: MoveError) -> None:
        self.stops.begin(ending)
        self._interrupt(error)
        if self.state in (State.DISCONNECTED, State.CONNECTING):
            self.stops.finish()

    def _interrupt(self, error: MoveError) -> None:
        """Start to end whatever moves the arm."""
        self._waking.cancel()
        self.mover.stop(error)
        if self.state is State.PARKING:
            self.state, self._procedure = State.ENABLED, iter(())
        self._answer(error)

    def _converse(self, data: bytes, now: float) -> None:
        link = self.link
        for event in link.receive(data if self._greeted else b"", now):
            self._handle(event, now)
        if not self._greeted and now >= self._greet_at:
            self._greeted = True
            link.ask(self._protocol.greet())
        if self.state is State.CONNECTING:
            return
        if self.state is State.DISABLED and self._switching:
            self._waking = Waking(link, self._settling_time)
            self.state, self._procedure = State.WAKING, self._wake()
        if self.state in (State.WAKING, State.PARKING) and link.clear_to_send():
            next(self._procedure, None)
        if not self.mover.moving:
            link.end_stream()
        self._deliver()
        if self.mover.moving and (due := link.due_frame()):
            self.mover.advance(now, *due)
            self.position.send_frame(now)
        link.keep_alive()

    def _handle(self, event: Event, now: float) -> None:
        if isinstance(event, Fault):
            unanswered = self.state is State.CONNECTING and event.cause == "silence"
            self._break_off(State.CONNECTING, event.message)
            self._greet_at = now + (self._protocol.greeting_pause if unanswered else _FAULT_PAUSE)
        elif isinstance(event, Identified):
            self.version = event.version
            self.link.ask(self._protocol.read_setpoints(self._channels))
        elif isinstance(event, Measured):
            self.position.note_measured(event.values)
        elif self.state is State.CONNECTING:
            self.position.adopt_on_connecting(event.values)
            self.state, self.connection_error = State.DISABLED, ""

    def _wake(self) -> Iterator[None]:
        waking = self._waking
        yield from waking.take_over(self._channels)
        self.position.adopt_on_waking()
        has_limp_servos = not self._protocol.reported.keys() >= set(self._channels)
        if has_limp_servos and (objection := waking_objection(self.mover)):
            self._interrupt(objection)
        yield from waking.bring_to(self.position.setpoints)
        if waking.cancelled:
            self.state = State.DISABLED
        else:
            self.state, self.fault = State.ENABLED, ""
            self._answer("The arm is enabled.")

    def _park(self) -> Iterator[None]:
        try:
            yield from go_to_rest(self.mover, self.link, self._plan_parking, self._settling_time)
        except MoveError as error:
            self.state = State.ENABLED
            self._answer(error)
            return
        self.link.command(self._protocol.release(self._channels))
        self.state = State.DISABLED
        outcome = (
            "The arm is parked and released."
            if self._protocol.releases
            else "The arm is parked. This controller cannot release: switch the servos off."
        )
        while self._switching:
            self.mover.owe(Ending(self._switching.pop(), outcome))

    def _deliver(self) -> None:
        """Answer the commands whose last frame the controller has had time to carry out."""
        link = self.link
        if link.landing < math.inf:
            self._endings += [(link.landing, ending) for ending in self.mover.take_endings()]
        while self._endings and self._endings[0][0] <= link.now:
            self.stops.answer(self._endings.pop(0)[1])
        if link.has_landed and not self.mover.moving and self.state is not State.WAKING:
            self.stops.finish()

    def _break_off(self, state: State, cause: str) -> None:
        if self.state in (State.DISCONNECTED, State.CONNECTING):
            self.connection_error = cause
        else:
            self.fault = cause
        self.state, self._procedure = state, iter(())
        self._greeted, self._greet_at = False, math.inf
        self._protocol.forget()
        self.link.restart()
        error = interruption(cause)
        self.mover.abandon(error)
        for ending in [*(each for _, each in self._endings), *self.mover.take_endings()]:
            self.stops.answer(Ending(ending.reply, error))
        self._endings = []
        self._answer(error)
        self.stops.finish(error)

    def _answer(self, outcome: str | MoveError) -> None:
        while self._switching:
            self.stops.answer(Ending(self._switching.pop(), outcome))


def _report_bug(error: Exception) -> str:
    """Log the traceback of an error that nothing expected, and return a message for the caller."""
    logging.getLogger(__name__).error("The driver has a bug.", exc_info=error)
    return f"The driver has a bug, and its log has the traceback: {error!r}"
