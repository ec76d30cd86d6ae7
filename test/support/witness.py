"""coal's distances, through Pinocchio, for the collision shapes of an arm's URDF in a scene."""

import itertools
from xml.etree import ElementTree

import numpy as np
import pytest

from capax_kinematics import Planner, Scene

coal = pytest.importorskip("coal")
pin = pytest.importorskip("pinocchio")

FINGERS = ("left_finger", "right_finger")


class Witness:
    """`pairs` names the parts of the arm that are measured against each other."""

    def __init__(self, robot, obstacles=(), floor=0.0, pairs=()):
        urdf, self._robot = robot.to_urdf(), robot
        mimics = ElementTree.fromstring(urdf).findall("joint[mimic]")
        self._mimics = {j.get("name"): j.find("mimic").attrib for j in mimics}
        self._model = pin.buildModelFromXML(urdf)
        shapes = pin.buildGeomFromUrdfString(self._model, urdf, pin.GeometryType.COLLISION)
        self._names = [self._model.frames[each.parentFrame].name for each in shapes.geometryObjects]
        own = list(enumerate(self._names))
        checked = [(i, j) for (i, a), (j, b) in itertools.product(own, own) if (a, b) in pairs]
        world = [(each["name"], *_solid(each)) for each in obstacles]
        if floor is not None:
            world.append(("floor", coal.Halfspace(np.array([0, 0, 1.0]), floor), pin.SE3(1)))
        for name, solid, pose in world:
            j = shapes.addGeometryObject(pin.GeometryObject(name, 0, 0, pose, solid))
            self._names.append(name)
            moving = _rising(robot) if name == "floor" else {*robot.link_names[1:], *FINGERS}
            checked += [(i, j) for i, link in own if link in moving]
        for i, j in checked:
            shapes.addCollisionPair(pin.CollisionPair(i, j))
        self._shapes, self._checked = shapes, checked
        self._data = self._model.createData(), shapes.createData()

    def distances(self, q, gap=0.0):
        """Return the least signed distance of each two things, by their names."""
        values = dict(zip(self._robot.joint_names, q, strict=True))
        for name, mimic in self._mimics.items():
            values[name] = float(mimic["multiplier"]) * values.get(mimic["joint"], gap)
        full = np.array([values.get(name, gap) for name in self._model.names[1:]])
        pin.computeDistances(self._model, self._data[0], self._shapes, self._data[1], full)
        found = {}
        for (i, j), result in zip(self._checked, self._data[1].distanceResults, strict=True):
            key = self._names[i], self._names[j]
            found[key] = min(found.get(key, np.inf), result.min_distance)
        return found

    def least(self, positions, gap=0.0):
        return min(min(self.distances(q, gap).values()) for q in positions)


def clutter(robot, rng, count):
    """Return obstacles of every kind and of many sizes, thin ones too, where the tool can go.

    Those that touch the arm at home are left out.
    """
    positions = rng.uniform(*np.clip(robot.limits.T, -np.pi, np.pi), (count, len(robot.joints)))
    points = robot.fk(positions)[:, :3, 3]
    reach = np.linalg.norm(points, axis=1).max()
    obstacles = []
    for k, point in enumerate(points):
        x, y, z = reach * rng.uniform(0.02, 0.2, 3)
        solids = [
            {"box": [x, y, z]},
            {"cylinder": {"radius": x / 2, "length": 2 * y}},
            {"sphere": x / 2},
            {"box": [2 * x, 2 * y, 0.001]},
        ]
        rpy = rng.uniform(-3, 3, 3).tolist()
        obstacles.append({"name": f"thing_{k}", "xyz": point.tolist(), "rpy": rpy} | solids[k % 4])
    return [each for each in obstacles if Planner(robot, Scene([each])).is_free(robot.home)]


def _rising(robot):
    """Name the parts whose height can change."""
    positions = np.random.default_rng(0).uniform(-1, 1, (3, len(robot.joints)))
    rows = {name: [robot.frames(q)[name][2] for q in positions] for name in robot.link_names}
    turning = {name for name, row in rows.items() if np.ptp(row, axis=0).max() > 1e-9}
    return turning | ({*FINGERS} if robot.link_names[-1] in turning else set())


def _solid(obstacle):
    turn = pin.rpy.rpyToMatrix(*obstacle.get("rpy", (0.0, 0.0, 0.0)))
    pose = pin.SE3(turn, np.array(obstacle["xyz"], float))
    if "box" in obstacle:
        return coal.Box(*obstacle["box"]), pose
    if "sphere" in obstacle:
        return coal.Sphere(obstacle["sphere"]), pose
    return coal.Cylinder(obstacle["cylinder"]["radius"], obstacle["cylinder"]["length"]), pose
