"""Node parameters that are read once, at the start."""

from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from capax_kinematics import CapaxError


def read_parameter(node: Node, name: str, default: Any, description: str) -> Any:
    """Declare a read-only parameter, and return its value, which must be of the default's kind."""
    descriptor = ParameterDescriptor(description=description, read_only=True, dynamic_typing=True)
    value = node.declare_parameter(name, default, descriptor).value
    if type(value) is not type(default) and (type(value), type(default)) != (int, float):
        kinds = {str: "a string", bool: "true or false", int: "a whole number", float: "a number"}
        raise CapaxError(f"The parameter {name} must be {kinds[type(default)]}, not {value!r}.")
    return value
