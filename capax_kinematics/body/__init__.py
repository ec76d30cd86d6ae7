"""A plausible body for any arm, derived from its axes. The URDF and the browser both draw it."""

from capax_kinematics.body.gripper import Finger, fingers
from capax_kinematics.body.links import collision_shapes, is_estimated, link_shapes
from capax_kinematics.body.shapes import Shape

__all__ = ["Finger", "Shape", "collision_shapes", "fingers", "is_estimated", "link_shapes"]
