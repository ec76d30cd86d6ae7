"""Where the arm is, as far as joint_states has told."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from capax_kinematics import CapaxError, Robot
from capax_kinematics.planning import PlanningError

#: Seconds after which a joint state no longer says where the arm is.
STALE_AFTER = 2.0
#: Radians or metres within which the arm has not moved.
_STILL = 1e-3


class State(NamedTuple):
    """A value for every joint."""

    positions: tuple[float, ...]
    gap: float  #: between the fingers, and 0 until it is told
    received: float  #: by `time.monotonic`, of the joint that was heard of longest ago
    still_for: float  #: seconds for which the arm had not moved by then


class JointStates:
    """Gathers joints by name, from one publisher or several. Other threads may read `latest`."""

    def __init__(self, robot: Robot) -> None:
        self._names = robot.joint_names
        self._gripper = robot.gripper.joint_name if robot.gripper else ""
        self._values: dict[str, float] = {}
        self._times: dict[str, float] = {}
        self._halt: tuple[tuple[float, ...], float] | None = None  # where and when it last moved
        self.latest: State | None = None

    def update(self, names: Sequence[str], positions: Sequence[float]) -> State | None:
        """Take one message. Return the new state, if it concerns this arm and all is known."""
        if positions and len(names) != len(positions):
            raise CapaxError(f"it has {len(names)} names and {len(positions)} positions.")
        ours = {
            name: value
            for name, value in zip(names, positions, strict=False)
            if name in self._names or name == self._gripper
        }
        for name, value in ours.items():
            if not math.isfinite(value):
                raise CapaxError(f"{name} is {value}.")
        self._values.update(ours)
        self._times.update(dict.fromkeys(ours, time.monotonic()))
        if not ours or self._missing():
            return None
        q = tuple(self._values[name] for name in self._names)
        received = min(self._times[name] for name in self._names)
        if self._halt is None or math.dist(q, self._halt[0]) > _STILL:
            self._halt = q, received
        gap = self._values.get(self._gripper, 0.0)
        self.latest = State(q, gap, received, received - self._halt[1])
        return self.latest

    def current(self) -> State:
        """Return a state that can be trusted, or raise an error that says why there is none."""
        if problem := self.silence():
            raise PlanningError(
                f"The arm's position is unknown: joint_states {problem}. Is the driver running?",
                "no_joint_states",
            )
        assert self.latest is not None
        return self.latest

    def silence(self) -> str:
        """Finish the sentence "joint_states ..." with what is amiss, or return "" if nothing is."""
        state = self.latest
        if state is None:
            return f"has not told of {', '.join(self._missing())}"
        age = time.monotonic() - state.received
        return f"has been silent for {age:.1f} s" if age > STALE_AFTER else ""

    def _missing(self) -> list[str]:
        return [name for name in self._names if name not in self._times]
