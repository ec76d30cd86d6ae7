"""Where the servos are, as joint values: the gripper's gap follows the joints."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from capax_driver.calibration.servos import Servo
from capax_kinematics.arrays import Array


@dataclass(frozen=True, eq=False)
class Ramp:
    """The frame that the controller is carrying out."""

    start: Array
    target: Array
    time: float = -math.inf
    duration: float = 1.0
    continues: bool = False  #: another frame follows, and a moment's delay is not a halt

    def at(self, now: float) -> tuple[Array, Array]:
        """Return the commanded positions and velocities."""
        share, travel = max(now - self.time, 0.0) / self.duration, self.target - self.start
        position = self.start + travel * share if share < 1 else self.target
        return position, travel * (share < 1 + self.continues) / self.duration


def to_setpoints(servos: Sequence[Servo], values: Array) -> dict[int, float]:
    """Return by channel the setpoints for these values."""
    pairs = zip(servos, values.tolist(), strict=True)
    return {servo.channel: servo.pulse(value) for servo, value in pairs}


def to_values(servos: Sequence[Servo], setpoints: Mapping[int, float], otherwise: Array) -> Array:
    """Return the values that setpoints stand for, and `otherwise` for the channels left out."""
    values = otherwise.copy()
    for i, servo in enumerate(servos):
        if servo.channel in setpoints:
            values[i] = servo.value(setpoints[servo.channel])
    return values
