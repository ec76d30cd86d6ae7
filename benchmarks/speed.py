"""The public calls against the peers', interleaved in one process, on one thread."""

import gc
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import starmap
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pinocchio

from benchmarks import peers
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from support.arms import apart, random_configurations, seven_axes

ARMS = ("capax_4r", "capax_5r", "fanuc_lr_mate_200i", "ur5")
POSES, BATCH, ROUNDS = 1000, 10_000, 21


class Entry(NamedTuple):
    """One side of a race: a function, the arguments of each call, and the test of its answers."""

    function: Callable[..., Any]
    calls: Sequence[tuple[Any, ...]]
    right: Callable[[list[Any]], Any]  #: gives one truth value a pose


Race = tuple[str, str, float | None, Entry, Entry]  # what, the peer, the target, us, them


def run(arm: str, race: Race) -> None:
    """Check both sides' answers, time them in turn, and print a row of medians."""
    what, peer, target, *entries = race
    right = [np.ravel(entry.right(list(starmap(entry.function, entry.calls)))) for entry in entries]
    times: tuple[list[float], list[float]] = [], []
    gc.disable()
    for _ in range(ROUNDS):
        for (function, calls, _), spent in zip(entries, times, strict=True):
            start = time.perf_counter()
            for _ in starmap(function, calls):
                pass
            spent.append((time.perf_counter() - start) * 1e6 / len(right[0]))
    gc.enable()
    ratio = median(np.divide(*times))
    verdict = "" if target is None else f"{target}{'' if ratio <= target else ' **missed**'}"
    print(
        f"| {what} | {arm} | {median(times[0]):.2f} | {peer} | {median(times[1]):.2f} "
        f"| {ratio:.2f} | {verdict} | {right[0].mean():.1%} / {right[1].mean():.1%} |",
        flush=True,
    )


def each(values: Any) -> list[tuple[Any]]:
    """Make one call of each value."""
    return [(value,) for value in values]


def close(found: Any, expected: Any, tolerance: float = 1e-9) -> Any:
    """Tell for each entry along the first axis whether it is as expected."""
    return np.abs(np.subtract(found, expected)).reshape(len(expected), -1).max(axis=1) < tolerance


def recovered(robot: Robot, answers: Any, q: Array) -> list[bool]:
    """Tell for each pose whether all solutions are true and the generating one is among them."""
    return [
        len(found) > 0
        and apart(robot, np.array(found), generating).min() < 1e-6
        and np.abs(robot.fk(found) - robot.fk(generating)).max() < 1e-6
        for found, generating in zip(answers, q, strict=True)
    ]


def single_calls(robot: Robot, q: Array) -> Iterator[Race]:
    """Race ik, fk and jacobian."""
    poses, plain = robot.fk(q), peers.unrotated(robot)

    def entry(solver: peers.PoseSolver) -> Entry:
        calls = [solver.arguments(pose) for pose in poses]
        return Entry(
            solver.solve, calls, lambda a: recovered(robot, [solver.read(x)[0] for x in a], q)
        )

    ours, *others = peers.pose_solvers(robot)
    for other in others:
        yield "`ik`", other.name, 0.5 if other.name == "EAIK" else None, entry(ours), entry(other)

    model, data, tool = peers.pinocchio_arm(robot)
    aligned = pinocchio.LOCAL_WORLD_ALIGNED
    reference = [pinocchio.computeFrameJacobian(model, data, one, tool, aligned) for one in q]
    eaik = peers.eaik_arm(robot)
    yield (
        *("`fk`", "EAIK", 1.0),
        Entry(robot.fk, each(q), lambda a: close(a @ plain, [eaik.fwdKin(one) for one in q])),
        Entry(eaik.fwdKin, each(q), lambda a: close(a, poses @ plain)),
    )
    yield (
        *("`jacobian`", "Pinocchio", 1.0),
        Entry(robot.jacobian, each(q), lambda a: close(a, reference)),
        Entry(
            pinocchio.computeFrameJacobian,
            [(model, data, one, tool, aligned) for one in q],
            lambda a: close(a, [robot.jacobian(one) for one in q]),
        ),
    )


def batches(robot: Robot, q: Array) -> Iterator[Race]:
    """Race ik_batch, and for the FANUC, which py-opw-kinematics can model, fk of many."""
    poses = robot.fk(q)
    yield (
        *("`ik_batch`", "EAIK", 0.2),
        Entry(
            robot.ik_batch,
            [(poses,)],
            lambda a: recovered(
                robot, [rows[:count] for rows, count in zip(*a[0], strict=True)], q
            ),
        ),
        Entry(
            peers.eaik_arm(robot).IK_batched,
            [(poses @ peers.unrotated(robot), 1)],
            lambda a: recovered(robot, [peers.read_eaik(answer)[0] for answer in a[0]], q),
        ),
    )
    if robot.name == "fanuc_lr_mate_200i":
        arm, factor = peers.opw_fanuc(robot)
        theirs = arm.batch_forward(q).reshape(-1, 4, 4)
        yield (
            *("`fk`, batch", "py-opw", 1.0),
            Entry(robot.fk, [(q,)], lambda a: close(a[0] @ factor, theirs)),
            Entry(
                arm.batch_forward, [(q,)], lambda a: close(a[0].reshape(-1, 4, 4), poses @ factor)
            ),
        )


def searches(robot: Robot, q: Array, *, position_only: bool) -> Race:
    """Race the toolbox's ik_LM from the same seed, within the arm's own limits, to 1e-6."""
    poses, toolbox = robot.fk(q), peers.toolbox_arm(robot)
    part = np.s_[:, :3, 3] if position_only else np.s_[:]
    mask = np.array([1.0, 1, 1, 0, 0, 0]) if position_only else np.ones(6)

    def right(found: list[Any]) -> Any:
        inside = close(np.clip(found, *robot.limits.T), found)
        return inside & close(robot.fk(found)[part], poses[part], 1e-6)

    ours = Entry(
        robot.ik_position if position_only else robot.ik,
        each(poses[part].copy()),
        lambda a: right([result.solutions[0] if result else robot.home for result in a]),
    )
    # Its tolerance is on half the squared error.
    calls = [(pose, robot.home.copy(), 30, 100, 5e-13, mask, True, 0.1) for pose in poses]
    theirs = Entry(toolbox.ik_LM, calls, lambda a: right([answer[0] for answer in a]))
    what, target = ("`ik_position`", 0.2) if position_only else ("numeric `ik`", 1.0)
    return what, "toolbox", target, ours, theirs


def main() -> None:
    """Print the table."""
    rng = np.random.default_rng(0)
    print("| Call | Arm | capax, us | Peer | Peer, us | Ratio | Target | Right: capax / peer |")
    print("|---|---|--:|---|--:|--:|---|---|")
    for name in ARMS:
        robot = peers.one_turn(Robot.load(name))
        q = random_configurations(robot, rng, BATCH)
        for race in (*single_calls(robot, q[:POSES]), *batches(robot, q)):
            run(name, race)
    for name, robot in (("capax_5r", Robot.load("capax_5r")), ("7 axes", seven_axes())):
        q = random_configurations(robot, rng, POSES)
        run(name, searches(robot, q, position_only=name == "capax_5r"))


if __name__ == "__main__":
    main()
