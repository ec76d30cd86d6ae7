"""Time and memory of the batches as they grow, and on every core."""

import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from support.arms import random_configurations


def measure(function: Callable[[Array], Any], batch: Array) -> str:
    """Return the best of five times a pose, and the peak memory over the input plus the output."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        function(batch)
        times.append(time.perf_counter() - start)
    tracemalloc.start()
    answer = function(batch)
    peak = tracemalloc.get_traced_memory()[1] + batch.nbytes
    tracemalloc.stop()
    output = sum(part.nbytes for part in answer) if isinstance(answer, tuple) else answer.nbytes
    return f"{min(times) / len(batch) * 1e6:.2f} us, {peak / (batch.nbytes + output):.2f}x"


def main() -> None:
    """Print the table."""
    robot, cores = Robot.load("ur5"), os.cpu_count() or 1
    print(f"| UR5 poses | `fk` | `ik_batch` | `ik_batch`, {cores} threads |\n|--:|---|---|---|")
    for count in (10_000, 100_000, 1_000_000):
        q = random_configurations(robot, np.random.default_rng(0), count)
        poses, threaded = robot.fk(q), partial(robot.ik_batch, threads=cores)
        cells = measure(robot.fk, q), measure(robot.ik_batch, poses), measure(threaded, poses)
        print(f"| {count:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
