"""A way round the floor, for when the joints cannot go straight from one position to another.

Two trees grow, one from each end. Waypoints are drawn at random about the direct way, and are
tried in the order of the detour that they make. Each joins whichever trees it can reach without
touching the floor, until one joins both. The draw is seeded, so the way is always the same.
"""

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import Floor, fine_step

_WAYPOINTS = 600  # enough for a UR5 from anywhere above the floor, in under a tenth of a second
_NEIGHBOURS = 3  # a waypoint tries a tree's root, and this many of its nearest nodes
_SPREAD = (10, 200)  # how far waypoints lie from the direct way, in fine steps: 0.2 to 4 rad
_PROBES = 20  # the waypoints that show whether a joint changes any height


def find_detour(floor: Floor, start: Array, end: Array) -> list[Array] | None:
    """Return the corners of a route from `start` to `end` above the floor, if one is found."""
    if floor.allows(start, end):
        return [start, end]
    speeds = np.array([joint.max_velocity for joint in floor.arm.joints])
    trees = [[start]], [[end]]  # each a list of the routes from its root
    for waypoint in _waypoints(floor, start, end, speeds):
        joined = []
        for tree in trees:
            nodes = np.array([route[-1] for route in tree])
            nearest = np.argsort((abs(nodes - waypoint) / speeds).max(axis=1))
            for k in dict.fromkeys([0, *nearest[:_NEIGHBOURS]]):
                if floor.allows(nodes[k], waypoint):
                    tree.append([*tree[k], waypoint])
                    joined.append(tree[-1])
                    break
        if len(joined) == 2:
            return _shortened(floor, joined[0] + joined[1][-2::-1])
    return None


def _shortened(floor: Floor, route: list[Array]) -> list[Array]:
    """Leave out the corners that can be cut."""
    for k in range(len(route) - 1, 1, -1):
        if floor.allows(route[0], route[k]):
            return [route[0], *_shortened(floor, route[k:])]
    return route if len(route) < 3 else [route[0], *_shortened(floor, route[1:])]


def _waypoints(floor: Floor, start: Array, end: Array, speeds: Array) -> Array:
    """Return positions above the floor, about the direct way, the least detour first."""
    arm, random = floor.arm, np.random.default_rng(0)
    spread = fine_step(arm) * np.geomspace(*_SPREAD, _WAYPOINTS)[:, None]
    on_the_way = start + random.random(spread.shape) * (end - start)
    poses = np.vstack([arm.home, np.clip(random.normal(on_the_way, spread), *arm.limits.T)])
    poses = poses[floor.heights(poses).min(axis=1) >= floor.height]
    for j, value in enumerate(start):  # a joint that changes no height need not stray
        kept = np.where(np.arange(len(start)) == j, value, poses)
        if np.allclose(floor.heights(kept[:_PROBES]), floor.heights(poses[:_PROBES])):
            poses = kept
    legs = (poses[:, None] - [start, end]) / speeds
    return np.asarray(poses[np.linalg.norm(legs, axis=2).sum(axis=1).argsort()])
