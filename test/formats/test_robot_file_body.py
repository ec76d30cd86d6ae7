"""The shapes and the gripper's sizes in a robot file."""

import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from capax_driver.calibration.servos import Calibration
from capax_kinematics import CapaxError, CapaxWarning, Robot
from capax_kinematics.body import collision_shapes, is_estimated, link_shapes
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_kinematics.model.comparison import difference, fingerprint
from capax_tools.calibrate.measurements import as_calibrated, with_lengths
from capax_tools.cli import main
from support.files import Files
from support.solids import are_inside, assert_same_body, block, in_base

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

ARM = """\
convention: standard
units: {length: mm, angle: deg}
parameters: {H: 100, L: 200, W: 30}
joints:
  - {theta: q1, d: H, a: 0, alpha: 90}
  - {theta: 30 - q2, d: 0, a: L, alpha: 0}
  - {theta: 0, d: 15, a: 0, alpha: 0}
  - {theta: q3, d: 0, a: 150, alpha: 0}
gripper:
  max_opening: 40
  finger: {length: 45, width: 12, thickness: 6}
  palm: {length: 25, width: 2*W, thickness: 3cm}
body:
  base_link:
    - {cylinder: {radius: 50, length: 20}, xyz: [0, 0, 10], colour: dark}
  link_1: []
  link_2:
    - {box: [L + 20, W, 40], xyz: [-L/2, 0, 0], colour: [0.1, 0.3, 0.8, 0.5]}
    - {sphere: 25, xyz: [-10, 5, 0], use: collision}
  link_3:
    - {cylinder: {radius: 10, length: 80}, xyz: [-110, 0, 0], rpy: [0, 90, 0]}
"""
FLAT = [0, np.radians(30), 0]  # along base_link's x


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.yaml")


def test_shapes_stand_in_the_frame_of_their_joints_row(files):
    robot = files.load(ARM)
    shapes = in_base(robot, FLAT, gap=0.03)
    centres = {link: [1000 * s.pose[:3, 3] for s in each] for link, each in shapes.items()}
    expected = {
        "base_link": [(0, 0, 10)],
        "link_1": [],
        "link_2": [(100, 0, 100), (190, 0, 105)],
        "link_3": [(350 - 45 - 12.5, -15, 100), (240, -15, 100)],
        "left_finger": [(350 - 22.5, -15, 100 - 18)],
        "right_finger": [(350 - 22.5, -15, 100 + 18)],
    }
    for link, points in expected.items():
        np.testing.assert_allclose(centres[link], points, atol=1e-9, err_msg=link)
    assert shapes["link_2"][0].size == pytest.approx((0.22, 0.03, 0.04))
    np.testing.assert_allclose(shapes["link_3"][1].pose[:3, 2], (1, 0, 0), atol=1e-12)
    for link, sides in (("link_3", (25, 30, 60)), ("left_finger", (45, 12, 6))):
        box = shapes[link][0]
        np.testing.assert_allclose(np.abs(box.pose[:3, :3]) @ box.size * 1000, sides)
    assert [shape.rgba for shape in link_shapes(robot)["link_2"]] == [(0.1, 0.3, 0.8, 0.5)]


@pytest.mark.parametrize(
    ("old", "new", "estimated"),
    [
        ("", "", False),
        ("  link_1: []\n", "", True),
        ("  finger:", "  #", True),
        ("  palm:", "  #", True),
        ("body:", "body:\n  estimated: true", True),
    ],
)
def test_the_body_is_an_estimate_until_all_of_it_is_given(files, old, new, estimated):
    robot = files.load(ARM.replace(old, new))
    assert is_estimated(robot) == estimated
    for back in (files.load(to_robot_file(robot)), files.load(robot.to_urdf(), "arm.urdf")):
        assert (is_estimated(back), back.gripper) == (estimated, robot.gripper)
        assert_same_body(robot, back)


@pytest.mark.parametrize("convention", ["standard", "modified", "khalil"])
def test_a_converted_file_has_the_same_body_at_any_value_of_a_named_length(files, convention):
    text = to_robot_file(files.load(ARM).to_convention(convention))
    for parameters in ({}, {"L": 260, "H": 70}):
        converted = files.load(text, "converted.yaml", parameters=parameters)
        assert_same_body(files.load(ARM, parameters=parameters), converted)


def test_the_calibration_wizard_moves_the_shapes_with_the_lengths(files):
    robot = with_lengths(files.load(ARM), {"H": 0.09, "L": 0.23, "d3": 0.015, "a4": 0.17})
    edited = files.load(ARM.replace("a: 150", "a: 170"), parameters={"H": 90, "L": 230})
    calibration = Calibration.nominal(robot, "ssc32")
    saved = as_calibrated(robot, calibration, dict.fromkeys(range(4), 1500))
    assert_same_body(edited, files.load(to_robot_file(saved)))


def test_a_calibration_keeps_the_body_even_if_it_drives_no_gripper(files):
    robot = files.load(ARM)
    calibration = Calibration.nominal(robot, "ssc32")
    assert_same_body(robot, calibration.restrict(robot))
    idle = replace(calibration, gripper=None).restrict(robot)
    assert (idle.gripper, is_estimated(idle)) == (None, False)
    fingertips = [(0.35, -0.015, 0.1 + side) for side in (-0.026, 0, 0.026, 0.028)]
    inside = are_inside(in_base(idle, FLAT)["link_3"], fingertips)
    assert inside.tolist() == [True, True, True, False]


def test_a_body_is_read_only_and_can_be_pickled_and_makes_no_other_arm(files):
    robot = files.load(ARM)
    copy = pickle.loads(pickle.dumps(robot))
    assert_same_body(robot, copy)
    with pytest.raises(ValueError, match="read-only"):
        copy.body.shapes["link_2"][0].pose[0, 3] = 1
    with pytest.raises(TypeError):
        copy.body.shapes["link_1"] = ()
    assert not difference(robot, fingerprint(files.load(ARM.partition("gripper:")[0])))
    short = Robot.from_dh(theta=[0], d=[0], a=[1], alpha=[0])
    with pytest.raises(CapaxError, match="no such link"):
        replace(short, body=robot.body)


def test_a_folder_with_a_converted_file_and_its_mesh_can_be_moved(files, tmp_path):
    files.save(block([100, 20, 20]).export(file_type="stl"), "old/pièces/my arm.stl")
    entry = "link_1: [{mesh: pièces/my arm.stl, scale: 0.001}]"
    source = files.save(ARM.replace("link_1: []", entry), "old/arm.yaml")
    arguments = ["convert", str(source), "--to", "khalil", "-o", str(tmp_path / "old/new.yaml")]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    (tmp_path / "old").rename(tmp_path / "moved")
    (box,) = collision_shapes(Robot.load(tmp_path / "moved/new.yaml"))["link_1"]
    np.testing.assert_allclose(box.size, (0.1, 0.02, 0.02), atol=1e-5)


def test_the_commands_say_what_is_given_and_what_a_table_loses(files):
    path = str(files.save(ARM.replace("  link_1: []\n", "")))
    assert "They are estimated for link_1." in CliRunner().invoke(main, ["info", path]).output
    for robot, loses in ((path, True), ("capax_5r", False)):
        run = CliRunner().invoke(main, ["convert", robot, "--to", "khalil", "--format", "csv"])
        assert ("leaves out the arm's shapes" in run.output) == loses


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("link_3:", "link_4:", 20, 'there is no link "link_4"'),
        ("link_1: []", "link_1:", 16, "or [] if it has no body"),
        ("link_1: []", "Link 2: []", 17, "given twice"),
        ("link_1: []", f"link_1: [{'{sphere: 5}, ' * 500}]", 16, "the limit is 500 shapes"),
        ("sphere: 25", "sphere: 0", 19, "must be above 0"),
        ("sphere: 25", "sphere: 25 deg", 19, "a length belongs here"),
        ("sphere: 25", "sphere: 25, box: [1, 2, 3]", 19, "not 2"),
        ("sphere: 25", "sphere: 25, scale: 2", 19, "only a mesh has a scale"),
        ("sphere: 25", "mesh: a.stl, scale: 0", 19, "cannot be 0"),
        ("sphere: 25", "sphere: R", 19, "the value of R"),
        ("use: collision", "use: colision", 19, 'Did you mean "collision"'),
        ("0.1, 0.3, 0.8, 0.5", "25, 75, 200", 18, "from 0 to 1"),
        ("L + 20, W, 40", "L, W", 18, "expected 3 values"),
        ("radius: 10, length: 80", "radius: 10", 21, 'missing "length"'),
        ("thickness: 6", "thickness: -6", 11, "must be above 0"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_mistake_is_refused_with_its_line(files, old, new, line, message):
    refusal = files.refusal(ARM.replace(old, new))
    assert f"line {line}," in refusal
    assert message in refusal


@pytest.mark.parametrize(
    ("old", "new"),
    [("sphere: 25", "sphere: 25 m"), ("radius: 50, length: 20", "radius: 0.05, length: 0.02")],
)
def test_a_size_in_the_wrong_unit_gets_a_warning(files, old, new):
    with pytest.warns(CapaxWarning, match="Is its unit right"):
        files.load(ARM.replace(old, new))


def test_the_manuals_example_loads(files):
    manual = (Path(__file__).parents[2] / "docs/robot-files.md").read_text(encoding="utf-8")
    arm, *additions = re.findall(r"(?s)```yaml\n(.*?)```", manual)
    robot = files.load(arm.partition("gripper:")[0] + "".join(additions))
    assert list(robot.body.shapes) == ["base_link", "link_2"]
    assert robot.gripper.finger.length == pytest.approx(0.045)
