"""Where the servos are, as joint values: the gripper's gap follows the joints."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from capax_driver.calibration.servos import Servo
from capax_driver.control.mover import Mover
from capax_driver.serial_line.link import Link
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


class Position:
    """Carries the mover's joint values to the link as setpoints, and the board's reports back."""

    def __init__(self, servos: Sequence[Servo], mover: Mover, link: Link) -> None:
        self._servos = servos
        self._mover = mover
        self._link = link
        self._rest = self._commanded()
        self._ramp = Ramp(self._rest, self._rest)
        self._measured: dict[int, float] = {}

    @property
    def setpoints(self) -> dict[int, float]:
        """Where the last frame ends, by channel."""
        pairs = zip(self._servos, self._ramp.target.tolist(), strict=True)
        return {servo.channel: servo.pulse(value) for servo, value in pairs}

    def joint_state(self, now: float) -> tuple[Array, Array]:
        """Return the positions, measured if the servos tell them, and the commanded velocities."""
        commanded, velocities = self._ramp.at(now)
        return self._values(self._measured, commanded), velocities

    def note_measured(self, positions: Mapping[int, float]) -> None:
        """Take the readings of servos that have a sensor."""
        self._measured = {**self._measured, **positions}

    def adopt_on_connecting(self, reported: Mapping[int, float]) -> None:
        """Take the board's coarse report. Limp servos stay where they were last known to be."""
        self._adopt(reported, self._link.protocol.report_step, limp=self._ramp.target)

    def adopt_on_waking(self) -> None:
        """Take what `take_over` found. Limp servos are where they are measured, or else at rest."""
        protocol = self._link.protocol
        self._adopt(
            protocol.reported, protocol.resolution, self._values(self._measured, self._rest)
        )

    def send_frame(self, now: float) -> None:
        """Send the step that the mover has just taken."""
        start, goes_on = self.setpoints, self._mover.moving
        here, _ = self._ramp.at(now)
        self._ramp = Ramp(here, self._commanded(), now, self._link.period, goes_on)
        self._link.frame(start, self.setpoints, last=not goes_on)

    def _adopt(self, reported: Mapping[int, float], step: float, limp: Array) -> None:
        """A report is rounded to `step`, so where it agrees with our last command, that is kept."""
        values = self._values(reported, limp)
        for i, (channel, ours) in enumerate(self.setpoints.items()):
            if abs(reported.get(channel, math.inf) - ours) <= step:
                values[i] = self._ramp.target[i]
        self._mover.place(values[: len(self._mover.position)], values[-1])
        self._ramp = Ramp(self._commanded(), self._commanded())

    def _commanded(self) -> Array:
        return np.append(self._mover.position, self._mover.gap)[: len(self._servos)]

    def _values(self, setpoints: Mapping[int, float], otherwise: Array) -> Array:
        """Return the values that setpoints stand for, and `otherwise` for the channels left out."""
        values = otherwise.copy()
        for i, servo in enumerate(self._servos):
            if servo.channel in setpoints:
                values[i] = servo.value(setpoints[servo.channel])
        return values
