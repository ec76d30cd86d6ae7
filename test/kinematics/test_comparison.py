"""Whether two programs mean the same arm."""

import json
import math
from dataclasses import replace

import pytest

from capax_kinematics import Robot
from capax_kinematics.model.comparison import difference, fingerprint
from support.arms import BUILT_IN


def compare(ours, theirs):
    return difference(ours, json.loads(json.dumps(fingerprint(theirs))))


def two_links(a=(0.3, 0.2), alpha=(math.pi / 2, 0), **options):
    return Robot.from_dh(theta=[0, 0], d=[0, 0], a=a, alpha=alpha, **options)


@pytest.mark.parametrize("name", BUILT_IN)
def test_another_convention_or_format_is_the_same_arm(name, tmp_path):
    robot, path = Robot.load(name), tmp_path / "arm.urdf"
    path.write_text(robot.to_urdf())
    assert compare(robot.to_convention("khalil"), robot) == compare(Robot.load(path), robot) == ""


def test_a_narrower_range_another_name_or_rounding_is_the_same_arm():
    other = two_links(alpha=(1.5708, 0), limits=[[0.1, 1], [-1, 1]], name="mine")
    assert compare(two_links(), other) == ""


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (two_links(a=(0.3, 0.253)), "at its home pose the two tools are 53 mm and 0 deg apart"),
        (two_links(alpha=(math.pi / 2, math.pi / 6)), "are 0 mm and 30 deg apart"),
        (two_links(a=(0.2, 0.3)), "away from the home pose"),
        (two_links(directions=[1, -1]), "away from the home pose"),
        (two_links(joint_types="RP"), "away from the home pose"),
    ],
)
def test_another_geometry_is_named_with_its_difference(other, words):
    assert words in compare(two_links(), other)


def test_other_joints_are_named():
    robot = two_links()
    renamed = Robot(robot.geometry, [robot.joints[0], replace(robot.joints[1], name="elbow")])
    assert compare(robot, renamed) == "its joints are joint_1, elbow, not joint_1, joint_2"
