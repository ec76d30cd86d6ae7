"""Singular configurations, found from frames and Jacobians alone, without the solvers."""

import numpy as np
from scipy.optimize import brentq

from support.arms import random_configurations, ranges, right_angles


def _axis(robot, q, joint):
    link = robot.chain.link_poses(q)[joint + 1]
    return link[:3, 3], link[:3, 2]


def _wrist_point(robot, q):
    """Return the point of the last axis that is nearest to the axis before it."""
    n = len(q)
    (p, u), (o, v) = _axis(robot, q, n - 1), _axis(robot, q, n - 2)
    along = np.linalg.lstsq(np.column_stack([u, -v]), o - p, rcond=1e-6)[0][0]
    return p + along * u


def _wrist(robot, q):
    """Axes 4, 5 and 6 lie in one plane."""
    return np.linalg.det([_axis(robot, q, joint)[1] for joint in (3, 4, 5)])


def _stretch(robot, q):
    """The two links at the elbow are in line."""
    (shoulder, normal), (elbow, _) = _axis(robot, q, 1), _axis(robot, q, 2)
    wrist, axis = _axis(robot, q, 3) if len(q) > 3 else (robot.fk(q)[:3, 3], normal)
    if abs(axis @ normal) < 0.9:
        wrist = _wrist_point(robot, q) if len(q) == 6 else robot.fk(q)[:3, 3]
    return np.cross(elbow - shoulder, wrist - elbow) @ normal


def _overhead(robot, q):
    """The wrist is over the base axis, or as near to it as the shoulder offset allows."""
    origin, up = _axis(robot, q, 0)
    lateral = _axis(robot, q, 1)[1]
    if robot.joints[2].prismatic:
        origin, up = _axis(robot, q, int(robot.joints[0].prismatic))
        lateral = np.cross(up, _axis(robot, q, 2)[1])
    return np.cross(up, lateral) @ (_wrist_point(robot, q) - origin)


def _carrier(robot, q):
    """The first three joints cannot move the wrist centre in every direction."""
    jacobian = robot.jacobian(q)[:, :3]
    lever = _wrist_point(robot, q) - robot.fk(q)[:3, 3]
    return np.linalg.det(jacobian[:3] + np.cross(jacobian[3:].T, lever).T)


def _planar_stretch(robot, q):
    turns = [i for i, joint in enumerate(robot.joints) if not joint.prismatic]
    points = [*(_axis(robot, q, joint)[0] for joint in turns), robot.fk(q)[:3, 3]]
    return np.cross(points[1] - points[0], points[2] - points[1]) @ _axis(robot, q, turns[0])[1]


def _conditions(robot):
    """Return {name: (the joint to vary, a function that is zero at the singularity)}."""
    if robot.solver.startswith("planar"):
        elbow = [i for i, joint in enumerate(robot.joints) if not joint.prismatic][1]
        return {"stretch": (elbow, _planar_stretch)}
    if robot.name in ("skew_carrier", "ball_shoulder", "swivel_carrier", "stanford"):
        return {"elbow": (2, _carrier), "shoulder": (1, _carrier), "wrist": (4, _wrist)}
    if robot.joints[2].prismatic:
        return {"overhead": (2, _overhead), "wrist": (4, _wrist)}
    conditions = {"stretch": (2, _stretch), "overhead": (1, _overhead)}
    return conditions | ({"wrist": (4, _wrist)} if len(robot.joints) == 6 else {})


def _put_on(robot, q, joint, condition, rng):
    """Move one joint to a zero of the condition, if there is one within its limits."""

    def at(value):
        q[joint] = value
        return condition(robot, q)

    grid = np.linspace(*ranges(robot)[:, joint], 6)
    crossings = np.flatnonzero(np.diff(np.sign([at(value) for value in grid])))
    if len(crossings):
        start = rng.choice(crossings)
        at(brentq(at, grid[start], grid[start + 1], xtol=1e-16))
    return len(crossings) > 0


def hard_configurations(robot, rng, count):
    """Return {kind: up to `count` configurations}: each singularity, all at once, right angles."""
    conditions = _conditions(robot)
    groups = {name: [each] for name, each in conditions.items()}
    groups["all at once"] = list(conditions.values())
    found = {"right angles": right_angles(robot, rng, count)}
    for name, group in groups.items():
        hits = [
            q
            for q in random_configurations(robot, rng, count)
            if sum(_put_on(robot, q, *each, rng) for each in group)
        ]
        if hits:
            found[name] = np.array(hits)
    return found


def nudged(robot, rng, configurations):
    """Move each configuration by 1e-10 to 1e-5, staying within the limits."""
    size = 10 ** rng.uniform(-10, -5, (len(configurations), 1))
    return np.clip(configurations + size * rng.normal(size=configurations.shape), *ranges(robot))
