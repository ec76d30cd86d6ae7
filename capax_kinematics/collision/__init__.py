"""Where the arm may be. The planner, the driver's goals, jogging and parking all ask `Checker`.

checker.py      the questions
contact.py      their answers, in words
paths.py        whole paths, and moving out of a contact
pairs.py        which things must keep apart
parts.py        the links, the fingers and what they hold
sampling.py     joint values that cover the arm's range
trees.py        shapes in the kernels' form
proof.py  shares.py  probe.py  distance.py  solids.py       the kernels, from the top down
"""

from capax_kinematics.collision.checker import Checker, checker_for
from capax_kinematics.collision.contact import Contact, Violation
from capax_kinematics.collision.obstacle import Obstacle

__all__ = ["Checker", "Contact", "Obstacle", "Violation", "checker_for"]
