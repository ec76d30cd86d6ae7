"""FK, frames and the Jacobian, against the course's matrices and finite differences."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from capax_kinematics import CapaxError, Robot
from support import course
from support.arms import BUILT_IN, random_configurations, random_transform

PI = np.pi


@pytest.mark.parametrize(
    "name", ["capax_4r", "capax_5r", "fanuc_lr_mate_200i", "scara_prr", "planar_3r"]
)
def test_fk_is_the_courses_matrix(name):
    robot = Robot.load(name)
    q = np.random.default_rng(0).uniform(-7, 7, (50, len(robot.joints)))
    expected = [getattr(course, name)(each) for each in q]
    assert_allclose([robot.fk(each) for each in q], expected, atol=1e-14)
    assert_allclose(robot.fk(q), expected, atol=1e-14)


def test_dh_frames_are_where_the_course_puts_them():
    q = [0.3, 0.2, 0.4, -1, 2, 0.5]
    frames = Robot.load("cylindrical_rpp").frames(q)
    assert_allclose(frames["dh_3"], course.cylindrical_dh_3(q), atol=1e-14)
    frames = Robot.load("fanuc_lr_mate_200i").frames(q)
    assert_allclose(frames["dh_0"], course.lift(0.35), atol=1e-14)
    assert_allclose(frames["dh_6"], course.lift(0.35) @ course.fanuc_dh_0_to_dh_6(q), atol=1e-14)
    links, table = [f"link_{i}" for i in range(1, 7)], [f"dh_{i}" for i in range(7)]
    assert sorted(frames) == sorted(["base_link", "tool0", *links, *table])


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("ur5", (-0.425 - 0.39225, -0.10915 - 0.0823, 0.089159 - 0.09465)),
        ("puma560", (0.4318 + 0.0203, -0.15005, 0.67183 + 0.4318)),
        ("fanuc_lr_mate_200i", (0.52, 0, 0.675)),
    ],
)
def test_tool_at_zero(name, position):
    assert_allclose(Robot.load(name).fk(np.zeros(6))[:3, 3], position, atol=1e-14)


@pytest.mark.parametrize(
    ("oracle", "theta", "d", "a", "alpha"),
    [
        (
            course.capax_5r,
            [0, 0, -90, 0, 0],
            [100, 0, 0, 0, 150],
            [0, 0, 105, 98, 0],
            [0, 90, 180, 0, 90],
        ),
        (course.capax_4r, [0, 0, 0, 0], [100, 0, 0, 150], [0, 0, 105, 0], [0, 90, 180, 90]),
    ],
)
def test_the_modified_tables_give_the_same_poses(oracle, theta, d, a, alpha):
    angles = {"theta": np.radians(theta), "alpha": np.radians(alpha)}
    d, a = np.divide(d, 1000), np.divide(a, 1000)
    modified = Robot.from_dh(**angles, d=d, a=a, convention="modified")
    khalil = Robot.from_dh(**angles, d=a, r=d, convention="khalil")
    for q in np.random.default_rng(0).uniform(-4, 4, (20, len(d))):
        assert_allclose(modified.fk(q), oracle(q), atol=1e-14)
        assert_allclose(khalil.fk(q), oracle(q), atol=1e-14)


def screw(axis, angle, distance):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler(axis, angle).as_matrix()
    matrix["xyz".index(axis), 3] = distance
    return matrix


@pytest.mark.parametrize("convention", ["standard", "modified", "khalil"])
@pytest.mark.parametrize("seed", range(5))
def test_every_frame_of_a_random_table(convention, seed):
    rng = np.random.default_rng(seed)
    theta, d, a, alpha, q = rng.uniform(-2, 2, (5, 6))
    kinds, signs = "".join(rng.choice(list("RRP"), 6)), rng.choice([-1, 1], 6)
    base, tool = random_transform(rng), random_transform(rng)
    robot = Robot.from_dh(
        theta=theta,
        d=d,
        a=a,
        alpha=alpha,
        base=base,
        tool=tool,
        convention=convention,
        joint_types=kinds,
        directions=signs,
    )
    frames, expected = robot.frames(q), base
    for i, kind in enumerate(kinds):
        moved = signs[i] * q[i]
        along_z = screw("z", theta[i] + moved * (kind == "R"), d[i] + moved * (kind == "P"))
        along_x = screw("x", alpha[i], a[i])
        expected = expected @ (along_z @ along_x if convention == "standard" else along_x @ along_z)
        assert_allclose(frames[f"dh_{i + 1}"], expected, atol=1e-13)
    assert_allclose(frames["tool0"], expected @ tool, atol=1e-13)
    assert_allclose(robot.fk(q), expected @ tool, atol=1e-13)


def test_fk_is_accurate_at_any_angle():
    robot = Robot.from_dh(theta=[0], d=[0], a=[1], alpha=[0])
    rng = np.random.default_rng(0)
    q = np.r_[
        rng.uniform(-7, 7, 3000), np.arange(-16, 17) * PI / 4, 10 ** rng.uniform(-20, 20, 300)
    ]
    assert_allclose(robot.fk(q[:, None])[:, :2, 3].T, [np.cos(q), np.sin(q)], rtol=0, atol=5e-16)


@pytest.mark.parametrize("name", BUILT_IN)
def test_jacobian_matches_finite_differences(name):
    robot = Robot.load(name)
    for q in random_configurations(robot, np.random.default_rng(0), 5):
        steps = 1e-6 * np.eye(len(q))
        ahead, behind = robot.fk(q + steps), robot.fk(q - steps)
        spin = Rotation.from_matrix(ahead[:, :3, :3] @ behind[:, :3, :3].transpose(0, 2, 1))
        expected = np.hstack([(ahead - behind)[:, :3, 3], spin.as_rotvec()]).T / 2e-6
        assert_allclose(robot.jacobian(q), expected, atol=1e-8)
        to_tool = np.kron(np.eye(2), robot.fk(q)[:3, :3].T)
        assert_allclose(robot.jacobian(q, axes="tool"), to_tool @ expected, atol=1e-8)


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("pose", ["home", "rest"])
def test_named_poses_are_above_the_base_plane(name, pose):
    robot = Robot.load(name)
    assert min(frame[2, 3] for frame in robot.frames(robot.poses[pose]).values()) > -1e-12


def test_any_array_layout_gives_the_same_pose():
    robot = Robot.load("capax_5r")
    q = np.arange(5.0)
    for form in (range(5), q.astype(int), q.astype("f4"), q.astype(">f8"), np.repeat(q, 2)[::2]):
        assert_allclose(robot.fk(form), course.capax_5r(q), atol=1e-14)
    assert_allclose(robot.fk(np.asfortranarray([q, q])), [course.capax_5r(q)] * 2, atol=1e-14)
    assert robot.fk(np.empty((0, 5))).shape == (0, 4, 4)


@pytest.mark.parametrize("method", ["fk", "frames", "jacobian", "pitch"])
@pytest.mark.parametrize(
    ("q", "cause"),
    [
        ([0] * 4, "needs 5 joint values .* not 4"),
        (0.0, "needs 5 joint values"),
        ([0, np.nan, 0, 0, 0], "joint_2 is nan"),
        ([0, 0, 0, 0, np.inf], "joint_5 is inf"),
        (np.zeros((2, 2, 5)), r"shape \(2, 2, 5\)"),
        ("home", "must be numbers"),
        ([1j] * 5, "must be numbers"),
        ([[0], [0, 0]], "must be numbers"),
        (None, "must be numbers"),
    ],
)
def test_bad_joint_values_are_named(method, q, cause):
    with pytest.raises(CapaxError, match=cause):
        getattr(Robot.load("capax_5r"), method)(q)


def test_a_batch_names_its_bad_row():
    with pytest.raises(CapaxError, match=r"q\[1\] must be finite, but joint_3 is nan"):
        Robot.load("planar_3r").fk([[0, 0, 0], [0, 0, np.nan]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"d": [0]}, "column d must be a list of 2, not a list of 1"),
        ({"a": [0, np.nan]}, "column a must be finite"),
        ({"convention": "modifed"}, 'Did you mean "modified"'),
        ({"joint_types": "RX"}, "each R or P"),
        ({"directions": [1, 0]}, "1 or -1"),
        ({"limits": [0, 1]}, r"shape \(2, 2\)"),
        ({"limits": [[0, 1], [1, 0]]}, "joint_2: the lower limit"),
        ({"limits": [[0, np.nan], [0, 1]]}, "joint_1: the lower limit"),
        ({"tool": np.diag([2, 1, 1, 1])}, "tool's 3x3 block is no rotation"),
        ({"r": [0, 0]}, "d and a, or d and r"),
        (dict.fromkeys(["theta", "d", "a", "alpha"], ()), "1 to 32 joints, not 0"),
    ],
)
def test_a_bad_table_is_refused(change, cause):
    with pytest.raises(CapaxError, match=cause):
        Robot.from_dh(**({"theta": [0, 0], "d": [0, 0], "a": [1, 1], "alpha": [0, 0]} | change))


def test_a_robot_and_its_results_can_be_pickled():
    robot = Robot.load("capax_5r")
    result = robot.ik_position([0, 1, 0.1])
    copy, result = pickle.loads(pickle.dumps((robot, result)))
    assert_allclose(copy.fk([1] * 5), course.capax_5r([1] * 5), atol=1e-14)
    assert (copy.gripper, result.status) == (robot.gripper, "out_of_reach")
