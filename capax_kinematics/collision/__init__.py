"""Where the arm may be. The planner, the driver's goals, jogging and parking all ask here."""

from capax_kinematics.collision.floor import Floor, Violation, fine_step, subdivide

__all__ = ["Floor", "Violation", "fine_step", "subdivide"]
