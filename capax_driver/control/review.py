"""Check the rest of a motion again, because the scene or the fingers' gap is about to change.

That may take long, so the thread that asks for the change makes a `Review`, and the serial thread
only looks whether it is still about the motion that is running.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.language import tr
from capax_kinematics.planning import Trajectory
from capax_kinematics.units import millimetres

_POWERS = np.arange(6)
_BINOMIALS = np.array([[math.comb(power, k) for power in _POWERS] for k in _POWERS])


@dataclass(frozen=True, eq=False)
class Review:
    """What would become of the joints' motion, and of the fingers', in another envelope."""

    envelope: Envelope  #: with its checker built
    position: Array  #: of the joints, at the time
    trajectory: Trajectory | None  #: the one that was being played
    collision: str  #: what the rest of it would run into
    stroke_collision: str  #: and what the fingers would, by their own motion

    @classmethod
    def of(
        cls,
        envelope: Envelope,
        position: Array,
        progress: tuple[Trajectory, float] | None,
        stroke: tuple[float, float],
    ) -> Review:
        """Check a trajectory from a time on, if there is one, and a stroke from gap to gap."""
        checker = envelope.checker
        violation = progress and remainder(*progress).violation(checker)
        return cls(
            envelope,
            position,
            progress[0] if progress else None,
            tr("Further on, {violation}.", violation=violation) if violation else "",
            stroke_objection(checker, position, *stroke),
        )

    def objection(self, envelope: Envelope, running: Trajectory) -> str:
        """Return why the running trajectory is not known to be free in `envelope`, or ""."""
        if running is not self.trajectory or not self.envelope.covers(envelope):
            return tr("The arm or its fingers began another motion during the check.")
        return self.collision


def stroke_objection(checker: Checker, position: Array, gap: float, wanted_gap: float) -> str:
    """Return why the fingers of an arm at `position` may not go from one gap to another, or ""."""
    violation = gap != wanted_gap and checker.stroke_violation(position, gap, wanted_gap)
    if not violation:
        return ""
    return tr(
        "On the way to a gap of {gap}, {violation}.{advice}",
        gap=millimetres(wanted_gap),
        violation=violation,
        advice=violation.advice,
    )


def remainder(trajectory: Trajectory, time: float) -> Trajectory:
    """Return the part of a trajectory from `time` on.

    The segment that is under way, q(u) = sum c_p u^p, has come to u0. With u = u0 + (1 - u0) v,
    the binomial theorem gives v^k the coefficient (1 - u0)^k sum C(p, k) u0^(p - k) c_p.
    """
    times = trajectory.times
    time = min(max(time, times[0]), np.nextafter(times[-1], -math.inf))
    first = int(times.searchsorted(time, "right")) - 1
    u0 = (time - times[first]) / (times[first + 1] - times[first])
    k = _POWERS[:, None]
    shift = (1 - u0) ** k * _BINOMIALS * u0 ** np.maximum(_POWERS - k, 0)
    return Trajectory(
        np.append(time, times[first + 1 :]),
        np.concatenate([[trajectory.sample(time)], trajectory.points[first + 1 :]]),
        np.concatenate(
            [[shift @ trajectory.coefficients[first]], trajectory.coefficients[first + 1 :]]
        ),
    )
