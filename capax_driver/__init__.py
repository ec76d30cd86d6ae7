"""Move an arm through its servo controller. The names in `__all__` are public."""

from capax_driver.arm import Arm
from capax_driver.errors import MoveError

__all__ = ["Arm", "MoveError"]
