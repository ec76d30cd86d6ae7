"""What an enabled arm does: follow a goal, jog, work the gripper, stop.

1. The joints have one motion at a time, and the gripper moves beside it.
2. A goal replaces any motion. A goal that is refused changes nothing.
3. A twist replaces nothing. After a stop, twists are ignored until they pause or are zero, so
   that a joystick that is still held cannot undo the stop.
4. A command ends when the arm has got there or has finished braking, not before.
5. Whatever a motion asks for, no step passes a limit or outruns a joint.
"""

import math

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.jog import Jog
from capax_driver.control.playback import Playback
from capax_driver.control.replies import Ending, Reply
from capax_driver.errors import Code, MoveError, Preempted, interruption
from capax_kinematics.arrays import Array
from capax_kinematics.units import millimetres_hint

JOG_TIMEOUT = 0.25
"""A jog brakes when no twist has come for this many seconds."""

_GAP_ROUNDING = 1e-6


class Mover:
    """The commanded joint values, and the motion that changes them."""

    def __init__(self, envelope: Envelope) -> None:
        self.position: Array = envelope.robot.rest
        self.gap = self._wanted_gap = self._max_gap = 0.0
        if gripper := envelope.robot.gripper:
            self.gap = self._wanted_gap = self._max_gap = gripper.max_opening
        self.following: tuple[Reply, Playback, TrajectoryGoal] | None = None
        self.envelope = envelope
        self._motion: Playback | Jog | None = None
        self._velocity: Array = np.zeros_like(self.position)
        self._when_still: list[Ending] = []
        self._gripping: Reply | None = None
        self._ended: list[Ending] = []
        self._last_twist = -math.inf
        self._twists_barred = True

    @property
    def moving(self) -> bool:
        """Whether `advance` has anything to do."""
        return bool(self._motion or self._gripping)

    def place(self, position: Array, gap: float) -> None:
        """Take it that the arm, which has no motion, stands here."""
        self.position = np.clip(position, self.envelope.lower, self.envelope.upper)
        self.gap = self._wanted_gap = min(max(gap, 0.0), self._max_gap)

    def follow(self, reply: Reply, goal: TrajectoryGoal) -> None:
        """Start on a goal from the present position and velocity."""
        trajectory = goal.start(self.position, self._velocity)
        playback = Playback(trajectory, self.envelope, self._velocity)
        self._end_goal(Preempted("A new goal took the place of this one."))
        self._ended += self._when_still
        self._when_still = []
        self._motion, self.following = playback, (reply, playback, goal)

    def grip(self, reply: Reply, gap: float) -> None:
        """Start to move the fingers to `gap` metres apart."""
        robot = self.envelope.robot
        if not robot.gripper:
            raise MoveError(f"{robot.name} has no gripper, or no servo is calibrated for it.")
        if not -_GAP_ROUNDING <= gap <= self._max_gap + _GAP_ROUNDING:
            raise MoveError(
                f"The gripper opens from 0 to {self._max_gap:g} m, not {gap:g}."
                + millimetres_hint(gap, self._max_gap)
            )
        self._end_grip(Preempted("A new gripper goal took the place of this one."))
        self._gripping, self._wanted_gap = reply, min(max(gap, 0.0), self._max_gap)

    def jog(self, twist: Array, axes: str, now: float, allowed: bool) -> None:
        """Follow a twist, if that is `allowed` and the joints are free."""
        if now - self._last_twist > JOG_TIMEOUT or not twist.any():
            self._twists_barred = False
        self._last_twist = now
        if not allowed or isinstance(self._motion, Playback):
            self._twists_barred = True
        elif twist.any() and not self._twists_barred:
            self._motion = self._motion or Jog(self.envelope)
            self._motion.command(twist, axes)
        elif self._motion:
            self._motion.brake()

    def cancel(self, reply: Reply) -> None:
        """End the goal or the gripper goal that `reply` belongs to, if it is still running."""
        error = interruption("The goal was cancelled.")
        if self.following and self.following[0] is reply:
            self._brake(error)
        elif self._gripping is reply:
            self._end_grip(error)

    def stop(self, error: MoveError) -> None:
        """Brake and hold. What was running ends with `error`."""
        self._brake(error)
        self._end_grip(error)

    def abandon(self, error: MoveError) -> None:
        """Drop every motion on the spot, because no more steps can be sent."""
        self.stop(error)
        self._come_to_rest()

    def advance(self, now: float, elapsed: float, window: float) -> None:
        """Take the step for a frame that lasts `window`, `elapsed` after the one before."""
        envelope = self.envelope
        if motion := self._motion:
            if isinstance(motion, Jog) and now - self._last_twist > JOG_TIMEOUT:
                motion.brake()
            wanted = motion.advance(self.position, elapsed, window)
            wanted = np.clip(wanted, envelope.lower, envelope.upper)
            reach = envelope.max_velocity * window
            self.position = np.clip(wanted, self.position - reach, self.position + reach)
            self._velocity = motion.velocity
            arrived = motion.finished and np.array_equal(self.position, wanted)
            if error := self._broken_tolerance():
                self._brake(error)
            if arrived:
                self._come_to_rest()
        if self._gripping and envelope.robot.gripper:
            stroke = envelope.robot.gripper.max_velocity * window
            self.gap = min(max(self._wanted_gap, self.gap - stroke), self.gap + stroke)
            if self.gap == self._wanted_gap:
                self._end_grip()

    def owe(self, ending: Ending) -> None:
        """Add an answer to those that `take_endings` returns."""
        self._ended.append(ending)

    def take_endings(self) -> list[Ending]:
        """Return the answers that are due once the steps so far have been carried out."""
        ended, self._ended = self._ended, []
        return ended

    def _broken_tolerance(self) -> MoveError | None:
        if not self.following:
            return None
        _, playback, goal = self.following
        scheduled = playback.time + playback.lateness
        if scheduled - playback.trajectory.duration > goal.time_tolerance and not playback.finished:
            return MoveError(
                f"The arm is more than {goal.time_tolerance:g} s late.",
                Code.GOAL_TOLERANCE_VIOLATED,
            )
        if np.isfinite(goal.path_tolerance).any():
            behind = abs(playback.trajectory.sample(scheduled)[0] - self.position)
            if (too_far := behind > goal.path_tolerance).any():
                j = too_far.argmax()
                joint = self.envelope.robot.joints[j]
                return interruption(f"{joint.name} fell {joint.describe(behind[j])} behind.")
        return None

    def _brake(self, error: MoveError) -> None:
        self._twists_barred = True
        if self.following:
            self._when_still.append(Ending(self.following[0], error))
            self.following = None
        if self._motion:
            self._motion.brake()

    def _come_to_rest(self) -> None:
        self._end_goal()
        self._ended += self._when_still
        self._motion, self._when_still, self._velocity = None, [], np.zeros_like(self.position)

    def _end_goal(self, outcome: str | MoveError = "") -> None:
        if self.following:
            self._ended.append(Ending(self.following[0], outcome))
            self.following = None

    def _end_grip(self, outcome: str | MoveError = "") -> None:
        if self._gripping:
            self._ended.append(Ending(self._gripping, outcome))
            self._gripping = None
