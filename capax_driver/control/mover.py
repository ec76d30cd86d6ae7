"""What an enabled arm does: follow a goal, jog, work the gripper, stop.

1. The joints have one motion at a time, and the gripper moves beside it.
2. A goal replaces any motion. A goal that is refused changes nothing.
3. A twist replaces nothing. After a stop, twists are ignored until they pause or are zero, so
   that a joystick that is still held cannot undo the stop.
4. A command ends when the arm has got there or has finished braking, not before.
5. Whatever a motion asks for, no step passes a limit or outruns a joint.
6. A motion is known to be free in the present envelope: the scene, and the gaps that the fingers
   may have. A grip that would spoil that is refused. A new scene is never refused, so it brakes
   the arm instead. Where even the braking would touch something, the arm halts on the spot.
"""

import math

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.jog import Jog
from capax_driver.control.playback import Playback
from capax_driver.control.replies import Ending, Reply
from capax_driver.control.review import Review
from capax_driver.errors import Code, MoveError, Preempted, collision, interruption
from capax_kinematics import Scene
from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.model.joints import Gripper
from capax_kinematics.units import figure, millimetres_hint

JOG_TIMEOUT = 0.25
"""A jog brakes when no twist has come for this many seconds."""

_GAP_ROUNDING = 1e-6


class Mover:
    """The commanded joint values, and the motion that changes them."""

    def __init__(self, envelope: Envelope, gripper: Gripper | None) -> None:
        """`gripper` is the one that a servo moves. Fingers without a servo may have any gap."""
        self.position: Array = envelope.robot.rest
        self._gripper = gripper
        self.gap = self._wanted_gap = self._max_gap = gripper.max_opening if gripper else 0.0
        self.following: tuple[Reply, Playback, TrajectoryGoal] | None = None
        self.envelope = envelope
        self._motion: Playback | Jog | None = None
        self._velocity: Array = np.zeros_like(self.position)
        self._when_still: list[Ending] = []
        self._gripping: Reply | None = None
        self._ended: list[Ending] = []
        self._last_twist = -math.inf
        self._twists_barred = True
        self._is_unproven = False  # the scene has changed, and the way to a halt may be blocked
        self._hold_gap()

    @property
    def joints_moving(self) -> bool:
        """Whether there is a motion besides the gripper's."""
        return self._motion is not None

    @property
    def moving(self) -> bool:
        """Whether `advance` has anything to do."""
        return bool(self._motion or self._gripping)

    def place(self, position: Array, gap: float) -> None:
        """Take it that the arm, which has no motion, stands here."""
        self.position = np.clip(position, self.envelope.lower, self.envelope.upper)
        self.gap = self._wanted_gap = min(max(gap, 0.0), self._max_gap)
        self._hold_gap()

    def review_scene(self, scene: Scene) -> Review:
        """In another thread, do the long part of `change_scene`."""
        return self._review(self.envelope.with_scene(scene), self._wanted_gap)

    def review_grip(self, gap: float) -> Review:
        """In another thread, do the long part of `grip`."""
        envelope, gap = self.envelope, self._valid_gap(gap)
        return self._review(envelope.with_gaps(*envelope.gaps, gap), gap)

    def change_scene(self, review: Review) -> None:
        """Take the scene of a review, and end what is no longer free."""
        self.envelope = review.envelope.with_gaps(*self.envelope.gaps)
        motion, changed = self._motion, tr("The scene has changed.")
        if motion:
            motion.envelope = (
                review.envelope if review.envelope.covers(self.envelope) else self.envelope
            )
        if isinstance(motion, Jog):
            self._is_unproven = True
        elif motion and (objection := review.objection(self.envelope, motion.trajectory)):
            self._is_unproven = True
            self._brake(
                interruption(
                    tr(
                        "{changed} {objection} The arm has stopped.",
                        changed=changed,
                        objection=objection,
                    ),
                    "collision",
                )
            )
        if self._gripping and review.stroke_collision:
            self._end_grip(interruption(f"{changed} {review.stroke_collision}", "collision"))

    def follow(self, reply: Reply, goal: TrajectoryGoal) -> None:
        """Start on a goal from the present position and velocity."""
        if not goal.envelope.covers(self.envelope):
            raise MoveError(
                tr("The scene or the gap changed while the goal was checked. Send it again.")
            )
        trajectory = goal.start(self.position, self._velocity)
        playback = Playback(trajectory, goal.envelope, self._velocity)
        self._end_goal(Preempted(tr("A new goal took the place of this one.")))
        self._ended += self._when_still
        self._when_still = []
        self._motion, self.following = playback, (reply, playback, goal)
        self._is_unproven = False

    def grip(self, reply: Reply, gap: float, review: Review) -> None:
        """Start to move the fingers to `gap` metres apart."""
        gap = self._valid_gap(gap)
        if not review.envelope.covers(self.envelope.with_gaps(self.gap, gap)):
            raise MoveError(
                tr("The scene or the gap changed while the grip was checked. Send it again.")
            )
        if review.stroke_collision:
            raise collision(review.stroke_collision)
        if objection := self._grip_objection(gap, review):
            raise collision(
                tr(
                    "The fingers cannot move until the arm is still. {objection}",
                    objection=objection,
                )
            )
        if self._gripping:
            replaced = Preempted(tr("A new gripper goal took the place of this one."))
            self.owe(Ending(self._gripping, replaced))
        self._gripping, self._wanted_gap, self.envelope = reply, gap, review.envelope
        if self._motion:
            self._motion.envelope = self.envelope

    def jog(self, twist: Array, axes: str, now: float, allowed: bool) -> None:
        """Follow a twist, if that is `allowed` and the joints are free."""
        if now - self._last_twist > JOG_TIMEOUT or not twist.any():
            self._twists_barred = False
        self._last_twist = now
        if not allowed or isinstance(self._motion, Playback):
            self._twists_barred = True
        elif twist.any() and not self._twists_barred:
            self._motion = self._motion or Jog(self.envelope)
            self._motion.envelope = self.envelope
            self._motion.command(twist, axes)
        elif self._motion:
            self._motion.brake()

    def cancel(self, reply: Reply) -> None:
        """End the goal or the gripper goal that `reply` belongs to, if it is still running."""
        error = interruption(tr("The goal was cancelled."))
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
            stepped = np.clip(wanted, self.position - reach, self.position + reach)
            is_blocked = self._is_unproven and not motion.envelope.checker.allows(
                self.position, stepped
            )
            self.position = self.position if is_blocked else stepped
            self._velocity = motion.velocity
            arrived = motion.finished and np.array_equal(self.position, wanted)
            if error := self._broken_tolerance():
                self._brake(error)
            if arrived or is_blocked:
                self._come_to_rest()
        if self._gripping and self._gripper:
            stroke = self._gripper.max_velocity * window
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

    def _valid_gap(self, gap: float) -> float:
        if not self._gripper:
            name = self.envelope.robot.name
            raise MoveError(
                tr("{name} has no gripper, or no servo is calibrated for it.", name=name)
            )
        if not -_GAP_ROUNDING <= gap <= self._max_gap + _GAP_ROUNDING:
            raise MoveError(
                f"The gripper opens from 0 to {self._max_gap:g} m, not {gap:g}."
                + millimetres_hint(gap, self._max_gap)
            )
        return min(max(gap, 0.0), self._max_gap)

    def _review(self, envelope: Envelope, wanted_gap: float) -> Review:
        motion = self._motion
        progress = motion.progress if isinstance(motion, Playback) else None
        return Review.of(envelope, self.position, progress, (self.gap, wanted_gap))

    def _grip_objection(self, gap: float, review: Review) -> str:
        """Return why the joints' motion forbids a stroke that was free where it was checked."""
        motion, checker = self._motion, review.envelope.checker
        if isinstance(motion, Playback):
            if objection := review.objection(review.envelope, motion.trajectory):
                return objection
        elif motion and not checker.allows(self.position, motion.halt_from(self.position)):
            return "The jog could not brake in time."
        if gap > self.gap and not np.array_equal(self.position, review.position):
            return "".join(f"Here, {each}." for each in checker.contacts(self.position)[:1])
        return ""

    def _hold_gap(self) -> None:
        """Note that the fingers are still. A motion may keep its envelope, which is wider."""
        if self._gripper:
            self.envelope = self.envelope.with_gaps(self.gap)

    def _broken_tolerance(self) -> MoveError | None:
        if not self.following:
            return None
        _, playback, goal = self.following
        scheduled = playback.time + playback.lateness
        if scheduled - playback.trajectory.duration > goal.time_tolerance and not playback.finished:
            return MoveError(
                tr("The arm is more than {seconds} s late.", seconds=figure(goal.time_tolerance)),
                Code.GOAL_TOLERANCE_VIOLATED,
            )
        if np.isfinite(goal.path_tolerance).any():
            behind = abs(playback.trajectory.sample(scheduled)[0] - self.position)
            if (too_far := behind > goal.path_tolerance).any():
                j = too_far.argmax()
                joint = self.envelope.robot.joints[j]
                return interruption(
                    tr(
                        "{joint} fell {behind} behind.",
                        joint=joint.name,
                        behind=joint.describe(behind[j]),
                    )
                )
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
        self._is_unproven = False

    def _end_goal(self, outcome: str | MoveError = "") -> None:
        if self.following:
            self._ended.append(Ending(self.following[0], outcome))
            self.following = None

    def _end_grip(self, outcome: str | MoveError = "") -> None:
        if self._gripping:
            self._ended.append(Ending(self._gripping, outcome))
            self._gripping = None
            self._hold_gap()
