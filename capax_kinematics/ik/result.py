"""The answer to an inverse kinematics problem."""

from typing import Any, final

from capax_kinematics.arrays import Array
from capax_kinematics.kernels.primitives import extent


@final
class IKResult:
    """What `Robot.ik` and `Robot.ik_position` return: the solutions, or why there are none.

    A goal that the arm cannot meet raises no error. The result is then false, and `status` and
    `message` give the cause. A result can be pickled.

    >>> from capax_kinematics import Robot
    >>> result = Robot.load("capax_5r").ik_position([0, 0.5, 0.1])
    >>> bool(result), result.status, result.solutions.shape
    (False, 'out_of_reach', (0, 5))

    Attributes:
        solutions: An array of shape (k, n) with a row for each solution, nearest to the seed
            first. Turning joints are in radians and slides in metres. k is 0 after a failure.
        exact: True if the solutions meet the goal to 1e-9, in metres and radians. False if they
            are only within the tolerances, or if there are none.
        status: "solved", or the cause of the failure:
            "out_of_reach": no joint values put the tool at that point, even past the limits.
            "joint_limits": there are solutions, but each is past a limit.
            "orientation": the tool can reach the point, but not in that orientation.
            "not_found": the numeric solver found nothing, and cannot prove which of the last two
            is the cause.
        message: The cause as a sentence with numbers, or how far inexact solutions are from the
            goal. It is empty when the solutions are exact.

    After a failure, the first use of `status` or `message` works out the cause, which takes far
    longer than solving did. In a loop over many goals, test the result itself: `if result:`.
    """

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
