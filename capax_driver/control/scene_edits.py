"""The changes that can be asked of a scene while the arm runs."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.body.shapes import distances_from
from capax_kinematics.collision import Obstacle
from capax_kinematics.units import millimetres

#: Metres from tool0 within which any tool can hold something. Fingers add half their opening.
_LEAST_GRASP_RANGE = 0.01


class SceneEdit(NamedTuple):
    """Add `obstacles`, or do something to the one called `name`. To detach, "" is all."""

    verb: Literal["add", "remove", "attach", "detach"]
    name: str = ""
    obstacles: tuple[Obstacle, ...] = ()

    def apply(self, scene: Scene, robot: Robot, position: Array) -> Scene:
        """Return the changed scene, for an arm at these joint values, or raise a `CapaxError`."""
        if self.verb == "add":
            for obstacle in self.obstacles:
                if obstacle.is_held:
                    _require_at_tool(obstacle, robot)
            return Scene([*scene.obstacles, *self.obstacles], scene.floor)
        if self.verb == "remove":
            return scene.without_obstacle(self.name)
        tool_pose = robot.fk(position)
        if self.verb == "attach":
            attached = scene.with_attached(self.name, tool_pose)
            _require_at_tool(attached.obstacle(self.name), robot)
            return attached
        held = [each.name for each in scene.obstacles if each.is_held]
        for name in [self.name] if self.name else held:
            scene = scene.with_detached(name, tool_pose)
        return scene


def _require_at_tool(held: Obstacle, robot: Robot) -> None:
    reach = max(robot.gripper.max_opening / 2 if robot.gripper else 0.0, _LEAST_GRASP_RANGE)
    if (distance := float(distances_from(held.shape, np.zeros(3)))) > reach:
        raise CapaxError(
            f'"{held.name}" is {millimetres(distance)} from the tool, which can hold what is '
            f"within {millimetres(reach)}. Take the tool to it first."
        )
