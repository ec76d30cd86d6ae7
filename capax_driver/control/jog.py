"""Move the tool at a commanded twist, for as long as commands keep coming."""

import math

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.velocity import LINEAR_ROWS, arm_size, full_rank, jog_rates, joint_rates, rank

_LARGEST_TWIST = 100.0  # beyond any arm, and far from overflowing
_SHARES = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32)  # of the rates, tried near a singularity
_CRAWL = 1 / 4  # a smaller share makes an arm that may tilt its tool do so
_STRAY = 0.05  # the share of a twist that damping may lose
_NEAR = 0.03  # a singular value of the unitless Jacobian
_LEVER = 1 / 4  # of the arm's size: the radius at which a turn is weighed against a move
_ROUNDING = 1e-9


class Jog:
    """Joint rates that follow a twist within the speed and acceleration limits.

    All joints slow together, so the tool keeps its direction. A step is taken only if the arm
    could still brake from it inside the envelope. Otherwise it brakes, as the last step showed
    that it can.
    """

    def __init__(self, envelope: Envelope) -> None:
        self.velocity: Array = np.zeros_like(envelope.lower)
        self.envelope = envelope
        self._twist: Array = np.zeros(6)
        self._axes = "base"
        self._braking = True
        self._window = 0.0  # the seconds that the present step lasts
        self._may_tilt = full_rank(envelope.robot) < 6
        # The arm slows once a limit, a contact or a singularity is nearer than this many seconds.
        self._horizon = 2 * envelope.braking_time(envelope.max_velocity)

    @property
    def finished(self) -> bool:
        """Whether the commands have ended and the arm is still."""
        return self._braking and not self.velocity.any()

    def command(self, twist: Array, axes: str) -> None:
        """Follow (vx, vy, vz, wx, wy, wz) at tool0, given in "base" or "tool" axes."""
        self._twist = twist / max(1.0, abs(twist).max() / _LARGEST_TWIST)
        self._axes, self._braking = axes, False

    def brake(self) -> None:
        """Start to slow down."""
        self._braking = True

    def advance(self, position: Array, elapsed: float, window: float) -> Array:
        """Return the position `window` seconds on. A jog has no schedule to catch up with."""
        del elapsed
        self._window = window
        velocity = self._towards(np.zeros_like(position), window)
        if not self._braking:
            wanted = self._towards(self._rates(position), window)
            if self._can_brake(position, wanted, window):
                velocity = wanted
        self.velocity = velocity
        return position + velocity * window

    def halt_from(self, position: Array) -> Array:
        """Return where the arm would come to rest if it braked now. The way there is straight."""
        return position + self.velocity * self.envelope.braking_time(self.velocity) / 2

    def _rates(self, position: Array) -> Array:
        robot = self.envelope.robot
        rates, share = self._slowed(position, turning=True)
        # With its elbow straight, as at home, an arm of fewer than six axes can move but not also
        # hold its pitch. A jog that starts there tilts the tool, and one that gets there stops.
        if self._may_tilt:
            self._may_tilt = rank(robot, position, tolerance=_NEAR) < full_rank(robot)
        if self._may_tilt and share < _CRAWL and self._twist[:3].any():
            rates, share = self._slowed(position, turning=False)
        return rates * share

    def _slowed(self, position: Array, turning: bool) -> tuple[Array, float]:
        """Return rates that respect the envelope, and the share of them that a singularity allows.

        Across a singularity the rates reverse, and an arm that overshot would swing to and fro.
        Close to one they are damped, and the tool would slide off along the edge of its reach.
        """
        unbounded, loss = self._damped(position, turning)
        rates = self._within_envelope(position, unbounded)
        for share in _SHARES:
            later, later_loss = self._damped(position + rates * share * self._horizon, turning)
            if rates @ later >= 0 and later_loss <= max(_STRAY, loss + _ROUNDING):
                return rates, share
        return rates, 0.0

    def _damped(self, position: Array, turning: bool) -> tuple[Array, float]:
        """Return rates for the twist, or its linear part, and the share that damping has lost.

        What the arm could not do in any pose, such as leave its plane, does not count as lost.
        """
        robot, twist = self.envelope.robot, self._twist
        if turning:
            rates = jog_rates(robot, position, twist, self._axes)
        else:
            rates = joint_rates(robot, position, twist, LINEAR_ROWS, axes=self._axes)
        jacobian = robot.jacobian(position, self._axes)
        error, lever = jacobian @ rates - twist, _LEVER * arm_size(robot) * turning
        moves, turns = _possible_directions(robot, jacobian)
        lost = math.hypot(*error[:3] @ moves, *lever * error[3:] @ turns)
        asked = math.hypot(*twist[:3], *lever * twist[3:])
        return rates, lost / asked if asked else 0.0

    def _within_envelope(self, position: Array, rates: Array) -> Array:
        envelope = self.envelope
        rates = rates / max(1.0, (abs(rates) / envelope.max_velocity).max())
        rates[abs(rates) < _ROUNDING] = 0.0  # rounding must not push a joint against its limit
        room = np.where(rates > 0, envelope.upper - position, position - envelope.lower)
        moving = rates != 0
        seconds = min(
            (room[moving] / abs(rates[moving])).min(initial=math.inf),
            self._time_to_contact(position, rates),
        )
        return np.asarray(rates * min(1.0, seconds / self._horizon))

    def _time_to_contact(self, position: Array, rates: Array) -> float:
        """Look only as far ahead as the speed that the arm can soon have, which is less work."""
        envelope, checker = self.envelope, self.envelope.checker
        needed = envelope.braking_time(rates)
        share = (
            min(1.0, (envelope.braking_time(self.velocity) + self._window) / needed)
            if needed
            else 1.0
        )
        seconds = checker.time_to_contact(position, share * rates, self._horizon)
        return share * seconds if seconds < self._horizon else math.inf

    def _towards(self, rates: Array, window: float) -> Array:
        change = rates - self.velocity
        needed = self.envelope.braking_time(change)
        return rates if needed <= window else self.velocity + change * (window / needed)

    def _can_brake(self, position: Array, velocity: Array, window: float) -> bool:
        envelope = self.envelope
        travel = velocity * (window + envelope.braking_time(velocity) / 2)
        end = position + travel
        if (end < envelope.lower).any() or (end > envelope.upper).any():
            return False
        return envelope.checker.allows(position, end)


def _possible_directions(robot: Robot, jacobian: Array) -> tuple[Array, Array]:
    """Return, as columns, the directions in which this arm can move its tool, and can turn it.

    The linear rows of the Jacobian are U S V'. If the arm has m linear freedoms, the first m
    columns of U are the ways to move, and the last columns of V are the joint rates that leave
    the tool's point in place. What those do to its orientation spans the ways to turn.
    """
    linear, angular = jacobian[:3], jacobian[3:]
    move_count = full_rank(robot, LINEAR_ROWS)
    turn_count = full_rank(robot) - move_count
    moves, _, joint_motions = np.linalg.svd(linear)
    in_place = joint_motions[move_count:].T
    turns, _, _ = np.linalg.svd(angular @ in_place)
    return moves[:, :move_count], turns[:, :turn_count]
