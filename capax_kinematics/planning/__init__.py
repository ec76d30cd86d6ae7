"""From a Cartesian goal to a timed path of the joints, with no ROS."""

from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.planning.planner import plan, plan_joints
from capax_kinematics.planning.timing import JointPath

__all__ = ["JointPath", "PlanningError", "ToolGoal", "plan", "plan_joints"]
