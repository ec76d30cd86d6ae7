"""How long lines and curves last against TOPP-RA's, and what a serial link adds."""

import time
from collections.abc import Callable, Iterator
from itertools import islice
from statistics import median

import numpy as np

from benchmarks.planning_problems import KINDS, generate
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.planning import Trajectory
from capax_kinematics.planning.search import TIME_LIMIT, curves_round
from capax_kinematics.planning.timing import along, along_curve
from support import paths
from support.arms import BUILT_IN

PATHS, TARGET = 20, 1.15
#: s from frame to frame: at 115200 baud, at 9600 baud, and with round trips of 200 ms.
PERIODS = 0.02, 0.075, 0.24


def lines(robot: Robot) -> Iterator[Array]:
    """Yield long lines, short ones, and some that start at or near a singularity."""
    rng, zero = np.random.default_rng(0), np.clip(np.full_like(robot.home, 0.01), *robot.limits.T)
    for size, starts in ((0.4, None), (0.01, None), (0.3, [robot.home, zero])):
        yield from (paths.random_line(robot, rng, size, starts) for _ in range(PATHS))


def curves(robot: Robot) -> Iterator[Array]:
    """Yield curves across the workspace, and small ones."""
    rng = np.random.default_rng(0)
    for size in (1, 0.03):
        yield from (paths.random_curve(robot, rng, size) for _ in range(PATHS))


def planned(robot: Robot) -> Iterator[Array]:
    """Yield the planner's own ways round the obstacles of the planning benchmark."""
    rng = np.random.default_rng(0)
    for kind in KINDS * (PATHS // 2):
        _, planner, start, goal = generate(robot, kind, rng)
        deadline = time.monotonic() + TIME_LIMIT
        yield from islice(curves_round(planner.checker, start, goal[None], deadline), 1)


def computing_time(time_it: Callable[..., Trajectory], robot: Robot, path: Array) -> float:
    """Return the median seconds of five calls."""
    clock = [time.perf_counter()]
    for _ in range(5):
        time_it(robot, path, 1.0)
        clock.append(time.perf_counter())
    return median(np.diff(clock))


def main() -> None:
    """Print the table."""
    links = " | ".join(f"{1e3 * period:g} ms link" for period in PERIODS)
    print(f"| Arm | Paths | Median | Worst | Target | Computed in | {links} |")
    print("|---|---|--:|--:|---|--:|--:|--:|--:|")
    kinds = (lines, along, paths.toppra_line), (curves, along_curve, paths.toppra_curve)
    for robot in map(Robot.load, BUILT_IN):
        own = [(planned, along_curve, paths.toppra_curve)] if robot.name == "ur5" else []
        for draw, time_it, reference in (*kinds, *own):
            rows = []
            for path in draw(robot):
                free, *linked = (time_it(robot, path, 1.0, each).duration for each in (0, *PERIODS))
                ratio, spent = free / reference(robot, path), computing_time(time_it, robot, path)
                rows.append([ratio, spent, *np.divide(linked, free)])
            ratio, spent, *slower = np.median(rows, axis=0)
            worst = max(row[0] for row in rows)
            print(
                f"| {robot.name} | {len(rows)} {draw.__name__} | {ratio:.3f} | {worst:.3f} "
                f"| {TARGET}{'' if worst <= TARGET else ' **missed**'} | {1e3 * spent:.2f} ms "
                f"| {' | '.join(f'{each:.1f}x' for each in slower)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
