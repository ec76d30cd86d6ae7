"""Where the arm may be. The planner, the driver's goals, jogging and parking all ask here."""

from capax_kinematics.collision.floor import Floor, Violation, fine_step, subdivide
from capax_kinematics.collision.obstacle import Obstacle

__all__ = ["Floor", "Obstacle", "Violation", "fine_step", "subdivide"]
