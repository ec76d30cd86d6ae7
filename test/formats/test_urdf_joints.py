"""What a URDF says of a joint is followed, or it gets a warning or an error."""

import math

import numpy as np
import pytest

from capax_kinematics import CapaxWarning
from support.files import Files, assert_same_poses
from support.solids import assert_same_body
from support.urdfs import LIMIT, joint, limit, pinocchio_pose, solid, urdf

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

BALL = solid('<sphere radius="0.01"/>', "0.1 0 0")
NONE = [-math.inf, math.inf]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.urdf")


def arm(more=LIMIT, kind="revolute", version="1.2", shapes="", after=""):
    parts = joint("root", "a", kind, more=more), joint("a", "tool0", shapes=shapes), after
    return urdf(*parts).replace("<robot", f'<robot version="{version}"')


def soft(**bounds):
    written = " ".join(f'soft_{side}_limit="{value}"' for side, value in bounds.items())
    return f'<safety_controller k_velocity="1" {written}/>'


def controlled(least, most):
    return (
        '<ros2_control><joint name="to_a"><command_interface name="position">'
        f'<param name="min">{least}</param><param name="max">\n {most} </param>'
        "</command_interface></joint></ros2_control>"
    )


def test_a_quaternion_turns_a_joint_and_a_shape(files):
    text = arm(version="1.1", shapes=BALL.replace("<origin", '<origin rpy="0 0 0"'))
    # A third of a turn about (1, 1, 1) takes x to y, and y to z. It need not have length 1.
    robot = files.load(text.replace('rpy="0 0 0"', 'quat_xyzw="1 1 1 1"'))
    same = files.load(text.replace('rpy="0 0 0"', f'rpy="{math.pi / 2} 0 {math.pi / 2}"'))
    assert_same_poses(robot, same)
    assert_same_body(robot, same)
    np.testing.assert_allclose(robot.fk([0, 0])[:3, 3], [0.1, 0, 0.1], atol=1e-12)


def test_a_quaternion_has_its_scalar_last_and_ros_needs_the_version(files):
    text = arm(version="1.0").replace('rpy="0 0 0"', 'quat_xyzw="0.6 0 0 0.8"', 1)
    with pytest.warns(CapaxWarning, match='version="1.1"'):
        robot = files.load(text)
    np.testing.assert_allclose(robot.fk([0, 0])[:3, 3], [0, -0.096, 0.128], atol=1e-12)


def test_a_capsule_is_a_cylinder_and_two_spheres(files):
    robot = files.load(arm(shapes=solid('<capsule radius="0.02" length="0.1"/>')))
    found = [(s.kind, s.size, round(s.pose[2, 3], 9)) for s in robot.body.shapes["link_2"]]
    ends = [("sphere", (0.02,), 0.15), ("sphere", (0.02,), 0.25)]
    assert found == [("cylinder", (0.02, 0.1), 0.2), *ends]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"1.2"', '"1.3"', 'not "1.3"'),
        ('"1.2"', '"two"', 'not "two"'),
        ("rpy=", "ryp=", 'no attribute "ryp"'),
        ("rpy=", "quat_wxyz=", "takes xyz, and rpy or quat_xyzw"),
        ("rpy=", 'quat_xyzw="0 0 0 1" rpy=', "both rpy and quat_xyzw"),
        ("rpy=", "quat_xyzw=", "needs 4 finite numbers"),
        ('rpy="', 'quat_xyzw="0 ', "quaternion"),
        ("effort", 'deceleration="-2" effort', "max_acceleration must be"),
        ('lower="-1" upper="2"', 'lower="inf" upper="inf"', "the lower limit"),
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_line(files, old, new, message):
    refusal = files.refusal(arm().replace(old, new, 1))
    assert refusal.startswith("arm.urdf, line")
    assert message in refusal


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ('acceleration="5"', 5),
        ('acceleration="5" deceleration="4"', 4),
        ('acceleration="5" deceleration="6" jerk="inf"', 5),
        ('drake:acceleration="7"', 7),
        ('acceleration="inf"', 12),
        ('acceleration="0"', 12),
    ],
)
def test_the_lesser_of_acceleration_and_deceleration_is_kept(files, written, expected):
    assert files.load(arm(limit(-1, 2, written))).joints[0].max_acceleration == expected


@pytest.mark.parametrize("speed", ["0", "-1", "inf"])
def test_a_speed_that_is_not_set_gets_the_default(files, speed):
    assert files.load(arm(limit(-1, 2, velocity=speed))).joints[0].max_velocity == math.pi / 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (arm(LIMIT + soft(lower=-0.9, upper=1.8)), [-0.9, 1.8]),
        (arm(LIMIT + soft(lower=-5, upper=1.8)), [-1, 1.8]),
        (arm(LIMIT + soft(lower=0.5)), [0.5, 2]),
        (arm(LIMIT + soft(lower=0, upper=0)), [-1, 2]),
        (arm(LIMIT + soft()), [-1, 2]),
        (arm(soft(lower=-0.9, upper=1.8)), [-0.9, 1.8]),
        (arm(limit(-3.14, 3.14), "continuous"), NONE),
        (arm(limit("-1e16", "1.79769e308"), "prismatic"), NONE),
        (arm(LIMIT + '<dynamics damping="1"/><calibration rising="0"/><gains p="1"/>'), [-1, 2]),
        (arm(after=controlled(-1, 3)), [-1, 2]),
        (arm(after=controlled("-{pi}", "")), [-1, 2]),
    ],
    ids=range(11),
)
def test_the_range_is_what_the_hard_and_the_soft_limits_allow(files, text, expected):
    assert files.load(text).limits[0].tolist() == expected


@pytest.mark.parametrize(
    ("text", "message", "expected"),
    [
        (arm(""), "no lower and upper", NONE),
        (arm('<limit effort="1" velocity="1"/>', "prismatic"), "no lower and upper", NONE),
        (arm('<limit lower="-1"/>'), "no upper=", [-1, 0]),
        (arm(LIMIT + soft(lower=3, upper=4)), "no room to move", [-1, 2]),
        (arm(LIMIT, "continuous"), "Make it revolute", NONE),
        (arm(limit(-1, 2, 'jerk="9"')), "jerk", [-1, 2]),
        (arm(limit(-1, 2, 'velocty="1"')), "<limit velocty=", [-1, 2]),
        (arm().replace("axis xyz", "axis xzy"), "<axis xzy=", [-1, 2]),
        (arm().replace('<axis xyz="0 0 1"/>', "<axis>0 0 1</axis>"), "<axis>0 0 1<", [-1, 2]),
        (arm(LIMIT + "<pose>0 0 1 0 0 0</pose>"), "<pose>", [-1, 2]),
        (arm(LIMIT + '<anchor xyz="0 0 1"/>'), "<anchor>", [-1, 2]),
        (arm(after=controlled(-1, 1.5)), "from -1 to 1.5", [-1, 2]),
    ],
    ids=range(12),
)
def test_what_is_not_followed_gets_a_warning_with_its_line(files, text, message, expected):
    with pytest.warns(CapaxWarning, match=rf"arm.urdf, line \d.*{message}"):
        assert files.load(text).limits[0].tolist() == expected


@pytest.mark.parametrize("kind", ["revolute", "prismatic"])
@pytest.mark.parametrize("value", [0, 0.4])
def test_equal_limits_lock_a_joint_there_and_those_that_mimic_it(files, kind, value):
    follows = limit(0, 0) + '<mimic joint="to_brace" multiplier="-2" offset="0.1"/>'
    text = urdf(
        joint("root", "a", axis="0 1 0"),
        joint(
            "a",
            "brace",
            kind,
            rpy="0.3 0.2 1",
            axis="0.6 0 0.8",
            more=limit(value, value),
            shapes=BALL,
        ),
        joint("brace", "strut", axis="1 0 0", more=follows),
        joint("strut", "tool0"),
    )
    with pytest.warns(CapaxWarning, match=f'"to_brace" has equal limits.* at {value} '):
        robot = files.load(text)
    assert robot.joint_names == ["to_a", "to_tool0"]
    locked = {"to_brace": value, "to_strut": 0.1 - 2 * value}
    expected = pinocchio_pose(text, "tool0", locked | {"to_a": 0.3, "to_tool0": 0.5})
    np.testing.assert_allclose(robot.fk([0.3, 0.5]), expected, atol=1e-12)
    (ball,) = robot.body.shapes["link_1"]
    assert not ball.travels
    centre = pinocchio_pose(text, "brace", locked) @ [0.1, 0, 0, 1]
    np.testing.assert_allclose(ball.pose[:, 3], centre, atol=1e-12)


def test_limits_that_are_all_zero_were_never_filled_in(files):
    unset = limit(0, 0, velocity=0)
    text = urdf(
        joint("root", "a", more=unset),
        joint("a", "b", "continuous", more=""),
        joint("b", "tool0", "prismatic", more=unset),
        joint("tool0", "lamp"),
    )
    with pytest.warns(CapaxWarning, match="never filled in"):
        assert files.load(text).limits.tolist() == [NONE] * 3
