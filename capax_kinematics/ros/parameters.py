"""Node parameters that are read once, at the start."""

import warnings
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.ros.robot_options import ROBOT_OPTIONS, load_robot
from capax_kinematics.scene import given_scene

_KINDS = {str: "a string", bool: "true or false", int: "a whole number", float: "a number"}


def read_parameter(node: Node, name: str, default: Any, description: str) -> Any:
    """Declare a read-only parameter, and return its value, which must be of the default's kind.

    A type in place of the default makes the parameter optional: if it is not given, it is None.
    """
    kind, default = (default, None) if isinstance(default, type) else (type(default), default)
    descriptor = ParameterDescriptor(description=description, read_only=True, dynamic_typing=True)
    value = node.declare_parameter(name, default, descriptor).value
    if type(value) not in (kind, type(default)) and (type(value), kind) != (int, float):
        raise CapaxError(f"The parameter {name} must be {_KINDS[kind]}, not {value!r}.")
    return value


def read_robot_parameters(node: Node) -> Robot:
    """Declare `robot` and the options that settle its file, and load it. Warnings go to the log."""
    source = read_parameter(node, "robot", "capax_5r", "A built-in arm, or a file.")
    with warnings.catch_warnings(record=True) as caught:
        robot = load_robot(source, lambda name: read_parameter(node, name, "", ROBOT_OPTIONS[name]))
    for warning in caught:
        node.get_logger().warning(str(warning.message))
    return robot


def read_scene_parameters(node: Node) -> Scene | None:
    """Declare `scene` and `floor`, and return the scene that they give, if either is given."""
    return given_scene(
        read_parameter(node, "scene", "", "A scene file: the floor and the obstacles."),
        read_parameter(node, "floor", float, "The floor's z in metres, in place of the scene's."),
    )
