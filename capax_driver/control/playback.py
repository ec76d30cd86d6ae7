"""Play a trajectory step by step, and brake on it."""

import math

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_driver.errors import MoveError
from capax_kinematics.arrays import Array
from capax_kinematics.planning import Trajectory

_BRAKING_STEP = 0.001  # s, the step in which the rate is integrated
_SLOWING_ROUNDS = 3  # of shortening a step that is too fast; the mover clips what is left
_SHORTENINGS = 6  # the most halvings of a step that cuts a corner into something
_BRAKING_EFFORT = 0.9  # of the acceleration limit; the rest covers the steps' error


class Playback:
    """A place on a trajectory, which moves on at a rate r: 1 until `brake`, then down to 0.

    The path has been checked, and a planner may have threaded it between obstacles, so braking
    slows time and stays on it. A joint then accelerates by q'' r^2 + q' r', and r falls as fast
    as that allows. No r gets round a corner within the limit, so there the arm brakes straight on.
    """

    def __init__(self, trajectory: Trajectory, envelope: Envelope, velocity: Array) -> None:
        self.trajectory = trajectory
        self.time = 0.0
        self.progress = trajectory, 0.0
        """The same two after the last whole step, for other threads."""
        self.lateness = 0.0
        """The seconds lost to a stalled computer or line. The arm never leaps to make them up."""
        self.velocity = velocity
        self.envelope = envelope
        self._rate = 1.0
        self._braking_for: float | None = None
        self._straight_on = False

    @property
    def finished(self) -> bool:
        """Whether the motion has come to its end, or to a halt."""
        return self.time >= self.trajectory.duration or self._rate <= 0

    def brake(self) -> None:
        """Start to slow down."""
        self._braking_for = self._braking_for or 0.0
        if not self.velocity.any():  # the arm has yet to set off, or pauses
            self._rate = 0.0

    def advance(self, position: Array, elapsed: float, window: float) -> Array:
        """Move on by `elapsed` seconds, but no farther than the joints can go in `window`."""
        before = self.time
        if self._braking_for is None:
            self.time += min(elapsed, 2 * window)
        elif self._straight_on:
            self.time += window
        elif run_out := self._brake_on_path(position, window):
            self.trajectory, self._rate, self._straight_on = run_out, 1.0, True
            before, self.time = 0.0, window
        state = self.trajectory.sample(self.time)
        for _ in range(_SLOWING_ROUNDS):
            haste = (abs(state[0] - position) / self.envelope.max_velocity).max() / window
            if haste <= 1 + 1e-9:
                break
            self.time = before + (min(self.time, self.trajectory.duration) - before) / haste
            state = self.trajectory.sample(self.time)
        for _ in range(_SHORTENINGS):
            if not self._cuts_a_corner(position, state[0]):
                break
            self.time = (before + min(self.time, self.trajectory.duration)) / 2
            state = self.trajectory.sample(self.time)
        self.lateness += elapsed - (self.time - before)
        self.velocity = state[1] * self._rate
        self.progress = self.trajectory, self.time
        return np.asarray(state[0])

    def _cuts_a_corner(self, position: Array, wanted: Array) -> bool:
        """Tell whether a board would touch something on its even way between two free points."""
        checker = self.envelope.checker
        if not checker.body or checker.allows(position, wanted):
            return False
        return bool(checker.is_free(wanted[None])[0])

    def _brake_on_path(self, position: Array, window: float) -> Trajectory | None:
        """Slow down for one frame. If that jolts the arm, return a way to halt that does not."""
        time_left = (self.trajectory.duration - self.time) / max(self._rate, 1e-9)
        steps = math.ceil(window / _BRAKING_STEP)
        for _ in range(steps):
            self._slow_down(window / steps)
        change = self.trajectory.sample(self.time)[1] * self._rate - self.velocity
        jolts = self.envelope.braking_time(change) > window
        return self._run_out(position, time_left) if jolts else None

    def _run_out(self, position: Array, time_left: float) -> Trajectory | None:
        """Return a straight way to a halt, unless it leaves the envelope or outlasts the goal."""
        duration = self.envelope.braking_time(self.velocity) / _BRAKING_EFFORT
        if not 0 < duration < time_left:
            return None
        points = np.full((2, 3, len(position)), math.nan)
        points[:, 0] = position, position + self.velocity * duration / 2
        points[0, 1], points[1, 1] = self.velocity, 0.0
        run_out = Trajectory.through(np.array([0.0, duration]), points)
        try:
            self.envelope.check(run_out, [0])
        except MoveError:
            return None
        return run_out

    def _slow_down(self, step: float) -> None:
        envelope, rate = self.envelope, self._rate
        _, velocity, acceleration = self.trajectory.sample(self.time)
        braking_for = self._braking_for = (self._braking_for or 0.0) + step
        along = np.sign(velocity) * acceleration * rate**2
        room = np.maximum(_BRAKING_EFFORT * envelope.max_acceleration + along, 0)
        # A path that is itself too harsh, or leaves no room for long, must not put off the stop.
        overdue = braking_for > 2 * envelope.braking_time(envelope.max_velocity)
        room = np.where(
            overdue | (along < -envelope.max_acceleration), envelope.max_acceleration, room
        )
        fall = (room / np.maximum(abs(velocity), 1e-12)).min() if velocity.any() else math.inf
        self._rate = max(rate - float(fall) * step, 0.0)
        self.time += step * (rate + self._rate) / 2
