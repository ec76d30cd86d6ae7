"""Batches, threads, and the kernels run as plain Python."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from capax_kinematics import CapaxError, Robot
from support.arms import BUILT_IN, any_arm, apart, random_configurations, right_angles, seven_axes
from support.ik_checks import many


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize(("limits", "threads"), [(True, 1), (False, 3)])
def test_a_batch_is_its_single_calls_padded_with_nan(name, limits, threads):
    robot = Robot.load(name)
    poses = robot.fk(random_configurations(robot, np.random.default_rng(0), many(100)))
    poses[::7, :3, 3] += 1
    solutions, counts = robot.ik_batch(poses, limits=limits, threads=threads)
    assert counts.dtype == np.int64
    for pose, rows, count in zip(poses, solutions, counts, strict=True):
        assert_array_equal(rows[:count], robot.ik(pose, limits=limits).solutions)
        assert np.isnan(rows[count:]).all()


def test_an_empty_batch_and_a_bad_number_of_threads():
    solutions, counts = Robot.load("ur5").ik_batch(np.empty((0, 4, 4)))
    assert (solutions.shape, counts.shape) == ((0, 8, 6), (0,))
    with pytest.raises(CapaxError, match="threads"):
        Robot.load("ur5").ik_batch([np.eye(4)], threads=0)


def test_threads_can_share_a_robot():
    robot = Robot.load("ur5")
    q = random_configurations(robot, np.random.default_rng(0), many(2000))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda seed: robot.ik(robot.fk(seed), seed).solutions[0], q))
    assert_allclose(found, q, atol=1e-7)


UNCOMPILED = """
import pickle, sys
from capax_kinematics.kernels import COMPILED
assert not COMPILED
answers = []
for robot, q in pickle.load(sys.stdin.buffer):
    pose = robot.fk(q)
    results = robot.ik(pose), robot.ik_position(pose[:3, 3]), robot.ik(pose.round(5), limits=False)
    answers.append((pose, robot.jacobian(q), results, robot.ik_batch([pose])[1][0]))
pickle.dump(answers, sys.stdout.buffer)
"""


def test_the_kernels_give_the_same_answers_uncompiled():
    rng = np.random.default_rng(0)
    robots = [*map(any_arm, [*BUILT_IN, "skew_carrier*", "stanford"]), seven_axes()]
    cases = [(robot, random_configurations(robot, rng, 1)[0]) for robot in robots]
    singular = [(robot, right_angles(robot, rng, 1)[0]) for robot in robots]
    run = subprocess.run(
        [sys.executable, "-c", UNCOMPILED],
        input=pickle.dumps(cases + singular),
        env=os.environ | {"CAPAX_PURE_PYTHON": "1"},
        stdout=subprocess.PIPE,
        check=True,
    )
    answers = pickle.loads(run.stdout)
    for (robot, q), (pose, jacobian, results, count) in zip(cases + singular, answers, strict=True):
        assert_allclose(pose, robot.fk(q), atol=1e-14)
        assert_allclose(jacobian, robot.jacobian(q), atol=1e-14)
        assert [result.status for result in results] == ["solved"] * 3
        assert count == len(results[0].solutions)
        assert np.abs(robot.fk(results[0].solutions) - pose).max() < 1e-9
    for (robot, _), (pose, _, results, _) in zip(cases, answers, strict=False):
        assert apart(robot, results[0].solutions, robot.ik(pose).solutions).max() < 1e-7
