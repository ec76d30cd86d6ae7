"""Give a path in joint space the times and velocities that keep it within the joints' limits."""

from capax_kinematics.planning.timing.paths import along, along_curve, point_to_point

__all__ = ["along", "along_curve", "point_to_point"]
