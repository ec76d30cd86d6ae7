"""From axes to a table, between conventions, and `capax convert`."""

import math
import re
from dataclasses import astuple

import numpy as np
import pytest
from click.testing import CliRunner

from capax_kinematics import Robot
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_kinematics.formats.tables.writing import to_table
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.dh import CONVENTIONS
from capax_kinematics.model.joints import Joint
from capax_kinematics.model.placement import straightened_joints
from capax_tools.cli import main
from support.arms import BUILT_IN, random_transform, shaped
from support.files import Files, assert_is_capax_5r, assert_same_poses


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.yaml")


def axes_only(robot):
    return Robot(robot.chain, robot.joints)


def numbers(robot):
    """Return the columns theta, d, a, alpha in degrees and millimetres."""
    rows = np.array([astuple(row)[:4] for row in robot.table.rows])
    return (rows * [180 / math.pi, 1000, 1000, 180 / math.pi]).T.round(6).tolist()


COURSE = {
    ("capax_5r", "standard"): [
        [0, 0, -90, 0, 0],
        [100, 0, 0, 0, 150],
        [0, 105, 98, 0, 0],
        [90, 180, 0, 90, 0],
    ],
    ("capax_5r", "modified"): [
        [0, 0, -90, 0, 0],
        [100, 0, 0, 0, 150],
        [0, 0, 105, 98, 0],
        [0, 90, 180, 0, 90],
    ],
    ("capax_4r", "standard"): [[0, 0, 0, 0], [100, 0, 0, 150], [0, 105, 0, 0], [90, 180, 90, 0]],
    ("capax_4r", "modified"): [[0, 0, 0, 0], [100, 0, 0, 150], [0, 0, 105, 0], [0, 90, 180, 90]],
}


@pytest.mark.parametrize(("name", "convention"), COURSE)
def test_the_courses_tables_come_from_the_robot_file_and_from_the_urdf(files, name, convention):
    original = Robot.load(name)
    for robot in (original, files.load(original.to_urdf(), "arm.urdf")):
        converted = robot.to_convention(convention)
        assert numbers(converted) == COURSE[name, convention]
        np.testing.assert_allclose(
            [converted.table.base, converted.table.tool], [np.eye(4)] * 2, atol=1e-12
        )


def test_named_lengths_survive_even_beyond_the_last_joint():
    modified = Robot.load("planar_3r").to_convention("modified")
    assert [row.symbols for row in modified.table.rows] == [
        {},
        *({"a": {f"a{i}": 1}} for i in (1, 2, 3)),
    ]
    assert modified.to_convention("standard").table.rows == Robot.load("planar_3r").table.rows


def awkward_arm(rng, convention):
    """Return an arm with many parallel, anti-parallel, intersecting and coincident axes."""
    n = rng.integers(1, 8)
    ends = {key: random_transform(rng) for key in ("base", "tool") if rng.random() < 0.5}
    return Robot.from_dh(
        theta=rng.choice([0, 0, math.pi / 2, 0.7], n),
        d=rng.choice([0, 0, 0.2, -0.1], n),
        a=rng.choice([0, 0, 0.3, -0.15], n),
        alpha=rng.choice([0, 0, math.pi, math.pi / 2, -math.pi / 2, 0.4], n),
        joint_types=list(rng.choice(["R", "R", "P"], n)),
        directions=rng.choice([1, -1], n),
        convention=convention,
        **ends,
    )


@pytest.mark.parametrize("seed", range(30))
def test_any_arm_keeps_its_poses_in_any_convention(seed):
    rng = np.random.default_rng(seed)
    robot = awkward_arm(rng, CONVENTIONS[seed % 3])
    assert straightened_joints(robot.chain) == []
    for convention in ("standard", "khalil"):
        assert_same_poses(robot, robot.to_convention(convention))
        assert_same_poses(robot, axes_only(robot).to_convention(convention))


@pytest.mark.parametrize("seed", range(30))
def test_no_table_of_the_same_arm_has_more_zeros_than_the_placed_one(seed):
    rng = np.random.default_rng(seed)
    theta, d, a, alpha = rng.choice([0, 0, 1], (4, 5)) * [
        [math.pi / 2],
        [0.2],
        [0.3],
        [math.pi / 2],
    ]
    robot = Robot.from_dh(theta=theta, d=d, a=a, alpha=alpha)
    assert np.count_nonzero(numbers(axes_only(robot))) <= np.count_nonzero(numbers(robot))


def tilted(angle):
    """Return a planar arm whose second axis leans toward the first. They meet far away."""
    fixed = np.array([np.eye(4)] * 3)
    fixed[1:, 0, 3] = 0.3
    fixed[1, :3, :3] = [
        [math.cos(angle), 0, math.sin(angle)],
        [0, 1, 0],
        [-math.sin(angle), 0, math.cos(angle)],
    ]
    joints = [Joint.with_defaults(name) for name in ("shoulder", "elbow")]
    return Robot(Chain(fixed, (False, False)), joints)


@pytest.mark.parametrize("angle", [1e-9, 4e-6, 1e-3, 0.015, math.pi - 4e-6])
def test_almost_parallel_axes_are_made_parallel(angle):
    robot = tilted(angle)
    converted = robot.to_convention("standard")
    assert straightened_joints(robot.chain) == [1]
    assert np.abs(numbers(converted)[1]).max() < 10
    assert_same_poses(robot, converted, tolerance=2.1 * math.sin(angle) + 1e-12)


def test_axes_that_clearly_meet_are_left_alone():
    assert_same_poses(tilted(0.1), tilted(0.1).to_convention("standard"))


def test_the_frames_of_an_imported_arm_lie_on_its_axes():
    robot = axes_only(shaped("offset_5r", np.random.default_rng(1)))
    frames = robot.frames([0.1, 0.2, 0.3, 0.4, 0.5])
    for i in range(5):
        relative = np.linalg.inv(frames[f"link_{i + 1}"]) @ frames[f"dh_{i}"]
        np.testing.assert_allclose(relative[:2, 2:], 0, atol=1e-12)
        assert relative[2, 2] == pytest.approx(1)


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_robot_file_round_trips_whole(files, name, convention):
    robot = Robot.load(name)
    back = files.load(to_robot_file(robot.to_convention(convention)))
    assert_same_poses(robot, back)
    assert (back.name, back.table.convention) == (name, convention)
    assert back.table.parameters == pytest.approx(robot.table.parameters)
    for before, after in zip(
        [*robot.joints, robot.gripper], [*back.joints, back.gripper], strict=True
    ):
        assert after is before or astuple(after) == pytest.approx(astuple(before))
    assert {key: q.tolist() for key, q in back.poses.items()} == {
        key: pytest.approx(q) for key, q in robot.poses.items()
    }


@pytest.mark.parametrize(
    "name", ["null", "no", "1", "a: b, c}", 'é "x" \\ #', "two\nlines", "“a”", " a", "a\u00a0b"]
)
def test_names_stay_text_in_a_robot_file(files, name):
    robot = Robot(
        Robot.load("planar_3r").table,
        [Joint.with_defaults(name + s) for s in ("", "2", "3")],
        name=name,
    )
    back = files.load(to_robot_file(robot))
    assert (back.name, back.joint_names) == (name, robot.joint_names)


@pytest.mark.parametrize("style", ["text", "markdown", "csv"])
@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_table_to_read_loads_back(files, style, convention):
    for robot in (Robot.load("planar_3r"), shaped("rpp_offset", np.random.default_rng(2))):
        back = files.load(to_table(robot.to_convention(convention), style), "arm.txt")
        assert_same_poses(robot, back)
        assert back.table.convention == convention
        np.testing.assert_allclose(back.limits, robot.limits)


def convert(*arguments):
    return CliRunner().invoke(main, ["convert", *map(str, arguments)])


@pytest.mark.parametrize(
    ("name", "start"), [("a.yaml", "format: 1"), ("a.md", "Modified DH table\n\n|")]
)
def test_the_command_writes_what_the_suffix_asks_for(tmp_path, name, start):
    result = convert("capax_5r", "--to", "modified", "-o", tmp_path / name)
    assert (result.exit_code, result.output) == (0, "")
    assert (tmp_path / name).read_text().startswith(start)
    assert_is_capax_5r(Robot.load(tmp_path / name))


def test_the_command_names_columns_and_writes_no_pose_that_nobody_gave(files):
    table = files.save("0,0.1,0,90\n0,0,0.2,0\n", "arm.csv")
    result = convert(table, "--columns=theta,d,a,alpha", "--convention=standard", "--to=modified")
    assert "poses" not in result.output
    np.testing.assert_allclose(files.load(result.output).fk([0, 0])[:3, 3], [0.2, 0, 0.1])


def test_the_command_refuses_a_suffix_that_it_cannot_write(tmp_path):
    result = convert("capax_5r", "--to", "modified", "-o", tmp_path / "a.xlsx")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])


def test_the_command_reports_the_error_of_straightening(files):
    result = convert(
        files.save(tilted(1e-3).to_urdf(), "arm.urdf"), "--to", "khalil", "--format", "text"
    )
    assert "made parallel: shoulder and elbow" in result.output
    # Half a turn about an axis that is 1 mrad off tilts the last link by 2 mrad, over 300 mm.
    distance, angle = re.search(r"up to (\S+) mm and (\S+) deg", result.output).groups()
    assert (float(distance), float(angle)) == pytest.approx((0.6, math.degrees(2e-3)), rel=0.05)
