"""Success rates where solvers tend to fail: at singularities, near them, and on rounded poses."""

from collections.abc import Iterator

import numpy as np

from benchmarks import peers
from benchmarks.speed import ARMS
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from support.arms import random_configurations
from support.singular import hard_configurations, nudged

COUNT = 500
NAMES = ("capax", "EAIK", "ik-geo", "py-opw")


def cases(robot: Robot) -> Iterator[tuple[str, Array, float]]:
    """Yield each kind of pose, the poses, and how near a solution must come."""
    rng = np.random.default_rng(0)
    hard = hard_configurations(robot, rng, COUNT)
    for kind, q in hard.items():
        yield kind, robot.fk(q), 1e-6
    singular = np.vstack(list(hard.values()))
    yield "1e-10 to 1e-5 from those", robot.fk(nudged(robot, rng, singular)), 1e-6
    yield "those, to 6 decimals", robot.fk(singular).round(6), 1e-4
    yield "random, to 6 decimals", robot.fk(random_configurations(robot, rng, COUNT)).round(6), 1e-4


def misses(robot: Robot, solutions: Array, pose: Array) -> Array:
    """Return each solution's largest error in the pose's matrix. NaN counts as infinite."""
    rows = np.reshape(solutions, (-1, len(robot.joints)))
    errors = np.abs(robot.fk(np.nan_to_num(rows)) - pose).max(axis=(1, 2))
    return np.where(np.isfinite(rows).all(axis=1), errors, np.inf)


def rate(robot: Robot, solver: peers.PoseSolver, poses: Array, tolerance: float) -> str:
    """Return the share solved by any answer, and the share with a wrong one called exact."""
    solved = wrong = 0
    for pose in poses:
        exact, offered = solver.read(solver.solve(*solver.arguments(pose)))
        solved += (misses(robot, offered, pose) <= tolerance).any()
        wrong += (misses(robot, exact, pose) > 1e-3).any()
    return f"{solved / len(poses):.1%}" + (f" ({wrong / len(poses):.1%} wrong)" if wrong else "")


def main() -> None:
    """Print the table."""
    print(f"| Arm | Poses | Count | {' | '.join(NAMES)} |\n|---|---|--:|{'---|' * len(NAMES)}")
    for name in ARMS:
        robot = peers.one_turn(Robot.load(name))
        solvers = peers.pose_solvers(robot)
        for kind, poses, tolerance in cases(robot):
            rates = {solver.name: rate(robot, solver, poses, tolerance) for solver in solvers}
            cells = " | ".join(rates.get(each, "") for each in NAMES)
            print(f"| {name} | {kind} | {len(poses)} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
