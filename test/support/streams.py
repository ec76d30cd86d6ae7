"""What coal makes of the positions that a mock board has decoded."""

import itertools

import coal
import numpy as np

from capax_kinematics.body import collision_shapes, fingers

SOLIDS = {"box": coal.Box, "cylinder": coal.Cylinder, "sphere": coal.Sphere}


def clearance(robot, scene, q, gap, itself=False):
    """Return the least signed distance from the moving links and what they hold to the scene.

    With `itself`, also that from the hand to the base and the first link.
    """
    frames = robot.frames(q)
    for finger in fingers(robot):
        frames[finger.link] = frames[finger.parent] @ finger.pose(gap)
    body = {
        link: [_placed(shape, frames[link]) for shape in shapes]
        for link, shapes in collision_shapes(robot).items()
    }
    moving = [solid for link in body if link not in robot.link_names[:2] for solid in body[link]]
    moving += [_placed(each.shape, frames["tool0"]) for each in scene.obstacles if each.is_held]
    standing = [_placed(each.shape, np.eye(4)) for each in scene.obstacles if not each.is_held]
    pairs = list(itertools.product([*body["link_1"], *moving], standing))
    if scene.floor is not None:  # on which the first link may stand
        floor = coal.Halfspace(np.array([0, 0, 1.0]), scene.floor), coal.Transform3s()
        pairs += [(solid, floor) for solid in moving]
    if itself:
        hand = [robot.link_names[-1], *(finger.link for finger in fingers(robot))]
        for link, other in itertools.product(hand, robot.link_names[:2]):
            pairs += itertools.product(body[link], body[other])
    request = coal.DistanceRequest()
    return min(
        (coal.distance(*a, *b, request, coal.DistanceResult()) for a, b in pairs), default=np.inf
    )


def least_clearance(robot, calibration, scene, commands, itself=False):
    """Return the same over a board's frames, each of which names every channel."""
    states = [
        [servo.value(each.targets[servo.channel]) for servo in calibration.servos]
        for each in commands
        if len(each.targets) == len(calibration.servos) and all(each.targets.values())
    ]
    return min(clearance(robot, scene, state[:-1], state[-1], itself) for state in states)


def _placed(shape, frame):
    pose = frame @ shape.pose
    return SOLIDS[shape.kind](*shape.size), coal.Transform3s(pose[:3, :3], pose[:3, 3])
