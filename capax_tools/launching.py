"""What the launch files make of their arguments, which are all text. This needs no ROS."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from capax_kinematics import CapaxError, Robot
from capax_kinematics.ros.robot_options import ROBOT_OPTIONS, load_robot

_SHARED = ("robot", *ROBOT_OPTIONS, "frame_prefix", "scene", "floor", "collisions", "use_sim_time")
#: Those that are not strings. An empty one is left out: with no floor, the scene's holds.
_NOT_STRINGS = {"floor", "baud", "collisions", "publish_tf", "use_sim_time"}
_SLIDER_STEPS = 10_000  # of joint_state_publisher_gui


def node_parameters(given: Mapping[str, str], *own: str) -> dict[str, Any]:
    """Return the parameters that every node takes, and `own`. The node names a wrong one."""
    return {
        name: _value(given[name]) if name in _NOT_STRINGS else given[name]
        for name in (*_SHARED, *own)
        if given[name] or name not in _NOT_STRINGS
    }


def robot_of(given: Mapping[str, str]) -> Robot | None:
    """Return the arm, or None. The kinematics node tells of any fault, which ends the launch."""
    try:
        with warnings.catch_warnings(record=True):
            return load_robot(given["robot"], given.__getitem__)
    except CapaxError:
        return None


def slider_zeros(robot: Robot) -> dict[str, float]:
    """Return the home pose for joint_state_publisher_gui.

    A slider reads 0.00 until it has left the middle of its range. So one that would start there
    starts a step and a half further on.
    """
    zeros = {}
    for joint, value in zip(robot.joints, robot.home.tolist(), strict=True):
        step = (joint.upper - joint.lower) / _SLIDER_STEPS
        is_stuck = value != 0 and abs(value - (joint.lower + joint.upper) / 2) < step
        zeros[joint.name] = (joint.lower + joint.upper) / 2 + 1.5 * step if is_stuck else value
    return zeros


def _value(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text, text)
