"""What must hold of every answer of the solvers."""

import numpy as np

from capax_kinematics.kernels import COMPILED


def many(count):
    """Return how many cases to try. Uncompiled, the kernels are a few hundred times slower."""
    return count if COMPILED else max(2, count // 50)


def assert_sound(robot, result, target, seed=None, limits=True):
    """Every solution meets a pose or a position to 1e-9, once, in order and within the limits."""
    solutions = result.solutions
    assert result.status == "solved", result.message
    reached = robot.fk(solutions)
    assert np.abs((reached if np.ndim(target) == 2 else reached[:, :3, 3]) - target).max() < 1e-9
    if limits:
        assert np.array_equal(solutions, np.clip(solutions, *robot.limits.T))
    gaps = np.abs(solutions[:, None] - solutions).max(axis=2) + np.eye(len(solutions))
    assert gaps.min() > 1e-6
    distances = np.linalg.norm(solutions - (robot.home if seed is None else seed), axis=1)
    assert np.diff(distances).min(initial=0) > -1e-12


def assert_within(robot, result, pose, metres=1e-4, radians=1e-3):
    """The goal is solved, and every solution meets it within the tolerances and the limits."""
    assert result.status == "solved", result.message
    reached = robot.fk(result.solutions)
    assert np.linalg.norm(reached[:, :3, 3] - pose[:3, 3], axis=1).max() <= metres + 1e-12
    left, _, right = np.linalg.svd(pose[:3, :3])
    chord = np.linalg.norm(reached[:, :3, :3] - left @ right, axis=(1, 2))
    assert chord.max() / np.sqrt(2) <= radians + 1e-12
    assert np.array_equal(result.solutions, np.clip(result.solutions, *robot.limits.T))
