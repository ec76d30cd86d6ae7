"""A scene as a message, and the scene with which a client of the driver plans."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from capax import msg
from capax_kinematics import CapaxError, Planner, Robot, Scene
from capax_kinematics.collision import Obstacle
from capax_kinematics.errors import suggest
from capax_kinematics.formats.scene_file.obstacles import CYLINDER_KEYS, SHAPES, obstacle_from
from capax_kinematics.formats.scene_file.reading import MAX_OBSTACLES
from capax_kinematics.ros.messages import pose_message, read_pose
from capax_kinematics.ros.tickets import Ticket

SCENE = "capax_driver/scene"
"""The latched topic of the driver's scene."""

GET_SCENE = "capax_driver/get_scene"
"""The service that gives the same. Unlike the topic, it is never behind."""

_SIZE_COUNTS = {"box": 3, "cylinder": 2, "sphere": 1}
_ROUNDING = 1e-9  # of a pose that has been a quaternion


@lru_cache(maxsize=MAX_OBSTACLES)  # each change sends every obstacle again
def obstacle_message(obstacle: Obstacle) -> msg.Obstacle:
    """Return an obstacle as a message, which must not be changed."""
    shape = obstacle.shape
    return msg.Obstacle(
        name=obstacle.name,
        shape=shape.kind,
        size=list(shape.size),
        pose=pose_message(shape.pose),
        is_held=obstacle.is_held,
    )


def read_obstacle(message: msg.Obstacle) -> Obstacle:
    """Return the obstacle of a message, checked as one in a scene file is."""
    which, kind, size = f'The obstacle "{message.name:.100}"', message.shape, list(message.size)
    if kind not in SHAPES:
        raise CapaxError(f'{which}: unknown shape "{kind:.100}". {suggest(kind[:100], SHAPES)}')
    if len(size) != _SIZE_COUNTS[kind]:
        raise CapaxError(
            f"{which}: a {kind}'s size has {_SIZE_COUNTS[kind]} numbers, not {len(size)}."
        )
    pose = read_pose(message.pose.position, message.pose.orientation, f"{which}: the position")
    sizes = {
        "box": size,
        "cylinder": dict(zip(CYLINDER_KEYS, size, strict=False)),
        "sphere": size[0],
    }
    upright = obstacle_from({"name": message.name, kind: sizes[kind], "xyz": pose[:3, 3]})
    return Obstacle(upright.name, replace(upright.shape, pose=pose), message.is_held)


def scene_message(scene: Scene, revision: int) -> msg.Scene:
    """Return a scene as a message."""
    return msg.Scene(
        revision=revision,
        floor=-math.inf if scene.floor is None else scene.floor,
        obstacles=list(map(obstacle_message, scene.obstacles)),
    )


def read_scene(message: msg.Scene) -> Scene:
    """Return the scene of a message."""
    return Scene(map(read_obstacle, message.obstacles), message.floor)


class ClientScene:
    """The driver's scene as last fetched, and a client's own, which holds in addition.

    A ticket names the revision of the driver's scene. A client fetches the scene when that is not
    the one that it has, so it never depends on when a topic's message arrives.
    """

    def __init__(self, robot: Robot, own: Scene | None, collisions: bool | None) -> None:
        """`collisions` true has the body checked even if the driver does not check it.

        So do obstacles of our own, unless `collisions` is false.
        """
        if collisions is None and own and own.obstacles:
            collisions = True
        self._robot = robot
        self._collisions = collisions
        self._revision: int | None = None
        self._drivers: Scene | None = None
        self.set_own(own)
        if own:
            self.planner(None)  # refuses at once what does not suit this arm

    def set_own(self, own: Scene | None) -> None:
        """Replace the client's scene."""
        self.own = own
        self.scene = _together(self._drivers, own)

    def is_behind(self, ticket: Ticket) -> bool:
        """Tell whether the driver had another scene when it gave this ticket."""
        return ticket.revision != self._revision

    def update(self, message: Any) -> None:
        """Take the driver's scene. What the client has too is from now on the driver's alone."""
        self._drivers = drivers = read_scene(message)
        self.set_own(self.own and _apart_from(drivers, self.own))
        self._revision = message.revision

    def planner(self, ticket: Ticket | None) -> Planner:
        """Return a planner for the driver that gave this ticket, or for some other controller."""
        if ticket is None:
            return Planner(self._robot, self.own, collisions=self._collisions is not False)
        widest = self._robot.gripper.max_opening if self._robot.gripper else 0.0
        least, most = (min(gap, widest) for gap in ticket.gaps)
        return Planner(
            self._robot,
            self.scene,
            gap=(least, most),
            collisions=ticket.collisions or bool(self._collisions),
            period=ticket.period,
        )


def _together(drivers: Scene | None, own: Scene | None) -> Scene:
    """Return the obstacles of both scenes, and the higher floor."""
    if drivers is None or own is None:
        return drivers or own or Scene()
    floors = [floor for floor in (drivers.floor, own.floor) if floor is not None]
    return Scene([*drivers.obstacles, *own.obstacles], max(floors, default=None))


def _apart_from(drivers: Scene, own: Scene) -> Scene:
    """Return `own` without what the driver has too, and with names that the driver does not use."""
    theirs = {each.name: each for each in drivers.obstacles}
    taken = theirs.keys() | {each.name for each in own.obstacles}
    kept = []
    for obstacle in own.obstacles:
        if obstacle.name not in theirs:
            kept.append(obstacle)
        elif not _is_same(obstacle, theirs[obstacle.name]):
            name = obstacle.name
            while name in taken:
                name += " (own)"
            taken.add(name)
            kept.append(replace(obstacle, name=name))
    return Scene(kept, own.floor)


def _is_same(obstacle: Obstacle, other: Obstacle) -> bool:
    return (
        (obstacle.shape.kind, obstacle.shape.size) == (other.shape.kind, other.shape.size)
        and obstacle.is_held == other.is_held
        and np.allclose(obstacle.shape.pose, other.shape.pose, rtol=0, atol=_ROUNDING)
    )
