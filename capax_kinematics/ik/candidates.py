"""What a closed form proposes: one configuration a branch, and how good each one is."""

from math import inf
from typing import Annotated, Final, final

from capax_kinematics.kernels.primitives import kernel

MAX_BRANCHES: Final = 8
#: The length of a slot. A family with more joints must raise it.
MAX_FAMILY_JOINTS: Final = 6
#: The hint that follows the joints' own: how far to raise the approach from the seed's.
TILT: Final = MAX_FAMILY_JOINTS
NOTHING: Final = -1


@final
class Candidates:
    """A slot for each branch. A branch keeps its slot as the goal or the hints change.

    A closed form never gives up: where a branch cannot reach, it comes as close as it can and
    reports the error.
    """

    #: In: the value to give each joint if the goal leaves it free.
    hint: Annotated[list[float], MAX_FAMILY_JOINTS + 1]
    #: In: this near to a singularity (metres or radians), a joint counts as free.
    free_within: float
    #: In: stay this far from full stretch, so that two branches about to merge start apart.
    separation: float
    #: In: a branch that would miss by more than this need not be finished.
    max_error: float

    q: Annotated[list[float], MAX_BRANCHES * MAX_FAMILY_JOINTS]
    #: By how much each branch misses the goal, metres and radians alike. Infinite if unused.
    error: Annotated[list[float], MAX_BRANCHES]
    #: The joint that each branch took from the hints, or NOTHING.
    free: Annotated[list[int], MAX_BRANCHES]
    #: How near a singularity is, as a share of the margin within which rounding errors grow.
    clearance: float

    def __init__(self) -> None:
        self.hint = [0.0] * (MAX_FAMILY_JOINTS + 1)
        self.q = [0.0] * (MAX_BRANCHES * MAX_FAMILY_JOINTS)
        self.error = [0.0] * MAX_BRANCHES
        self.free = [0] * MAX_BRANCHES

    @kernel
    def clear(self) -> None:
        """Empty the slots."""
        self.clearance = inf
        for slot in range(MAX_BRANCHES):
            self.error[slot], self.free[slot] = inf, NOTHING

    @kernel
    def value(self, slot: int, joint: int) -> float:
        """Return one joint of one branch."""
        return self.q[slot * MAX_FAMILY_JOINTS + joint]

    @kernel
    def put(self, slot: int, joint: int, value: float) -> None:
        """Set one joint of one branch."""
        self.q[slot * MAX_FAMILY_JOINTS + joint] = value

    @kernel
    def copy(self, source: int, slot: int, joints: int) -> None:
        """Start a branch as a copy of another's first joints."""
        for joint in range(joints):
            self.put(slot, joint, self.value(source, joint))
        self.error[slot], self.free[slot] = self.error[source], self.free[source]

    @kernel
    def put_shared(self, first: int, count: int, joint: int, value: float, error: float) -> None:
        """Set a joint that several branches have in common, and add to their errors."""
        for slot in range(first, first + count):
            self.q[slot * MAX_FAMILY_JOINTS + joint] = value
            self.error[slot] += error

    @kernel
    def rules_out(self, first: int, count: int, error: float) -> bool:
        """Tell whether an error is beyond `max_error`. If so, it is all that these branches get."""
        if error <= self.max_error:
            return False
        for slot in range(first, first + count):
            self.error[slot] = error
        return True

    @kernel
    def note_gap(self, gap: float, margin: float) -> None:
        """Record how far a step of the closed form was from a singularity, on either side."""
        self.clearance = min(self.clearance, abs(gap) / margin)

    @kernel
    def mark_free(self, first: int, count: int, joint: int) -> None:
        """Note that a joint of several branches is free."""
        self.clearance = 0.0
        for slot in range(first, first + count):
            self.free[slot] = joint
