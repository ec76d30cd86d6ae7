"""The way back to the rest pose."""

from itertools import pairwise

import numpy as np

from capax_driver.envelope import Envelope
from capax_driver.errors import MoveError
from capax_driver.goal import Goal, Point, points_of
from capax_kinematics.arrays import Array
from capax_kinematics.planning import plan_joints
from capax_kinematics.planning.floor import heights


def parking_goal(envelope: Envelope, position: Array) -> Goal:
    """Go straight to rest or, if that would cross the floor, by way of home."""
    robot = envelope.robot
    # The rest pose is a safe place by definition, however high the floor has been set.
    floor = min(envelope.floor, float(heights(robot, np.array([robot.rest])).min()))
    for route in ([position, robot.rest], [position, robot.home, robot.rest]):
        points = [Point(0.0, position.tolist(), [0.0] * len(position))]
        for start, end in pairwise(route):
            leg, began = points_of(plan_joints(robot, start, end)), points[-1].time
            points += [point._replace(time=began + point.time) for point in leg[1:]]
        try:
            return Goal.read(Envelope(robot, floor), robot.joint_names, points)
        except MoveError:
            continue
    raise MoveError(
        "The arm cannot park without crossing the floor, so it holds. Raise it and try again."
    )
