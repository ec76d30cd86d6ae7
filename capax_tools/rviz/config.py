"""Fit RViz's camera and grid to an arm. This needs no ROS."""

import math
from typing import Any

import numpy as np
import yaml

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.velocity import arm_size

TARGET_RADIUS = 0.085
"""Of the rings round the target, in sizes of the arm."""

#: rad. The camera looks down at the plane in which the arm bends, from this far round its front.
_ELEVATION, _FROM_THE_FRONT = 0.42, -0.95
_HALF_FIELD_OF_VIEW = math.radians(22.5)  # Ogre's, from the middle to the top
#: In sizes of the arm: the room round its frames for its body, its axes and its moves.
_MARGIN = 0.42
_CELL_SIZES = [digit * 10.0**power for power in range(-4, 3) for digit in (1, 2, 5)]
_CELLS_PER_ARM = 8
_TF_SCALE = 0.7  # of TF's own axes, for each metre of arm


def toward_camera(robot: Robot) -> Array:
    """Return the unit vector from the arm to where the camera starts."""
    yaw, level = _camera_yaw(robot), math.cos(_ELEVATION)
    return np.array([level * math.cos(yaw), level * math.sin(yaw), math.sin(_ELEVATION)])


def camera_place(robot: Robot) -> Array:
    """Return where the camera starts, in base_link."""
    focus, distance = _framing(robot)
    return np.asarray(focus + distance * toward_camera(robot))


def caption_place(robot: Robot) -> tuple[Array, float]:
    """Return the middle and the height of text that the camera sees along its bottom edge."""
    (focus, distance), back = _framing(robot), toward_camera(robot)
    up = (np.eye(3)[2] - back[2] * back) / math.cos(_ELEVATION)
    half_height = distance * math.tan(_HALF_FIELD_OF_VIEW)
    return focus - 0.84 * half_height * up, 0.048 * half_height


def fitted_config(template: str, robot: Robot) -> str:
    """Return config/capax.rviz with the camera and the grid for this arm.

    RViz gives a whole link of a URDF one colour, so the markers of rviz_node take its place.
    """
    config, (grid, camera) = yaml.safe_load(template), fitted_view(robot)
    manager = config["Visualization Manager"]
    displays = {display["Name"]: display for display in manager["Displays"]}
    displays["Grid"] |= grid
    displays["TF"]["Marker Scale"] = _TF_SCALE * arm_size(robot)
    for name in ("URDF", "TF"):
        displays[name] |= {"Enabled": False, "Value": False}
    manager["Views"]["Current"] |= camera
    return yaml.safe_dump(config, sort_keys=False)


def fitted_view(robot: Robot) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the settings of a grid, and of an orbiting camera that sees the arm at home."""
    size = arm_size(robot)
    cell = min(_CELL_SIZES, key=lambda each: abs(math.log(each * _CELLS_PER_ARM / size)))
    focus, distance = _framing(robot)
    return {"Cell Size": cell, "Plane Cell Count": 2 * math.ceil(1.1 * size / cell)}, {
        "Distance": distance,
        "Focal Point": dict(zip("XYZ", focus.tolist(), strict=True)),
        "Near Clip Distance": 0.01 * size,
        "Pitch": _ELEVATION,
        "Yaw": _camera_yaw(robot) % math.tau,
    }


def _framing(robot: Robot) -> tuple[Array, float]:
    """Return the point that the camera looks at, and its distance from there."""
    origins = np.array([pose[:3, 3] for pose in robot.frames(robot.home).values()])
    centre = (origins.min(axis=0) + origins.max(axis=0)) / 2
    radius = float(np.linalg.norm(origins - centre, axis=1).max()) + _MARGIN * arm_size(robot)
    return centre, radius / math.tan(_HALF_FIELD_OF_VIEW)


def _camera_yaw(robot: Robot) -> float:
    """The arm's front is where its tool is. If that is overhead, it is the way that it bends."""
    front = robot.fk(robot.home)[:2, 3]
    if np.linalg.norm(front) < 0.05 * arm_size(robot):
        columns = robot.jacobian(robot.home)[:2].T
        front = columns[np.argmax(np.linalg.norm(columns, axis=1))]
        front = front if front.sum() > 0 else -front
    return math.atan2(front[1], front[0]) + _FROM_THE_FRONT
