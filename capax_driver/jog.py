"""Move the tool at a commanded twist, for as long as commands keep coming."""

import math
from collections.abc import Callable

import numpy as np

from capax_driver.envelope import Envelope
from capax_kinematics.arrays import Array
from capax_kinematics.planning.floor import heights
from capax_kinematics.velocity import LINEAR_ROWS, full_rank, jog_rates, joint_rates

JOG_TIMEOUT = 0.25
"""A jog brakes when no twist has come for this many seconds."""

_LARGEST_TWIST = 100.0  # beyond any arm, and far from overflowing
_SHARES = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32)
_CRAWL = 1 / 4


class Jog:
    """Joint rates that follow a twist within the speed and acceleration limits.

    All joints slow together, so the tool keeps its direction. A step is taken only if the arm
    could still brake from it inside the envelope. Otherwise it brakes, as the last step showed
    that it can.
    """

    def __init__(self, envelope: Envelope) -> None:
        self.velocity: Array = np.zeros_like(envelope.lower)
        self._envelope = envelope
        self._twist: Array = np.zeros(6)
        self._axes = "base"
        self._time_left = 0.0
        # The arm slows once a limit, the floor or a singularity is nearer than this many seconds.
        self._horizon = 2 * envelope.braking_time(envelope.max_velocity)

    @property
    def finished(self) -> bool:
        """Whether the commands have ended and the arm is still."""
        return self._time_left <= 0 and not self.velocity.any()

    def command(self, twist: Array, axes: str) -> None:
        """Follow (vx, vy, vz, wx, wy, wz) at tool0, given in "base" or "tool" axes."""
        self._twist = twist / max(1.0, abs(twist).max() / _LARGEST_TWIST)
        self._axes, self._time_left = axes, JOG_TIMEOUT

    def brake(self) -> None:
        """Start to slow down."""
        self._time_left = 0.0

    def advance(self, position: Array, elapsed: float, window: float) -> Array:
        """Return the position `window` seconds on. `elapsed` counts against the last command."""
        self._time_left -= elapsed
        velocity = self._towards(np.zeros_like(position), window)
        if self._time_left > 0:
            wanted = self._towards(self._rates(position), window)
            if self._can_brake(position, wanted, window):
                velocity = wanted
        self.velocity = velocity
        return position + velocity * window

    def _rates(self, position: Array) -> Array:
        robot, twist, axes = self._envelope.robot, self._twist, self._axes
        rates, share = self._slowed(position, lambda q: jog_rates(robot, q, twist, axes))
        if share < _CRAWL and full_rank(robot) < 6 and twist[:3].any():
            # With its elbow straight, as at home, such an arm can move but not also hold its pitch.
            rates, share = self._slowed(
                position, lambda q: joint_rates(robot, q, twist, LINEAR_ROWS, axes=axes)
            )
        return rates * share

    def _slowed(self, position: Array, rates_at: Callable[[Array], Array]) -> tuple[Array, float]:
        """Return rates that respect the envelope, and the share of them that a singularity allows.

        Across a singularity the rates reverse, and an arm that overshot would swing to and fro.
        """
        rates = self._within_envelope(position, rates_at(position))
        for share in _SHARES:
            if rates @ rates_at(position + rates * share * self._horizon) >= 0:
                return rates, share
        return rates, 0.0

    def _within_envelope(self, position: Array, rates: Array) -> Array:
        envelope = self._envelope
        rates = rates / max(1.0, (abs(rates) / envelope.max_velocity).max())
        rates[abs(rates) < 1e-9] = 0.0  # rounding must not push a joint against its limit
        moment = 1e-3
        now, soon = heights(envelope.robot, np.array([position, position + moment * rates]))
        room = np.where(rates > 0, envelope.upper - position, position - envelope.lower)
        room = np.append(room, np.maximum(now - envelope.floor + 1e-4, 0))
        closing = np.append(abs(rates), (now - soon) / moment)
        seconds = (room[closing > 1e-9] / closing[closing > 1e-9]).min(initial=math.inf)
        return np.asarray(rates * min(1.0, seconds / self._horizon))

    def _towards(self, rates: Array, window: float) -> Array:
        change = rates - self.velocity
        needed = self._envelope.braking_time(change)
        return rates if needed <= window else self.velocity + change * (window / needed)

    def _can_brake(self, position: Array, velocity: Array, window: float) -> bool:
        envelope = self._envelope
        travel = velocity * (window + envelope.braking_time(velocity) / 2)
        end = position + travel
        if (end < envelope.lower).any() or (end > envelope.upper).any():
            return False
        return not envelope.below_floor(position + np.linspace(0, 1, 6)[:, None] * travel)
