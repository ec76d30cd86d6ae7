"""Many poses at once, on one thread or several."""

from concurrent.futures import ThreadPoolExecutor
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.ik.loading import Solver, refuse_pose

#: Between chunks Python runs again, so Ctrl-C works and threads share the load evenly.
_CHUNK = 16384


def solve_batch(
    solver: Solver, poses: object, limits: bool, threads: int, metres: float, radians: float
) -> tuple[Array, NDArray[np.int64]]:
    """Serve `Robot.ik_batch`."""
    matrices = as_numbers(poses, "poses")
    if matrices.shape[1:] != (4, 4):
        raise CapaxError(f"poses must have the shape (N, 4, 4), not {matrices.shape}.")
    if not isinstance(threads, Integral) or threads < 1:
        raise CapaxError(f"threads must be a whole number, 1 or more, not {threads!r}.")
    total = len(matrices)
    solutions = np.empty((total, solver.capacity(limits), len(solver.joints)))
    counts = np.empty(total)
    size = max(1, min(_CHUNK, -(-total // threads)))

    def solve_chunk(start: int) -> None:
        part = slice(start, start + size)
        done = solver.fill(matrices[part], solutions[part], counts[part], limits, metres, radians)
        if done < len(matrices[part]):
            refuse_pose(matrices[start + done], f"poses[{start + done}]")

    if threads == 1:
        for start in range(0, total, size):
            solve_chunk(start)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(solve_chunk, range(0, total, size)))
    return solutions, counts.astype(np.int64)
