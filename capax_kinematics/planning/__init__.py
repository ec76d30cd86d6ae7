"""Every search for a path, its timing, and the trajectory that results. None of it needs ROS."""

from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.planning.planner import Planner
from capax_kinematics.planning.trajectory import Trajectory

__all__ = ["Planner", "PlanningError", "ToolGoal", "Trajectory"]
