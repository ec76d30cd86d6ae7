"""Play a trajectory step by step, and brake without leaving it."""

import math

import numpy as np

from capax_driver.envelope import Envelope
from capax_driver.trajectory import Trajectory
from capax_kinematics.arrays import Array

_BRAKING_STEP = 0.004
_BRAKING_EFFORT = 0.9  # of the acceleration limit; the rest covers the steps' error


class Playback:
    """A place on a trajectory, which moves on at a rate r: 1 until `brake`, then down to 0.

    The path has been checked, and a planner may have threaded it between obstacles, so braking
    slows time and stays on it. A joint then accelerates by q'' r^2 + q' r', and r falls as fast
    as that allows.
    """

    def __init__(self, trajectory: Trajectory, envelope: Envelope) -> None:
        self.trajectory = trajectory
        self.time = 0.0
        self.lateness = 0.0
        """The seconds lost to a stalled computer or line. The arm never leaps to make them up."""
        self.velocity: Array = np.zeros_like(envelope.lower)
        self._envelope = envelope
        self._rate = 1.0
        self._braking_for: float | None = None

    @property
    def finished(self) -> bool:
        """Whether the motion has come to its end, or to a halt."""
        return self.time >= self.trajectory.end or self._rate <= 0

    def brake(self) -> None:
        """Start to slow down."""
        self._braking_for = self._braking_for or 0.0

    def advance(self, position: Array, elapsed: float, window: float) -> Array:
        """Move on by `elapsed` seconds, but no farther than the joints can go in `window`."""
        before = self.time
        if self._braking_for is None:
            self.time += min(elapsed, 2 * window)
        else:
            steps = math.ceil(window / _BRAKING_STEP)
            for _ in range(steps):
                self._slow_down(window / steps)
        state = self.trajectory.sample(self.time)
        for _ in range(3):
            haste = (abs(state[0] - position) / self._envelope.max_velocity).max() / window
            if haste <= 1 + 1e-9:
                break
            self.time = before + (min(self.time, self.trajectory.end) - before) / haste
            state = self.trajectory.sample(self.time)
        self.lateness += elapsed - (self.time - before)
        self.velocity = state[1] * self._rate
        return np.asarray(state[0])

    def _slow_down(self, step: float) -> None:
        envelope, rate = self._envelope, self._rate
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
