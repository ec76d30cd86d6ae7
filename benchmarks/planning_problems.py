"""Seeded planning problems for a UR5: to reach over a table, or into a shelf, a box or a cage."""

import json
import math
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.planning_peers import opening, rigid_shapes, urdf_of
from capax_kinematics import Planner, Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape
from capax_kinematics.rotations import matrix_from_rpy, transform
from support.arms import random_configurations

Obstacles = list[dict[str, Any]]
#: Obstacles ahead of the arm, along x, and a place for the tool among them with its pitch.
Layout = tuple[Obstacles, list[float], float]

BOARD = 0.02
LEVEL, DOWN = 0.0, -math.pi / 2


class Problem(NamedTuple):
    """A way to find."""

    kind: str
    planner: Planner
    start: Array
    goal: Array


def scene_of(obstacles: Obstacles) -> Scene:
    """Return the scene of these obstacles, which need no names. It has no floor."""
    return Scene([{"name": f"obstacle_{k}"} | each for k, each in enumerate(obstacles)], None)


def planner_for(robot: Robot, obstacles: Obstacles) -> Planner:
    """Return the planner for these obstacles, with the fingers where the peers have them."""
    return Planner(robot, scene_of(obstacles), gap=opening(robot))


def of_spheres(robot: Robot) -> Robot:
    """Return the arm with a row of spheres along each of its shapes."""

    def row(shape: Shape) -> Iterator[Shape]:
        sides = np.array(shape.size if shape.kind == "box" else [2 * shape.size[0]] * 3)
        sides[2] = shape.size[1] if shape.kind == "cylinder" else sides[2]
        radius, axis = np.median(sides) / 2, np.eye(3)[sides.argmax()]
        ends = sides.max() / 2 - radius
        for along in np.linspace(-ends, ends, 1 + math.ceil(2 * ends / (1.5 * radius))):
            yield Shape("sphere", (float(radius),), shape.pose @ transform(along * axis), "dark")

    spheres: dict[str, list[Shape]] = {link: [] for link in robot.link_names}
    for part, shapes in rigid_shapes(robot).items():
        spheres.get(part, spheres[robot.link_names[-1]]).extend(
            s for one in shapes for s in row(one)
        )
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "spheres.urdf")).write_text(urdf_of(robot, spheres))
        return Robot.load(file)


def _box(size: list[float], xyz: list[float]) -> dict[str, Any]:
    return {"box": size, "xyz": xyz}


def _cans(rng: Generator, count: int, low: list[float], high: list[float]) -> Obstacles:
    can = {"radius": 0.03, "length": 0.14}
    return [{"cylinder": can, "xyz": xyz} for xyz in rng.uniform(low, high, (count, 3)).tolist()]


def table_top(rng: Generator) -> Layout:
    """Reach between cans and cartons."""
    cartons = [_box([0.06, 0.16, 0.4], [rng.uniform(0.4, 0.7), y, 0.2]) for y in (-0.35, 0.0, 0.35)]
    cans = _cans(rng, 6, [0.4, -0.5, 0.07], [0.9, 0.5, 0.07])
    table = _box([0.8, 1.4, 2 * BOARD], [0.7, 0, -BOARD])
    return [table, *cartons, *cans], [*rng.uniform([0.5, -0.4], [0.8, 0.4]), 0.08], LEVEL


def shelf(rng: Generator) -> Layout:
    """Reach between two boards 0.3 m apart."""
    boards = [_box([0.4, 0.9, BOARD], [0.8, 0, z]) for z in (-0.1, 0.2, 0.5, 0.8)]
    sides = [_box([0.4, BOARD, 0.9], [0.8, y, 0.35]) for y in (-0.45, 0.45)]
    z = rng.choice([-0.02, 0.28, 0.58])
    cans = _cans(rng, 4, [0.65, -0.4, z], [0.95, 0.4, z])
    return [*boards, *sides, *cans], [*rng.uniform([0.7, -0.3], [0.8, 0.3]), z + 0.06], LEVEL


def box(rng: Generator) -> Layout:
    """Reach down into a box whose lid stands open."""
    walls = [_box([0.5, BOARD, 0.3], [0.6, y, -0.1]) for y in (-0.25, 0.25)]
    walls += [_box([BOARD, 0.5, 0.3], [0.35, 0, -0.1]), _box([BOARD, 0.5, 0.8], [0.85, 0, 0.15])]
    bottom = _box([0.5, 0.5, BOARD], [0.6, 0, -0.25])
    cans = _cans(rng, 2, [0.42, -0.18, -0.17], [0.78, 0.18, -0.17])
    return [*walls, bottom, *cans], [*rng.uniform([0.5, -0.12], [0.7, 0.12]), -0.12], DOWN


def cage(rng: Generator) -> Layout:
    """Reach between two bars, into a box that is otherwise shut."""
    plates = [_box([0.6, 0.7, BOARD], [0.75, 0, z]) for z in (0.0, 0.7)]
    plates += [_box([0.6, BOARD, 0.7], [0.75, y, 0.35]) for y in (-0.35, 0.35)]
    bars = [_box([0.04, 0.7, 0.04], [0.45, 0, z]) for z in (0.2, 0.55)]
    back = _box([BOARD, 0.7, 0.7], [1.05, 0, 0.35])
    return [*plates, *bars, back], [*rng.uniform([0.65, -0.15, 0.25], [0.8, 0.15, 0.4])], LEVEL


def clutter(rng: Generator) -> Layout:
    """Reach among 1,000 small things that float all round, from 0.7 m out."""
    directions = rng.normal(size=(1000, 3))
    places = (
        directions * (rng.uniform(0.7, 1.5, 1000) / np.linalg.norm(directions, axis=1))[:, None]
    )
    solids = {"sphere": 0.02}, {"box": [0.04] * 3}, {"cylinder": {"radius": 0.02, "length": 0.04}}
    things = [{**solids[k % 3], "xyz": xyz} for k, xyz in enumerate(places.tolist())]
    return things, [0.8, 0, rng.uniform(0, 0.4)], LEVEL


KINDS = table_top, shelf, box, cage


def generate(robot: Robot, kind: Callable[[Generator], Layout], rng: Generator) -> Problem:
    """Draw a problem from anywhere to the goal. Its ends are free, and its direct way is not."""
    while True:
        obstacles, place, pitch = kind(rng)
        yaw = rng.uniform(-math.pi, math.pi)
        turn = matrix_from_rpy([0, 0, yaw])
        placed = [each | {"xyz": turn @ each["xyz"], "rpy": [0, 0, yaw]} for each in obstacles]
        planner = planner_for(robot, placed)
        goals = robot.ik_position(turn @ place, pitch).solutions
        starts = random_configurations(robot, rng, 20)
        goals, starts = goals[planner.is_free(goals)], starts[planner.is_free(starts)]
        if len(goals) and len(starts) and not planner.checker.allows(starts[0], goals[0]):
            return Problem(kind.__name__.replace("_", " "), planner, starts[0], goals[0])


def read(robot: Robot, file: Path) -> list[Problem]:
    """Read a JSON list of problems, each with a kind, a start, a goal and a scene's obstacles."""
    return [
        Problem(
            each["kind"],
            planner_for(robot, each["obstacles"]),
            *np.array([each["start"], each["goal"]], float),
        )
        for each in json.loads(file.read_text(encoding="utf-8"))
    ]
