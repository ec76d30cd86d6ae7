"""Why the arm did not do what it was asked."""

from enum import IntEnum

from capax_kinematics import CapaxError
from capax_kinematics.language import tr, with_decimal_mark

NOT_PARKED = (
    "The arm was not parked, and its servos may still hold. Enable and disable it, or support it "
    "and switch them off."
)


class Code(IntEnum):
    """The error codes of control_msgs/action/FollowJointTrajectory."""

    INVALID_GOAL = -1
    INVALID_JOINTS = -2
    OLD_HEADER_TIMESTAMP = -3
    PATH_TOLERANCE_VIOLATED = -4
    GOAL_TOLERANCE_VIOLATED = -5


class MoveError(CapaxError):
    """A command was refused, or was cut short.

    Attributes:
        status: The kind of failure, in the words of the move_to action: "collision", "no_path",
            one of IK's such as "out_of_reach", or "driver_failed" for the driver's other reasons.
        code: The same as an error code of FollowJointTrajectory.
    """

    def __init__(
        self, message: str, code: Code = Code.INVALID_GOAL, status: str = "driver_failed"
    ) -> None:
        super().__init__(message)
        self.code = code
        self.status = status


class Preempted(MoveError):
    """A newer command took over, as is routine for a client that streams them."""


def collision(message: str) -> MoveError:
    """Return the error of a command that would have made the arm touch something."""
    return MoveError(message, status="collision")


def interruption(message: str, status: str = "driver_failed") -> MoveError:
    """Return the error of a command that was under way."""
    return MoveError(message, Code.PATH_TOLERANCE_VIOLATED, status)


def stopped() -> MoveError:
    """Return the error of a command that was asked for before a stop."""
    return interruption(tr("The arm was stopped."))


def suspended(seconds: float) -> MoveError:
    """Return the error of a command that was asked for before the driver was suspended."""
    return interruption(
        tr(
            "The driver was suspended for {seconds} s, and dropped the move.",
            seconds=with_decimal_mark(f"{seconds:.1f}"),
        )
    )
