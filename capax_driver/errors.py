"""Why the arm did not do what it was asked."""

from enum import IntEnum

from capax_kinematics import CapaxError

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
    """A command was refused, or was cut short."""

    def __init__(self, message: str, code: Code = Code.INVALID_GOAL) -> None:
        super().__init__(message)
        self.code = code


class Preempted(MoveError):
    """A newer command took over, as is routine for a client that streams them."""


def interruption(message: str) -> MoveError:
    """Return the error of a command that was under way."""
    return MoveError(message, Code.PATH_TOLERANCE_VIOLATED)


def stopped() -> MoveError:
    """Return the error of a command that was asked for before a stop."""
    return interruption("The arm was stopped.")


def suspended(seconds: float) -> MoveError:
    """Return the error of a command that was asked for before the driver was suspended."""
    return interruption(f"The driver was suspended for {seconds:.1f} s, and dropped the move.")
