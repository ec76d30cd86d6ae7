"""From a Cartesian goal to a timed path of the joints, with no ROS."""

from capax_kinematics.planning.goal import Goal, PlanningError
from capax_kinematics.planning.planner import plan, plan_joints
from capax_kinematics.planning.timing import JointPath

__all__ = ["Goal", "JointPath", "PlanningError", "plan", "plan_joints"]
