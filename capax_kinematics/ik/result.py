"""The answer to an inverse kinematics question."""

from typing import Any, final

from capax_kinematics.arrays import Array
from capax_kinematics.kernels.primitives import extent


@final
class IKResult:
    """The solutions, or why there are none. It is true when there is one."""

    _solutions: Array
    _exact: bool
    #: The status and the message, or a function that works them out: that takes far longer than
    #: the search did, and many callers never ask.
    _verdict: Any

    def __init__(self, solutions: Array, exact: bool, verdict: Any) -> None:
        """Results come from `Robot.ik` and `Robot.ik_position`."""
        self._solutions, self._exact, self._verdict = solutions, exact, verdict

    @property
    def solutions(self) -> Array:
        """The joint values, of shape (k, n), nearest to the seed first. k may be 0."""
        return self._solutions

    @property
    def exact(self) -> bool:
        """Whether the solutions meet the goal to 1e-9, and not merely within the tolerances."""
        return self._exact

    @property
    def status(self) -> str:
        """One of "solved", "out_of_reach", "orientation", "joint_limits" and "not_found"."""
        return str(self._explained()[0])

    @property
    def message(self) -> str:
        """Why there is no solution, with numbers. Empty when the solutions are exact."""
        return str(self._explained()[1])

    def _explained(self) -> Any:
        verdict = self._verdict
        if callable(verdict):
            verdict = self._verdict = verdict()
        return verdict

    def __bool__(self) -> bool:
        """Tell whether there is a solution."""
        return extent(self._solutions, 0) > 0

    def __repr__(self) -> str:
        """Show the status, and the number of solutions or the message."""
        detail = self.message or f"{len(self._solutions)} found"
        return f"<IKResult {self.status}: {detail}>"

    def __reduce__(self) -> Any:
        """Pickle with the verdict worked out."""
        return IKResult, (self._solutions, self._exact, self._explained())
