"""Twists, joint rates, rank, manipulability and the names of singularities."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from capax_kinematics import CapaxError, Robot
from capax_kinematics.velocity import SingularError, full_rank, jog_rates
from support import course
from support.arms import BUILT_IN, any_arm, random_configurations, seven_axes
from support.singular import hard_configurations

PRR_ROWS = ("vy", "vz", "wz")
FANUC_STRETCHED = np.degrees(np.arctan2(0.29, 0.075))
FANUC_OVERHEAD = np.degrees(np.arcsin(-0.15 / (0.25 + np.hypot(0.29, 0.075))))


def in_radians(robot, values):
    return np.where(robot.chain.prismatic, values, np.radians(values))


@pytest.mark.parametrize("axes", ["base", "tool"])
@pytest.mark.parametrize("name", [*BUILT_IN, "prp*", "scara_rprr*"])
def test_twist_is_the_derivative_of_the_pose(name, axes):
    robot, rng, step = any_arm(name), np.random.default_rng(0), 1e-6
    for q in random_configurations(robot, rng, 3):
        rates = rng.normal(size=len(q))
        before, after = robot.fk(q - step * rates), robot.fk(q + step * rates)
        turn = Rotation.from_matrix(after[:3, :3] @ before[:3, :3].T).as_rotvec()
        expected = np.array([after[:3, 3] - before[:3, 3], turn]) / (2 * step)
        if axes == "tool":
            expected = expected @ robot.fk(q)[:3, :3]
        assert_allclose(robot.twist(q, rates, axes), expected.ravel(), atol=1e-7)


def test_exact_inverse_is_the_courses_for_the_prr():
    robot, q = Robot.load("scara_prr"), [0.3, 0.7, -0.4]
    gain = 1 / (0.25 * np.cos(0.7))
    columns = [robot.joint_rates(q, unit, PRR_ROWS, "exact") for unit in np.eye(3)]
    assert_allclose(np.transpose(columns), [[0, 1, 0], [gain, 0, 0], [-gain, 0, 1]], atol=1e-12)


def test_rows_pick_from_a_whole_twist_in_any_order():
    robot, q = Robot.load("scara_prr"), [0.3, 0.7, -0.4]
    whole = robot.joint_rates(q, [9, 0.1, 0.2, 9, 9, 0.3], PRR_ROWS, "exact")
    assert_allclose(robot.joint_rates(q, [0.3, 0.1, 0.2], ("wz", "vy", "vz"), "exact"), whole)


def test_exact_inverse_refuses_the_prrs_singularity():
    robot, q = Robot.load("scara_prr"), [0.3, 1.5708, 0]
    assert (robot.rank(q), robot.rank(q, PRR_ROWS)) == (3, 2)
    with pytest.raises(SingularError, match="vy, vz, wz of the Jacobian have rank 2 of 3"):
        robot.joint_rates(q, [0.1, 0, 0], PRR_ROWS, "exact")


@pytest.mark.parametrize("method", ["damped", "least_squares"])
@pytest.mark.parametrize("name", BUILT_IN)
def test_rates_undo_the_twist_away_from_singularities(name, method):
    robot = Robot.load(name)
    rates = np.random.default_rng(1).normal(size=len(robot.joints))
    twist = robot.twist(robot.rest, rates, "tool")
    assert_allclose(robot.joint_rates(robot.rest, twist, method=method, axes="tool"), rates)


def test_least_squares_leaves_a_residual_that_no_joint_can_reduce():
    robot, twist = Robot.load("capax_4r"), np.arange(6.0)
    rates = robot.joint_rates(robot.rest, twist, method="least_squares")
    residual = twist - robot.twist(robot.rest, rates)
    assert np.linalg.norm(residual) > 1
    assert_allclose(robot.jacobian(robot.rest).T @ residual, 0, atol=1e-12)


def test_damped_rates_stay_bounded_where_least_squares_explodes():
    robot, outward = Robot.load("planar_3r"), [0.01, 0, 0, 0, 0, 0]
    for bend in [0, *np.logspace(-9, 0, 40)]:
        assert np.linalg.norm(robot.joint_rates([0, bend, 0], outward)) <= 0.01 / (0.02 * 0.6)
    assert np.linalg.norm(robot.joint_rates([0, 1e-4, 0], outward, method="least_squares")) > 100


@pytest.mark.parametrize("name", ["capax_4r", "capax_5r", "ur5"])
def test_jogging_moves_in_every_direction_with_few_joints_too(name):
    robot = Robot.load(name)
    q = robot.rest + 0.1 * (robot.home - robot.rest)
    for twist in 0.02 * np.eye(6)[:3]:
        assert_allclose(robot.twist(q, jog_rates(robot, q, twist))[:3], twist[:3], atol=1e-12)


def test_jogging_turns_the_5r_about_its_tool():
    robot, twist = Robot.load("capax_5r"), [0, 0, 0, 0.2, 0, 0]
    assert_allclose(robot.twist(robot.rest, jog_rates(robot, robot.rest, twist)), twist, atol=1e-12)


def test_manipulability_of_planar_and_six_axis_arms_is_the_determinant():
    assert Robot.load("planar_3r").manipulability([1, 0.5, 2]) == pytest.approx(0.06 * np.sin(0.5))
    q = np.array([0.2, 0.4, -0.3, 1.0, 0.8, 0.1])
    radius = np.hypot(*course.fanuc_dh_0_to_dh_6(q)[:2, 3])
    elbow = 0.25 * (0.29 * np.cos(q[2]) - 0.075 * np.sin(q[2]))
    expected = abs(radius * elbow * np.sin(q[4]))
    assert Robot.load("fanuc_lr_mate_200i").manipulability(q) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["capax_4r", "capax_5r"])
def test_manipulability_of_a_small_arm_vanishes_only_where_it_loses_rank(name):
    robot = Robot.load(name)
    jacobian = robot.jacobian(robot.rest)
    assert robot.manipulability(robot.rest) ** 2 == pytest.approx(
        np.linalg.det(jacobian.T @ jacobian)
    )
    assert robot.manipulability(robot.home) < 1e-12
    assert robot.rank(robot.home) < robot.rank(robot.rest) == len(robot.joints)


def test_a_redundant_planar_arm_has_three_freedoms():
    robot = Robot.from_dh(theta=[0] * 4, d=[0] * 4, a=[0.2] * 4, alpha=[0] * 4)
    assert full_rank(robot) == 3
    assert robot.manipulability([0, 1, 1, 1]) > 0.01
    assert (robot.singularity([0, 1, 1, 1]), robot.singularity([1, 0, 0, 1])) == ((), ("elbow",))


@pytest.mark.parametrize("convention", ["standard", "modified", "khalil"])
@pytest.mark.parametrize(
    ("name", "q", "expected"),
    [
        ("fanuc_lr_mate_200i", [10, 20, 5, 30, 40, 50], ()),
        ("fanuc_lr_mate_200i", [10, 20, 5, 30, 0, 50], ("wrist",)),
        ("fanuc_lr_mate_200i", [10, 20, FANUC_STRETCHED, 30, 40, 50], ("elbow",)),
        (
            "fanuc_lr_mate_200i",
            [10, FANUC_OVERHEAD, FANUC_STRETCHED, 30, 0, 50],
            ("shoulder", "elbow", "wrist"),
        ),
        ("ur5", [10, -50, 0, 30, 40, 50], ("elbow",)),
        ("ur5", [10, -50, 70, 30, 180, 50], ("wrist",)),
        ("cylindrical_rpp", [10, 0.2, 0, 30, 40, 50], ("shoulder",)),
        ("cylindrical_rpp", [10, 0.2, 0.3, 30, 0, 50], ("wrist",)),
        ("capax_5r", [90, 90, 90, 90, 90], ("shoulder", "elbow")),
        ("capax_5r", [90, 40, 90, 120, 90], ("elbow",)),
        ("capax_5r", [90, 60, 150, 180, 90], ()),
        ("capax_4r", [90, 40, 90, 0], ("elbow",)),
        ("planar_3r", [20, 180, 30], ("elbow",)),
        ("scara_prr", [0.3, 0, 0], ()),
    ],
)
def test_singularities_are_named_in_every_convention(name, q, expected, convention):
    robot = Robot.load(name).to_convention(convention)
    assert robot.singularity(in_radians(robot, q)) == expected


@pytest.mark.parametrize("name", ["puma560", "ur5", "plain_6r*", "oblique_wrist*", "rpp_offset*"])
def test_singularities_are_named_whatever_the_signs_offsets_base_and_tool(name):
    robot = any_arm(name)
    found = hard_configurations(robot, np.random.default_rng(2), 4)
    for kind, expected in {"wrist": "wrist", "stretch": "elbow", "overhead": "shoulder"}.items():
        for q in found.get(kind, []):
            assert expected in robot.singularity(q)
    assert len(found) > 2


def test_seven_axes_are_not_singular_when_only_the_wrist_lines_up():
    assert seven_axes().singularity([0.1, 0.5, 0.3, -1.5, 0.2, 0, 0.4]) == ()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"twist": [1, 2]}, "twist must be a list of 6"),
        ({"twist": [np.nan] * 6}, "twist must be finite"),
        ({"twist": [1, 2], "rows": PRR_ROWS}, "twist must be a list of 3"),
        ({"twist": [1e308] * 6}, "twist must be within"),
        ({"rows": ["vq"]}, 'no row "vq"'),
        ({"rows": ["vx", "vx"]}, "given twice"),
        ({"rows": "vx"}, "rows must be a list"),
        ({"rows": 3}, "rows must be a list"),
        ({"method": "dampd"}, 'Did you mean "damped"'),
        ({"method": "exact"}, "Choose 3 rows"),
        ({"axes": "world"}, "axes must be"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(CapaxError, match=message):
        Robot.load("scara_prr").joint_rates([0.3, 0, 0], **{"twist": np.zeros(6), **arguments})
