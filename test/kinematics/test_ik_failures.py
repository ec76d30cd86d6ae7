"""A goal that cannot be met says why, and input that is no goal is refused."""

import re

import numpy as np
import pytest

from capax_kinematics import CapaxError, Robot, matrix_from_rpy
from support import course
from support.arms import BUILT_IN, seven_axes

ARM = Robot.load("capax_5r")


def pose_at(xyz, rpy=(0, 0, 0)):
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = matrix_from_rpy(np.radians(rpy)), xyz
    return pose


@pytest.mark.parametrize(
    "result",
    [
        ARM.ik_position([0, 0.412, 0.1]),
        ARM.ik_position([0, -0.412, 0.1], pitch=1, roll=9),
        ARM.ik(pose_at([0, 0.412, 0.1], (10, 20, 30))),
    ],
)
def test_reach_is_tested_first(result):
    assert (result.status, result.solutions.shape, bool(result)) == ("out_of_reach", (0, 5), False)
    assert result.message == (
        "Out of reach by 59 mm: the target is 412 mm from the shoulder, and the arm reaches 353 mm."
    )


@pytest.mark.parametrize(
    ("name", "target", "expected"),
    [
        ("capax_4r", (0, 0.01, 0.1), "by 35 mm"),  # it folds no closer than 150 - 105 mm
        ("planar_3r", (0.3, 0, 0.2), r"by 200 mm.*\(0.3, 0, 0\)"),
        ("scara_prr", (0.3, 0, 0.2), "by 150 mm"),
        ("ur5", (0, 0, 0.5), r"by 26.[89] mm"),  # 109.15 - 82.3 mm
        ("fanuc_lr_mate_200i", (1, 0, 0.35), "by 220.5 mm"),  # 1000 - 150 - 250 - 299.5 - 80 mm
    ],
)
def test_how_far_out_of_reach(name, target, expected):
    result = Robot.load(name).ik(pose_at(target))
    assert result.status == "out_of_reach"
    assert re.search(expected, result.message)


def test_the_joint_that_is_past_its_limit():
    result = ARM.ik(course.capax_5r(np.radians([90, 194, 90, 90, 90])))
    assert result.status == "joint_limits"
    assert "joint_2 needs 194 deg, its limit is 180 deg" in result.message
    result = Robot.load("scara_prr").ik_position([0.45, 0, 0.9])
    assert "joint_1 needs 950 mm, its limit is 500 mm" in result.message
    result = ARM.ik_position([0, 0.15, 0.01], roll=np.radians(200))
    assert "joint_5 needs 200 deg, its limit is 180 deg" in result.message


@pytest.mark.parametrize("name", ["capax_5r", "capax_4r", "fanuc_lr_mate_200i"])
def test_the_orientation_that_is_offered_can_be_had(name):
    robot = Robot.load(name)
    target = [0.76, 0, 0.35] if len(robot.joints) == 6 else [0.05, 0.22, 0.15]
    result = robot.ik(pose_at(target, (30, -60, 10)))
    assert result.status == "orientation"
    offered = re.search(r"rpy \((.*?)\)", result.message)[1].split(",")
    assert robot.ik(pose_at(target, [float(angle) for angle in offered]))


def test_the_nearest_pitch():
    result = ARM.ik_position([0, 0.3, 0.1], pitch=-np.pi / 2)
    assert result.status == "orientation"
    # With the elbow straight, the arm is a triangle of 203, 150 and 300 mm.
    expected = -np.degrees(np.arccos((150**2 + 300**2 - 203**2) / (2 * 150 * 300)))
    assert f"pitch there is {expected:.2f} deg" in result.message


def test_only_a_numeric_search_says_not_found():
    robot = seven_axes()
    assert robot.ik(pose_at((0.85, 0, 0.33), (0, -90, 0))).status == "not_found"
    assert robot.ik(pose_at((2, 0, 0))).status == "out_of_reach"
    rng = np.random.default_rng(0)
    for name in BUILT_IN:
        for _ in range(5):
            result = Robot.load(name).ik(pose_at(rng.normal(0, 0.3, 3), rng.uniform(-180, 180, 3)))
            assert result.status != "not_found"
            assert bool(re.search(r"\d", result.message)) != result.exact


def test_the_message_is_about_the_goal_as_it_was():
    target = np.array([0, 0.412, 0.1])
    result = ARM.ik_position(target)
    target[1] = 0.2
    assert "412 mm" in result.message


def changed(row, column, value):
    pose = np.eye(4)
    pose[row, column] = value
    return pose


@pytest.mark.parametrize(
    ("pose", "cause"),
    [
        (np.eye(3), r"shape \(4, 4\)"),
        (changed(0, 3, np.nan), "must be finite"),
        (changed(1, 1, np.inf), "must be finite"),
        (changed(0, 0, 1.01), "no rotation"),
        (changed(0, 0, 1e200), "no rotation"),
        (changed(0, 0, -1), "reflection"),
        (changed(3, 0, 0.2), "transposed"),
        (changed(0, 3, 1e200), "m away"),
    ],
)
def test_what_is_no_pose_is_refused(pose, cause):
    with pytest.raises(CapaxError, match=cause):
        ARM.ik(pose)
    with pytest.raises(CapaxError, match=r"poses\[1\]" if len(pose) == 4 else "shape"):
        ARM.ik_batch([np.eye(len(pose)), pose])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"xyz": [0, 0]}, "a list of 3, not a list of 2"),
        ({"xyz": [0, np.nan, 0]}, "must be finite"),
        ({"pitch": np.nan}, "pitch must be"),
        ({"pitch": "down"}, "pitch must be"),
        ({"roll": np.inf}, "roll must be"),
        ({"seed": [0, 0]}, "seed needs 5 joint values"),
        ({"seed": [0, 0, np.nan, 0, 0]}, "joint_3 is nan"),
        ({"seed": [1e300] * 5}, "seed's values"),
        ({"position_tolerance": -1}, "position_tolerance must be"),
    ],
)
def test_a_bad_position_goal_is_refused(arguments, cause):
    with pytest.raises(CapaxError, match=cause):
        ARM.ik_position(**({"xyz": [0, 0.2, 0.1]} | arguments))
