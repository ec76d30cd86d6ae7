"""From limp, or from wherever another program left the servos, to a known position."""

import math
from collections.abc import Mapping, Sequence

from capax_driver.calibration.servos import Servo
from capax_driver.protocols import Protocol
from capax_kinematics.arrays import Array

_COARSEST_REPORT = 10.5  # microseconds
_RETURN_SPEED = 200.0  # microseconds a second


def reported_values(
    servos: Sequence[Servo], widths: Mapping[int, float], commanded: Array, rest: Array
) -> Array:
    """Return the joint values that reported pulses stand for, and `rest` for limp servos.

    A report is coarse, so where it agrees with the value last `commanded`, that is kept.
    """
    values = rest.copy()
    for i, (servo, ours) in enumerate(zip(servos, commanded, strict=True)):
        if width := widths.get(servo.channel):
            agrees = abs(width - servo.pulse(ours)) < _COARSEST_REPORT
            values[i] = ours if agrees else servo.value(width)
    return values


class Waking:
    """Wakes limp servos, and eases back those that are past a limit, one at a time."""

    def __init__(self, protocol: Protocol, settling_time: float) -> None:
        self._protocol = protocol
        self._settling_time = settling_time
        self._to_do: list[tuple[int, float | None, float]] = []  # channel, present, wanted
        self._woken: list[int] = []
        self._settled_at = -math.inf

    def plan(self, present: Mapping[int, float], wanted: Mapping[int, float]) -> None:
        """Note the pulses that the board reports, and those that it should send, by channel."""
        self._to_do = [
            (channel, present.get(channel), width)
            for channel, width in wanted.items()
            if abs(present.get(channel, math.inf) - width) > _COARSEST_REPORT
        ]

    def step(self, now: float) -> bytes:
        """Return the next servo's command, if the one before has had time to arrive."""
        if not self._to_do or now < self._settled_at:
            return b""
        channel, present, wanted = self._to_do.pop(0)
        self._settled_at = now + self._settling_time
        if present is None:
            self._woken.append(channel)
            return self._protocol.wake({channel: wanted})
        duration = abs(present - wanted) / _RETURN_SPEED
        self._settled_at += duration
        return self._protocol.move({channel: wanted}, duration)

    def finished(self, now: float) -> bool:
        """Tell whether every servo has had time to arrive."""
        return not self._to_do and now > self._settled_at

    def undo(self) -> bytes:
        """Return the command that releases the servos woken so far."""
        return self._protocol.release(self._woken) if self._woken else b""
