"""Joints that follow others: in robot files, in tables and in URDFs, read and written."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from capax_kinematics import CapaxWarning
from capax_kinematics.body import collision_shapes
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_kinematics.formats.tables.writing import to_table
from support.files import Files, assert_same_poses
from support.linkages import LINKAGES, linkage
from support.urdfs import joint, limit, pinocchio_pose, solid, urdf


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.urdf")


def table(*thetas):
    return "\n".join(["standard", "theta,d (m),a (m),alpha", *(f"{t},0,0.1,0" for t in thetas)])


def mimic(leader, multiplier=1, offset=0, bounds=(-9, 9), velocity=30):
    tag = f'<mimic joint="to_{leader}" multiplier="{multiplier}" offset="{offset}"/>'
    return limit(*bounds, velocity=velocity) + tag


def bent(parent, child, **more):
    return joint(parent, child, xyz="0.1 0.02 0.05", rpy="0.3 -0.2 0.5", axis="0 1 0", **more)


def test_a_parallelogram_keeps_the_tool_level(files):
    pitch = {"axis": "0 1 0"}
    robot = files.load(
        urdf(
            joint("root", "turn", xyz="0 0 0.09"),
            joint("turn", "lift", xyz="0.01 0 0.03", **pitch),
            joint("lift", "reach", xyz="0 0 0.12", **pitch),
            joint("reach", "a", xyz="0.14 0 0", more=mimic("lift", -1), **pitch),
            joint("a", "b", xyz="0 0 0", more=mimic("reach", -1), **pitch),
            joint("b", "spin", xyz="0.05 0 -0.02"),
            joint("spin", "tool0", "fixed", xyz="0 0 -0.04"),
        )
    )
    assert robot.joint_names == ["to_turn", "to_lift", "to_reach", "to_spin"]
    assert robot.solver == "palletiser"
    pose = robot.fk([0.3, 0.4, 0.5, 0.2])
    assert_allclose(pose[:3, 3], [0.185101791, 0.057258694, 0.060861552], atol=1e-9)
    assert_allclose(pose[:3, 2], [0, 0, 1], atol=1e-12)
    assert "-q2 - q3" in to_table(robot, "text")


def test_each_kind_of_mimic_moves_as_pinocchio_moves_it(files):
    ball = solid('<sphere radius="0.01"/>', "0.03 0 0")
    text = urdf(
        joint("root", "crank"),  # beside the chain
        joint("crank", "rod", more=mimic("crank", -1, 0.2)),
        bent("root", "a", more=mimic("b", 0.5, 0.1)),  # of a later joint
        bent("a", "b"),
        bent("b", "c", more=mimic("rod", 1, 0.3), shapes=ball),  # of a mimic, and it stands in
        bent("c", "d", kind="prismatic", more=mimic("crank", 0.05)),
        bent("d", "e", more=mimic("b", 0, 0.4)),  # which never moves
        bent("e", "tool0", more=mimic("a", -2, -0.6), shapes=ball),
    )
    robot = files.load(text)
    assert robot.joint_names == ["to_b", "to_crank"]
    b, crank = q = [0.7, -0.4]
    values = {"a": b / 2 + 0.1, "b": b, "c": 0.5 - crank, "d": crank / 20, "e": 0.4}
    values = {f"to_{name}": value for name, value in (values | {"tool0": -b - 0.8}).items()}
    assert_allclose(robot.fk(q), pinocchio_pose(text, "tool0", values), atol=1e-12)
    for ours, theirs in (("link_2", "c"), ("follower_3", "tool0")):
        (shape,) = collision_shapes(robot)[ours]
        centre = pinocchio_pose(text, theirs, values) @ [0.03, 0, 0, 1]
        assert_allclose((robot.frames(q)[ours] @ shape.pose)[:, 3], centre, atol=1e-12)
    assert_same_poses(robot, files.load(to_robot_file(robot), "arm.yaml"))


@pytest.mark.parametrize(
    ("follower", "limits", "remark"),
    [
        (mimic("a", -1, 0.5, (-1, 3)), (-1, 1.5), 'keep "to_a" from -57.3 deg to 85.9 deg'),
        (mimic("a", -1, 0, (0, 2)), (-1, 2), "under half its range, and are ignored"),
    ],
)
def test_a_followers_limits_hold_its_leader_unless_they_are_absurd(files, follower, limits, remark):
    with pytest.warns(CapaxWarning, match=remark):
        robot = files.load(urdf(joint("root", "a"), bent("a", "tool0", more=follower)))
    assert_allclose(robot.limits, [limits])


@pytest.mark.filterwarnings("error")
def test_a_followers_speed_holds_its_leader_and_equal_limits_mean_none(files):
    follower = mimic("a", -2, bounds=(0, 0), velocity=1)
    (only,) = files.load(urdf(joint("root", "a"), bent("a", "tool0", more=follower))).joints
    assert (only.lower, only.upper, only.max_velocity) == (-1, 2, 0.5)


@pytest.mark.parametrize(
    ("leader", "complaint"),
    [
        ("aa", 'there is no joint "to_aa". Did you mean "to_a"?'),
        ("tool0", '"to_tool0" mimics itself'),
        ("side", "as a finger does. Give a --tip before it."),
    ],
)
def test_a_mimic_that_cannot_be_followed_is_refused(files, leader, complaint):
    follower = bent("a", "tool0", more=mimic(leader, 0.5))
    assert complaint in files.refusal(urdf(joint("root", "a"), joint("a", "side"), follower))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", LINKAGES)
def test_every_form_that_is_written_reads_back(files, name):
    robot = linkage(name)
    from_urdf = files.load(robot.to_urdf())
    assert (from_urdf.gripper, from_urdf.body.shapes) == (robot.gripper, {})
    for convention in ("standard", "khalil"):
        for arm in (robot.to_convention(convention), from_urdf.to_convention(convention)):
            for text, file in (
                (to_robot_file(arm), "arm.yaml"),
                (to_table(arm, "csv"), "arm.csv"),
            ):
                again = files.load(text, file)
                assert_same_poses(robot, again)
                assert_allclose(again.limits, robot.limits, atol=1e-9)
                assert again.link_names == robot.link_names


def test_the_written_urdf_has_a_mimic_for_each_term():
    robot, q = linkage("level_tool"), [0.3, 0.4, 0.5, 0.2]
    values = dict(zip(robot.joint_names, q, strict=True))
    values |= {"follower_1_joint": -0.4, "follower_2_joint": -0.5}
    assert_allclose(pinocchio_pose(robot.to_urdf(), "tool0", values), robot.fk(q), atol=1e-12)
    for leader in ("joint_2", "joint_3"):
        assert f'<mimic joint="{leader}" multiplier="-1.0" />' in robot.to_urdf()


def test_a_followers_shapes_are_in_its_rows_frame(files):
    text = to_robot_file(linkage("level_tool")) + "body:\n  follower_2: [{sphere: 5}]\n"
    robot, q = files.load(text, "arm.yaml"), [0.3, 0.4, 0.5, 0.2]
    frames, (shape,) = robot.frames(q), collision_shapes(robot)["follower_2"]
    assert_allclose((frames["follower_2"] @ shape.pose)[:, 3], frames["dh_4"][:, 3], atol=1e-12)


@pytest.mark.parametrize(
    ("thetas", "turns"),
    [
        (["q1", "q2", "-q1 - q2"], [0.3, 0.5, -0.8]),
        (["q1", "q2", "-(q1 + q2)", "q4"], [0.3, 0.5, -0.8, 0.9]),
        (["θ1", "θ2 - θ1", "-1*θ2"], [0.3, 0.2, -0.5]),
        (["q1", "1*q1", "q2"], [0.3, 0.3, 0.5]),
        (["q1", "q1/2", "0", "q2"], [0.3, 0.15, 0, 0.5]),
        (["q1 + q2", "q2"], [0.8, 0.5]),
    ],
)
def test_a_cell_may_add_multiples_of_other_rows_variables(files, thetas, turns):
    robot = files.load(table(*thetas), "arm.csv")
    tip = 0.1 * np.exp(1j * np.cumsum(turns)).sum()
    q = [0.3, 0.5, 0.9][: len(robot.joints)]
    assert_allclose(robot.fk(q)[:2, 3], [tip.real, tip.imag], atol=1e-12)
    assert_same_poses(robot, files.load(to_table(robot, "markdown"), "again.md"))


@pytest.mark.parametrize(
    ("thetas", "complaint"),
    [
        (
            ["q1", "q2", "q2 + 90"],
            "q2 comes after q2. Each joint has a variable of its own. If a linkage",
        ),
        (["q1", "q2", "-q2", "q4"], "follow that joint, write -1*q2."),
        (["q1", "q2 + q3"], "a row has one joint variable"),
        (["q1", "2*q2", "3*q2"], "not multiplied by 2"),
    ],
)
def test_a_slip_of_the_pen_is_not_taken_for_a_linkage(files, thetas, complaint):
    assert complaint in files.refusal(table(*thetas), "arm.csv")


def test_a_row_that_only_follows_has_no_limits(files):
    text = to_robot_file(linkage("level_tool")).replace("-q2 - q3,", "-q2 - q3, limits: [0, 90],")
    assert "only follows other joints" in files.refusal(text, "arm.yaml")


def test_a_slide_that_follows_a_turn_needs_its_units(files):
    text = "standard\ntheta,d (mm),a (mm),alpha\nq1,0,100,0\n0,2*q1,0,0"
    assert "unit" in files.refusal(text, "arm.csv")
