"""An arm's body, as its file gives it or as its axes suggest. It is drawn, and it is checked."""

from capax_kinematics.body.gripper import Finger, fingers
from capax_kinematics.body.links import collision_shapes, is_estimated, link_shapes
from capax_kinematics.model.shapes import Shape

__all__ = ["Finger", "Shape", "collision_shapes", "fingers", "is_estimated", "link_shapes"]
