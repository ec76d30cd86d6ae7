"""Collision checks, searches and whole plans against the peers', in turn, on one thread.

python -m benchmarks.planning                       on generated scenes
python -m benchmarks.planning ARM.urdf PROBLEMS.json    on your own
"""

import argparse
import gc
import math
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks import planning_problems
from benchmarks.planning_peers import OmplWithMujoco, Roboplan
from benchmarks.planning_problems import KINDS, Problem, clutter, generate, of_spheres
from capax_kinematics import CapaxError, Planner, Robot
from capax_kinematics.planning import Trajectory
from capax_kinematics.planning.search import find_route
from support.arms import random_configurations

PROBLEMS_A_KIND, ROUNDS, POSES = 20, 5, 1000
#: s between the poses of a plan that MuJoCo checks.
WITNESS_STEP = 0.002
MUJOCO, SEARCH, PLAN = "MuJoCo", "search", "`plan`"
PEERS = OmplWithMujoco, Roboplan


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """Return the seconds of a call, and its answer."""
    start = time.perf_counter()
    answer = function(*arguments)
    return time.perf_counter() - start, answer


def plan(problem: Problem) -> Trajectory | None:
    """Return capax's path, if it finds one."""
    try:
        return problem.planner.plan(problem.start, problem.goal)
    except CapaxError:
        return None


def is_witnessed(path: Trajectory | None, witness: OmplWithMujoco) -> bool:
    """Tell whether there is a path, on which MuJoCo finds no contact."""
    return path is not None and all(
        map(witness.is_free, path.at(np.arange(0, path.duration, WITNESS_STEP)))
    )


def race(problem: Problem, rng: np.random.Generator) -> dict[str, float]:
    """Let every library check random poses and solve a problem. A failure takes for ever."""
    _, planner, start, goal = problem
    ompl, roboplan = peers = [peer(planner) for peer in PEERS]
    poses = random_configurations(planner.robot, rng, POSES)
    rows, times = list(poses), defaultdict(list)
    free, in_mujoco = planner.is_free(poses), np.array(list(map(ompl.is_free, rows)))
    in_coal = ~np.array(list(map(roboplan.collides, rows)))
    witnessed = is_witnessed(plan(problem), ompl)
    gc.disable()
    for _ in range(ROUNDS):
        times["check"].append(timed(planner.is_free, poses)[0] / POSES)
        times[MUJOCO].append(timed(list, map(ompl.is_free, rows))[0] / POSES)
        times["coal"].append(timed(list, map(roboplan.collides, rows))[0] / POSES)
        seconds, route = timed(find_route, planner.checker, start, goal[None])
        times[SEARCH].append(math.inf if route is None else seconds)
        for peer in peers:
            peer.prepare(start, goal)
            seconds, found = timed(peer.search)
            times[peer.name].append(seconds if found else math.inf)
        seconds, path = timed(plan, problem)
        times[PLAN].append(math.inf if path is None else seconds)
        if all(times[name][0] == math.inf for name in (SEARCH, ompl.name, roboplan.name)):
            break  # There is probably no way.
    gc.enable()
    return {name: median(spent) for name, spent in times.items()} | {
        "agreed": np.mean((free == in_mujoco) & (free == in_coal)),
        "missed": np.count_nonzero(free & ~(in_mujoco & in_coal)),
        "witnessed": witnessed,
    }


def against(ours: float, theirs: float, target: float) -> str:
    """Return the cells for a ratio and its target."""
    ratio = ours / theirs
    return f"{ratio:.2f} | {target}{'' if ratio <= target else ' **missed**'}"


def report(arms: dict[str, list[Problem]]) -> None:
    """Print the tables of checks, of searches and of each kind of scene."""
    rng, results = np.random.default_rng(0), {}
    for arm, problems in arms.items():
        raced = [race(problem, rng) for problem in problems]
        results[arm] = {name: np.array([each[name] for each in raced]) for name in raced[0]}

    print("| One check | capax, us | MuJoCo, us | roboplan, us | Ratio | Target | Same | Missed |")
    print("|---|--:|--:|--:|--:|---|--:|--:|")
    for arm, found in results.items():
        ours, mujoco, coal = (1e6 * median(found[name]) for name in ("check", MUJOCO, "coal"))
        print(
            f"| {arm} | {ours:.2f} | {mujoco:.1f} | {coal:.1f} | {against(ours, mujoco, 0.2)} "
            f"| {found['agreed'].mean():.1%} | {found['missed'].sum()} |"
        )

    names = [SEARCH, PLAN, *(peer.name for peer in PEERS)]
    print("\n| Arm | Call | capax, ms | Faster peer | Peer, ms | Ratio | Target |")
    print("|---|---|--:|---|--:|--:|---|")
    for arm, found in results.items():
        theirs, peer = min((1e3 * median(found[name]), name) for name in names[2:])
        for call, target in ((SEARCH, 0.1), (PLAN, 1.0)):
            ours = 1e3 * median(found[call])
            cells = f"{ours:.2f} | {peer} | {theirs:.2f} | {against(ours, theirs, target)}"
            print(f"| {arm} | {call} | {cells} |")

    print(f"\n| Arm | Scene | Problems | {' | '.join(names)} | Free |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for arm, found in results.items():
        kinds = np.array([problem.kind for problem in arms[arm]])
        for kind in [*dict.fromkeys(kinds), "all"]:
            chosen = (kinds == kind) | (kind == "all")
            times = [found[name][chosen] for name in names]
            cells = " | ".join(f"{1e3 * median(t):.2f} ms ({np.isfinite(t).sum()})" for t in times)
            witnessed = found["witnessed"][chosen].sum()
            print(f"| {arm} | {kind} | {chosen.sum()} | {cells} | {witnessed} |")


def report_clutter(robots: dict[str, Robot]) -> None:
    """Print capax's times among 1,000 obstacles."""
    print("\n| 1,000 obstacles | `Scene` | `Planner` | One check | `plan` | Solved | Free |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    rng = np.random.default_rng(0)
    for arm, robot in robots.items():
        rows, solved, witnessed = [], 0, 0
        for _ in range(PROBLEMS_A_KIND // 2):
            problem, poses = generate(robot, clutter, rng), random_configurations(robot, rng, POSES)
            planning, path = timed(plan, problem)
            checking = timed(problem.planner.is_free, poses)[0] / POSES
            reading, scene = timed(planning_problems.scene_of, clutter(rng)[0])
            rows.append([reading, timed(Planner, robot, scene)[0], checking, planning])
            solved += path is not None
            witnessed += is_witnessed(path, OmplWithMujoco(problem.planner))
        cells = "{:.1f} ms | {:.1f} ms | {:.2f} us | {:.1f} ms"
        medians = np.median(rows, axis=0) * [1e3, 1e3, 1e6, 1e3]
        print(f"| {arm} | {cells.format(*medians)} | {solved} of {len(rows)} | {witnessed} |")


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.planning")
    parser.add_argument("urdf", nargs="?", type=Path, help="an arm with collision shapes")
    parser.add_argument("problems", nargs="?", type=Path, help="a JSON list of problems for it")
    given = parser.parse_args()
    if given.urdf and not given.problems:
        parser.error("Give a file of problems with the URDF.")
    if given.urdf:
        robot = Robot.load(given.urdf)
        report({robot.name: planning_problems.read(robot, given.problems)})
        return
    ur5, rng = Robot.load("ur5"), np.random.default_rng(0)
    robots = {"UR5": ur5, "UR5 of spheres": of_spheres(ur5)}
    kinds = [kind for kind in KINDS for _ in range(PROBLEMS_A_KIND)]
    report({arm: [generate(robot, k, rng) for k in kinds] for arm, robot in robots.items()})
    report_clutter(robots)


if __name__ == "__main__":
    main()
