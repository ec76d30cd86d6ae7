"""`ik_position`: the tool's offset, pitch and roll, and what is left free."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from capax_kinematics import Robot
from support import course
from support.arms import EVERY_ARM, any_arm, random_configurations, seven_axes, shaped
from support.ik_checks import assert_sound, many
from support.singular import hard_configurations

DOWN = -np.pi / 2


def approach_for(position, pitch):
    outward = position[:2] / np.hypot(*position[:2])
    return [*(np.cos(pitch) * outward), np.sin(pitch)]


def test_the_5r_points_straight_down_where_the_course_says():
    result = Robot.load("capax_5r").ik_position([0, 0.1505, 0.040933], pitch=DOWN)
    assert_allclose(np.degrees(result.solutions[0]), [90, 60, 150, 180, 90], atol=0.01)


def test_every_branch_of_a_position_and_pitch():
    target = np.array([0.1, 0.15, 0.1])
    result = Robot.load("capax_5r").ik_position(target, pitch=-0.5, roll=0.3, limits=False)
    assert len(result.solutions) == 4
    for q in result.solutions:
        assert_allclose(
            course.capax_5r(q)[:3, 2:].T, [approach_for(target, -0.5), target], atol=1e-9
        )
        assert q[4] == 0.3


@pytest.mark.parametrize("name", EVERY_ARM)
def test_every_position_within_the_limits_is_found(name):
    robot, rng = any_arm(name), np.random.default_rng(0)
    singular = hard_configurations(robot, rng, many(3)).values()
    for q in np.vstack([random_configurations(robot, rng, many(40)), *singular]):
        target = robot.fk(q)[:3, 3]
        assert_sound(robot, robot.ik_position(target), target)
        assert_allclose(robot.ik_position(target, seed=q).solutions[0], q, atol=1e-7)
        rolled = robot.ik_position(target, roll=q[-1])
        assert_sound(robot, rolled, target)
        assert set(rolled.solutions[:, -1]) == {q[-1]}


@pytest.mark.parametrize(
    "name", ["capax_4r", "capax_5r", "base_3_pitch*", "2_pitch_roll*", "offset_5r*", "equal_links*"]
)
def test_every_position_and_pitch_within_the_limits_is_found(name):
    robot = any_arm(name)
    for q in random_configurations(robot, np.random.default_rng(0), many(60)):
        target, pitch = robot.fk(q)[:3, 3], robot.pitch(q)
        result = robot.ik_position(target, pitch=pitch)
        assert_sound(robot, result, target)
        found = [robot.pitch(each) for each in result.solutions]
        assert_allclose(np.sin(found), np.sin(pitch), atol=1e-9)
        if "*" not in name:  # an offset tool can be straight beside the base, where no way is out
            assert_allclose(found, pitch, atol=1e-9)
        rolled = robot.ik_position(target, pitch=pitch, roll=q[-1])
        assert np.abs(rolled.solutions - q).max(axis=1).min() < 1e-7


@pytest.mark.parametrize("name", ["fanuc_lr_mate_200i", "ur5", "cylindrical_rpp", "panda"])
@pytest.mark.parametrize("pitch", [DOWN, -0.7, 0])
def test_with_joints_to_spare_the_approach_lies_in_the_vertical_plane(name, pitch):
    robot = seven_axes() if name == "panda" else Robot.load(name)
    target = np.array([0.4, 0.25, 0.6 if name == "panda" else 0.35])
    result = robot.ik_position(target, pitch=pitch)
    assert_sound(robot, result, target)
    for q in result.solutions:
        assert_allclose(robot.fk(q)[:3, 2], approach_for(target, pitch), atol=1e-9)
    assert result.solutions[0, -1] == pytest.approx(robot.home[-1], abs=1e-9)


def test_without_a_roll_the_approach_runs_from_the_wrist_to_the_tool():
    robot, target = shaped("base_3_pitch"), np.array([0.15, 0.1, 0.05])
    for q in robot.ik_position(target, pitch=-1).solutions[[0, -1]]:
        hand = (target - robot.frames(q)["dh_3"][:3, 3]) / 0.1
        assert_allclose(hand, approach_for(target, -1), atol=1e-9)


def test_down_is_down_for_an_arm_on_the_ceiling():
    hung = np.diag([1.0, -1, -1, 1]) @ course.lift(-0.6)
    robot = shaped("equal_links", base=hung)
    q = robot.ik_position([0.1, 0.1, 0.3], pitch=DOWN).solutions[0]
    assert_allclose(robot.fk(q)[:3, 2], [0, 0, -1], atol=1e-9)


def test_a_free_pitch_and_roll_stay_the_seeds():
    robot, seed = Robot.load("capax_5r"), np.radians([80, 70, 120, 140, 25])
    target = course.capax_5r(seed)[:3, 3] + [0.02, -0.01, 0.005]
    best = robot.ik_position(target, seed=seed).solutions[0]
    assert course.capax_5r(best)[2, 2] == pytest.approx(course.capax_5r(seed)[2, 2], abs=1e-9)
    assert best[4] == seed[4]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["capax_5r", "fanuc_lr_mate_200i"])
def test_a_free_pitch_is_the_nearest_that_the_limits_allow(name):
    robot, rng = Robot.load(name), np.random.default_rng(1)
    strict = {"position_tolerance": 0, "orientation_tolerance": 0}
    wish = robot.pitch(robot.home)
    pitches = sorted(np.radians(np.arange(-90, 90.1, 0.5)), key=lambda pitch: abs(pitch - wish))
    for _ in range(many(6)):
        reach = (0.25, 0.33) if name == "capax_5r" else (0.72, 0.76)
        target = np.array([0.01, rng.uniform(*reach), 0.12 if name == "capax_5r" else 0.4])
        nearest = next(p for p in pitches if robot.ik_position(target, pitch=p, **strict))
        found = np.arcsin(robot.fk(robot.ik_position(target).solutions[0])[2, 2])
        assert -1e-9 <= abs(nearest - wish) - abs(found - wish) < np.radians(0.5)
