"""What coal makes of the positions that a mock board has decoded."""

import itertools

import numpy as np
import pytest

from support.solids import in_base

coal = pytest.importorskip("coal")

SOLIDS = {"box": coal.Box, "cylinder": coal.Cylinder, "sphere": coal.Sphere}


def clearance(robot, scene, q, gap, itself=False):
    """Return the least signed distance from the moving links and what they hold to the scene.

    With `itself`, also that from the hand to the base and the first link.
    """
    body, tool = placed_solids(robot, q, gap), robot.fk(q)
    moving = [solid for link in body if link not in robot.link_names[:2] for solid in body[link]]
    moving += [placed(each.shape.moved(tool)) for each in scene.obstacles if each.is_held]
    standing = [placed(each.shape) for each in scene.obstacles if not each.is_held]
    pairs = list(itertools.product([*body["link_1"], *moving], standing))
    if scene.floor is not None:  # on which the first link may stand
        floor = coal.Halfspace(np.array([0, 0, 1.0]), scene.floor), coal.Transform3s()
        pairs += [(solid, floor) for solid in moving]
    if itself:
        hand = body.keys() - robot.link_names[:-1]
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


def placed_solids(robot, q, gap=0.0):
    """Return {link: [(solid, pose)]}."""
    return {link: list(map(placed, each)) for link, each in in_base(robot, q, gap=gap).items()}


def placed(shape):
    return SOLIDS[shape.kind](*shape.size), coal.Transform3s(shape.pose[:3, :3], shape.pose[:3, 3])
