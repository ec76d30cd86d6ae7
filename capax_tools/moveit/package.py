"""The files of the package: its settings, its manifest and its launch file."""

from __future__ import annotations

import re
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import yaml

from capax_kinematics import Robot
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_kinematics.model.dh import Table
from capax_kinematics.model.joints import Joint
from capax_kinematics.planning.planner import DEFAULT_SPEED
from capax_kinematics.velocity import full_rank
from capax_tools.moveit.descriptions import ARM, srdf, urdf_with_floor
from capax_tools.rviz.config import fitted_view

_MANAGER = "moveit_simple_controller_manager"
#: Each file that is the same for every arm, but for some names, and its template.
_TEMPLATES = {
    "package.xml": "package.xml.in",
    "CMakeLists.txt": "CMakeLists.txt.in",
    "launch/moveit.launch.py": "moveit.launch.py.in",
}


def package_name(robot: Robot) -> str:
    """Return a name that ROS allows: lower case, digits and single underscores."""
    words = re.findall("[a-z0-9]+", robot.name.lower())
    lead = [] if words and words[0][0].isalpha() else ["arm"]
    return "_".join([*lead, *words, "moveit_config"])


def package_files(robot: Robot, floor: float) -> dict[Path, str]:
    """Return the text of each file, by its path within the package."""
    name, has_table = package_name(robot), isinstance(robot.geometry, Table)
    driven = "driver.yaml" if has_table else "driver.urdf"
    names = {"package": name, "driven": driven, "floor": repr(float(floor))}
    templates = files(__package__) / "templates"
    texts = {
        path: Template((templates / template).read_text(encoding="utf-8")).substitute(names)
        for path, template in _TEMPLATES.items()
    }
    texts |= {
        f"config/{driven}": to_robot_file(robot) if has_table else robot.to_urdf(),
        "config/robot.urdf": urdf_with_floor(robot, floor),
        "config/robot.srdf": srdf(robot, floor),
    }
    settings = {
        ".setup_assistant": _locations(name),
        "config/joint_limits.yaml": _joint_limits(robot),
        "config/kinematics.yaml": _kinematics(robot),
        "config/moveit_controllers.yaml": _controllers(robot),
        "config/moveit.rviz": _rviz(robot),
    }
    texts |= {path: yaml.safe_dump(each, sort_keys=False) for path, each in settings.items()}
    return {Path(path): text for path, text in texts.items()}


def _locations(package: str) -> dict[str, Any]:
    """MoveItConfigsBuilder finds the two descriptions by this."""
    return {
        "moveit_setup_assistant_config": {
            "urdf": {"package": package, "relative_path": "config/robot.urdf"},
            "srdf": {"relative_path": "config/robot.srdf"},
        }
    }


def _joint_limits(robot: Robot) -> dict[str, Any]:
    """A URDF has no accelerations, and MoveIt times no path without them."""
    joints = list(robot.joints)
    if gripper := robot.gripper:
        joints.append(Joint.with_defaults(gripper.joint_name, max_velocity=gripper.max_velocity))
    return {
        "default_velocity_scaling_factor": DEFAULT_SPEED,
        "default_acceleration_scaling_factor": DEFAULT_SPEED,
        "joint_limits": {
            joint.name: {
                "has_velocity_limits": True,
                "max_velocity": float(joint.max_velocity),
                "has_acceleration_limits": True,
                "max_acceleration": float(joint.max_acceleration),
            }
            for joint in joints
        },
    }


def _kinematics(robot: Robot) -> dict[str, Any]:
    return {
        ARM: {
            "kinematics_solver": "kdl_kinematics_plugin/KDLKinematicsPlugin",
            "kinematics_solver_search_resolution": 0.005,
            "kinematics_solver_timeout": 0.05,
            "position_only_ik": full_rank(robot) < 6,
        }
    }


def _controllers(robot: Robot) -> dict[str, Any]:
    """An action's name is the controller's, and then its `action_ns` unless that is empty."""
    actions = {"follow_joint_trajectory": ("FollowJointTrajectory", robot.joint_names)}
    if robot.gripper:
        actions["gripper_cmd"] = "GripperCommand", [robot.gripper.joint_name]
    controllers = {
        f"capax_driver/{action}": {"type": kind, "action_ns": "", "default": True, "joints": joints}
        for action, (kind, joints) in actions.items()
    }
    return {
        "moveit_controller_manager": f"{_MANAGER}/MoveItSimpleControllerManager",
        _MANAGER: {"controller_names": list(controllers), **controllers},
        # On a slow link the driver ends up to a second late, and MoveIt would cancel the goal.
        "trajectory_execution": {
            "allowed_execution_duration_scaling": 1.5,
            "allowed_goal_duration_margin": 2.0,
        },
    }


def _rviz(robot: Robot) -> dict[str, Any]:
    planning = {
        "Class": "moveit_rviz_plugin/MotionPlanning",
        "Name": "MotionPlanning",
        "Value": True,
        "Planning Scene Topic": "monitored_planning_scene",
        "Planning Request": {"Planning Group": ARM},
    }
    grid, camera = fitted_view(robot)
    return {
        "Panels": [{"Class": "rviz_common/Displays", "Name": "Displays"}],
        "Visualization Manager": {
            "Global Options": {"Fixed Frame": "base_link"},
            "Displays": [
                {"Class": "rviz_default_plugins/Grid", "Name": "Grid", "Value": True, **grid},
                planning,
            ],
            "Tools": [{"Class": "rviz_default_plugins/Interact"}],
            "Views": {"Current": {"Class": "rviz_default_plugins/Orbit", **camera}},
        },
    }
