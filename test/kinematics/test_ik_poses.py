"""Seeded properties of `ik`, for every family: on random poses, and where solvers tend to fail."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from capax_kinematics import Robot
from support import course
from support.arms import (
    BUILT_IN,
    EVERY_ARM,
    SHAPES,
    any_arm,
    apart,
    random_configurations,
    ranges,
    seven_axes,
    shaped,
)
from support.ik_checks import assert_sound, assert_within, many
from support.singular import hard_configurations, nudged


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("name", EVERY_ARM)
def test_the_solver_follows_the_geometry_in_any_convention(name):
    robot = any_arm(name)
    expected = BUILT_IN.get(name) or SHAPES[name.rstrip("*")][0]
    assert robot.solver == robot.to_convention("khalil").solver == expected


@pytest.mark.parametrize("name", EVERY_ARM)
def test_the_generating_configuration_is_among_the_solutions(name, rng):
    robot = any_arm(name)
    for q in random_configurations(robot, rng, many(100)):
        pose = robot.fk(q)
        result = robot.ik(pose)
        assert_sound(robot, result, pose)
        assert np.abs(result.solutions - q).max(axis=1).min() < 1e-7  # on its own turn
        assert_allclose(robot.ik(pose, seed=q).solutions[0], q, atol=1e-7)
        unlimited = robot.ik(pose, limits=False)
        assert_sound(robot, unlimited, pose, limits=False)
        assert apart(robot, unlimited.solutions, q).min() < 1e-7


@pytest.mark.parametrize("name", EVERY_ARM)
def test_singular_poses_are_solved_and_so_are_their_neighbours(name, rng):
    robot = any_arm(name)
    singular = np.vstack(list(hard_configurations(robot, rng, many(6)).values()))
    for q in np.vstack([singular, nudged(robot, rng, singular), nudged(robot, rng, singular)]):
        pose = robot.fk(q)
        assert_sound(robot, robot.ik(pose), pose)
        assert_allclose(robot.ik(pose, seed=q).solutions[0], q, atol=1e-7)
        assert_within(robot, robot.ik(pose.round(6)), pose.round(6))


@pytest.mark.parametrize("name", EVERY_ARM)
def test_a_rotation_typed_to_three_decimals_is_solved(name, rng):
    robot = any_arm(name)
    for pose in robot.fk(random_configurations(robot, rng, many(20))):
        pose[:3, :3] = pose[:3, :3].round(3)
        assert_within(robot, robot.ik(pose), pose)


@pytest.mark.parametrize("name", ["capax_4r", "capax_5r"])
def test_overhead_poses_of_the_course(name):
    robot = Robot.load(name)
    for base, roll in [(0, 0), (0, 180), (180, 180), (37, 5), (90, 90)]:
        q = np.radians([base, *[90] * (len(robot.joints) - 2), roll])
        pose = getattr(course, name)(q)
        assert_sound(robot, robot.ik(pose), pose)


def test_the_fanuc_has_eight_branches_and_the_courses_wrist_flip():
    robot, q = Robot.load("fanuc_lr_mate_200i"), np.array([0.2, 0.1, -1.0, 0.4, 0.5, 0.6])
    solutions = robot.ik(course.fanuc_lr_mate_200i(q), limits=False).solutions
    assert len(solutions) == 8
    assert apart(robot, solutions, [0.2, 0.1, -1.0, 0.4 + np.pi, -0.5, 0.6 + np.pi]).min() < 1e-9


def test_each_turn_within_the_limits_is_a_solution():
    robot, q = Robot.load("fanuc_lr_mate_200i"), np.array([0.2, 0.1, -0.3, 3.1, 0.5, 1.0])
    solutions = robot.ik(robot.fk(q)).solutions
    same_branch = solutions[apart(robot, solutions, q) < 1e-9]
    expected = [(q4, q6) for q4 in (3.1 - 2 * np.pi, 3.1) for q6 in (1 - 2 * np.pi, 1)]
    assert_allclose(sorted(same_branch[:, [3, 5]].round(9).tolist()), expected, atol=1e-9)


def test_an_endless_joint_takes_the_seeds_turn():
    robot, q = shaped("plain_6r"), np.array([20.0, -9, 1, 14, 0.5, -30])
    assert_allclose(robot.ik(robot.fk(q), seed=q + 0.1).solutions[0], q, atol=1e-9)


def test_at_the_wrist_singularity_the_free_joint_goes_as_near_the_seed_as_limits_allow():
    limits = np.array([[-3, 3]] * 5 + [[-0.2, 0.2]])
    robot = shaped("plain_6r", limits=limits)
    q = np.array([0.3, 0.4, 0.5, 1.0, 0, 0])  # only q4 + q6 = 1 counts
    for wish, q4 in [(1.1, 1.1), (0, 0.8), (2, 1.2)]:
        best = robot.ik(robot.fk(q), seed=[0.3, 0.4, 0.5, wish, 0, 0]).solutions[0]
        assert_allclose(best, [0.3, 0.4, 0.5, q4, 0, 1 - q4], atol=1e-9)


@pytest.mark.parametrize("name", ["plain_6r", "ur_no_offset", "equal_links", "rpp_offset"])
def test_at_a_singularity_narrow_limits_do_not_hide_the_solution(name, rng):
    wide = shaped(name)
    for q in np.vstack(list(hard_configurations(wide, rng, many(6)).values())):
        room = rng.uniform(0, 0.02, (len(q), 2)) * [-1, 1]
        robot = shaped(name, limits=q[:, None] + room)
        assert_sound(robot, robot.ik(robot.fk(q)), robot.fk(q))


@pytest.mark.parametrize("name", EVERY_ARM)
def test_a_pose_just_within_the_tolerances_is_solved(name, rng):
    robot = any_arm(name)
    q = np.vstack(
        [*hard_configurations(robot, rng, 2).values(), random_configurations(robot, rng, many(20))]
    )
    q[::3, 1] = ranges(robot)[1, 1]
    for pose in robot.fk(q):
        shift, turn = (v / np.linalg.norm(v) for v in rng.normal(size=(2, 3)))
        pose[:3, 3] += 0.95e-4 * shift
        pose[:3, :3] = Rotation.from_rotvec(0.95e-3 * turn).as_matrix() @ pose[:3, :3]
        assert_within(robot, robot.ik(pose), pose)


def test_limits_typed_as_3_1416_are_one_turn():
    robot = shaped("plain_6r", limits=[[-3.1416, 3.1416]] * 6)
    assert robot.ik_batch([np.eye(4)])[0].shape == (1, 8, 6)


def test_tolerances_can_be_set():
    robot = Robot.load("capax_5r")
    pose = robot.fk(np.radians([90, 60, 120, 150, 90]))
    pose[0, 3] += 2e-3  # out of the arm's plane
    assert robot.ik(pose).status == "orientation"
    assert_within(robot, robot.ik(pose, position_tolerance=3e-3), pose, metres=3e-3)
    assert_within(robot, robot.ik(pose, orientation_tolerance=0.02), pose, radians=0.02)
    pose[0, 3] = 1e-6
    assert not robot.ik(pose).exact
    assert not robot.ik(pose, position_tolerance=0, orientation_tolerance=0)


def test_an_exact_solution_hides_those_that_are_only_near():
    limits = [[-3, 3], [-1, 1 - 1e-5]]  # the other elbow is a hair past its limit
    robot = shaped("planar_2r", limits=limits)
    target = robot.fk([0.5, 1])[:3, 3]
    assert_allclose(robot.ik_position(target).solutions[:, 1], [-1])


@pytest.mark.parametrize("noise", [3e-3, 4e-6])
@pytest.mark.parametrize("name", SHAPES)
def test_an_arm_near_a_family_refines_its_branches(name, noise, rng):
    robot = shaped(name, rng, noise=noise)
    assert robot.solver == f"{SHAPES[name][0]}+refined"
    for q in random_configurations(robot, rng, many(40)):
        result = robot.ik(robot.fk(q))
        assert_sound(robot, result, robot.fk(q))
        assert np.abs(result.solutions - q).max(axis=1).min() < 1e-6


def random_arm(rng, kinds):
    theta, alpha = rng.uniform(-3, 3, (2, len(kinds)))
    d, a = rng.uniform(0.02, 0.3, (2, len(kinds)))
    limits = [(-2.5, 2) if kind == "R" else (0, 0.4) for kind in kinds]
    return Robot.from_dh(theta=theta, d=d, a=a, alpha=alpha, joint_types=kinds, limits=limits)


@pytest.mark.parametrize("kinds", ["R", "RRRR", "RRRRRR", "RPRRPR", "RRRRRRRR", "panda"])
def test_any_other_arm_is_solved_numerically(kinds, rng):
    robot = seven_axes() if kinds == "panda" else random_arm(rng, kinds)
    assert robot.solver == "numeric"
    q = random_configurations(robot, rng, many(2000))
    poses = robot.fk(q)
    solutions, counts = robot.ik_batch(poses)
    assert counts.mean() >= 0.999
    found = solutions[counts == 1, 0]
    assert np.abs(robot.fk(found) - poses[counts == 1]).max() < 1e-9
    assert np.array_equal(found, np.clip(found, *ranges(robot)))
    assert np.array_equal(robot.ik(poses[1]).solutions, solutions[1])  # the same every time
    assert_allclose(robot.ik(poses[0], seed=q[0]).solutions, q[:1], atol=1e-9)


def test_tables_full_of_zeros_and_right_angles_are_solved(rng):
    """Such tables are often degenerate, and must not be taken for a family that cannot cope."""
    for _ in range(many(400)):
        n = rng.integers(2, 7)
        theta, alpha = rng.integers(-1, 3, (2, n)) * np.pi / 2
        d, a = rng.choice([0, 0, 0, 0.2, 0.3], (2, n))
        kinds = "".join(rng.choice(list("RRRRRP"), n))
        limits = [(-2.5, 2) if kind == "R" else (0, 0.4) for kind in kinds]
        robot = Robot.from_dh(theta=theta, d=d, a=a, alpha=alpha, joint_types=kinds, limits=limits)
        for pose in robot.fk(random_configurations(robot, rng, 3)):
            assert_sound(robot, robot.ik(pose), pose)
            assert_sound(robot, robot.ik_position(pose[:3, 3]), pose[:3, 3])
