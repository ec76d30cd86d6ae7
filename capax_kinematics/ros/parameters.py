"""Node parameters that are read once, at the start."""

from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from capax_kinematics import CapaxError, Scene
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


def read_scene_parameters(node: Node) -> Scene | None:
    """Declare `scene` and `floor`, and return the scene that they give, if either is given."""
    return given_scene(
        read_parameter(node, "scene", "", "A scene file: the floor and the obstacles."),
        read_parameter(node, "floor", float, "The floor's z in metres, in place of the scene's."),
    )
