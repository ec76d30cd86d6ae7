"""Robot files, and the YAML and the encodings under them."""

import math
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation

from capax_kinematics import CapaxError, Robot
from capax_kinematics.formats.load import built_in_names
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_kinematics.formats.yaml_file import parse_yaml
from capax_kinematics.model.joints import Gripper, Joint
from support import course
from support.arms import BUILT_IN
from support.files import Files, assert_is_capax_5r

SAVED = Path(__file__).parent / "data" / "robot_format_1.yaml"
ARM = """\
format: 1
name: bras_modèle
convention: standard
units: {length: mm, angle: deg}
parameters: {L1: 100, L2: 105}
joints:
  - {theta: q1, d: L1, a: 0, alpha: 90, limits: [0, 180]}
  - {theta: q2, d: 0, a: L2, alpha: 180}
  - {theta: q3 - 90, d: 0, a: 98, alpha: 0}
  - {theta: q4, d: 0, a: 0, alpha: 90}
  - {theta: q5, d: 150, a: 0, alpha: 0}
"""


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.yaml")


def changed(old, new):
    assert old in ARM
    return ARM.replace(old, new, 1)


def test_every_built_in_arm_loads_under_its_name():
    assert built_in_names() == sorted(BUILT_IN)
    assert [Robot.load(name).name for name in BUILT_IN] == list(BUILT_IN)


def step(axis, degrees=0, metres=0):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler(axis, degrees, degrees=True).as_matrix()
    matrix["xyz".index(axis), 3] = metres
    return matrix


def test_a_file_saved_in_format_1_keeps_its_meaning():
    robot = Robot.load(SAVED)
    expected = np.linalg.multi_dot(
        [
            *(step("x", 0, 0.01), step("y", 0, 0.02), step("z", 90, 0.03)),
            *(step("z", 20, 0.3), step("x", 30, 0.1)),
            *(step("x", 60, 0.2), step("z", 90, 0.05 - 0.12), step("z", -10 - 45, 0.08)),
        ]
    )
    np.testing.assert_allclose(
        robot.fk([math.radians(20), 0.12, math.radians(10)]), expected, atol=1e-12
    )
    assert robot.name == "bench arm"
    assert robot.joints == (
        Joint("waist", False, -2.5, math.radians(170), 1.0, math.radians(500)),
        Joint("joint_2", True, 0.0, 0.25, 0.08, 0.32),
        Joint("joint_3", False, -math.inf, math.inf, math.pi / 2, math.tau),
    )
    assert robot.poses["over the bin"].tolist() == [-math.pi / 2, 0.25, 0]
    assert robot.gripper == Gripper("claw", 0.055, 0.07)


def test_a_saved_file_is_written_back_unchanged():
    assert to_robot_file(Robot.load(SAVED)) == SAVED.read_text(encoding="utf-8")


def test_named_lengths_stay_in_the_rows():
    table = Robot.load("capax_5r").table
    assert table.rows[0].symbols == {"d": {"L01": 1, "L12": 1}}
    assert table.parameters["L23"] == pytest.approx(0.105)


@pytest.mark.parametrize("value", [120, "120", "12cm", "0,12 m", "2*L01"])
def test_a_setting_is_in_the_files_unit_unless_it_has_its_own(value):
    q = [0.1, 0.2, 0.3, 0.4, 0.5]
    robot = Robot.load("capax_5r", parameters={"L23": value})
    np.testing.assert_allclose(robot.fk(q), course.capax_5r(q, a2=0.12), atol=1e-12)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(files, encoding, line_end):
    robot = files.load(ARM.replace("\n", line_end).encode(encoding))
    assert robot.name == "bras_modèle"
    assert_is_capax_5r(robot)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a: 98", "a: 9,8 cm"),
        ("a: 98", 'a: "98,0"'),
        ("a: 98", "a: 098"),
        ("a: 98", "a: 9.8e1"),
        ("a: 98", "a:98"),
        ("a: 98", "a:\u00a098"),
        ("theta: q3 - 90", "Thêta: θ3 − π/2"),
        ("theta: q2", "θ: q2, sigma: 0, name: ~, max_velocity: 90 deg/s"),
        ("L2: 105", "L_2: L1 + 5"),
        ("standard", "“Standard”"),
        ("length: mm, angle: deg", "length: millimètres, angle: °"),
        ("units: {length: mm, angle: deg}", "units:\n\tlength: mm"),
        ("format: 1\n", "```yaml\n"),
        ("format: 1\n", "---\n"),
        (
            "- {theta: q4, d: 0, a: 0, alpha: 90}",
            "- {<<: {d: 0, a: 0, alpha: 0}, theta: q4, alpha: 90}",
        ),
    ],
)
def test_typing_that_leaves_no_doubt_is_accepted(files, old, new):
    assert_is_capax_5r(files.load(changed(old, new)))


def test_the_slower_yaml_parser_reads_the_same(files, monkeypatch):
    monkeypatch.delattr(yaml, "CSafeLoader", raising=False)
    assert_is_capax_5r(files.load(changed("a: 98", "a: 9,8 cm")))
    assert "line 2" in files.refusal(changed("name", "\x7fname"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format: 1", "format: 2\nnovelty: 1", "line 1, column 9: this file has format 2"),
        ("limits", "limts", 'unknown key "limts". Did you mean "limits"?'),
        ("convention", "conventoin", 'Did you mean "convention"?'),
        ("standard", "standrad", 'Did you mean "standard"?'),
        ("alpha: 180", "alpha: 18O", 'line 8, column 37: cannot read "18O". Did you mean 180?'),
        (", alpha: 180", "", 'line 8, column 5: missing "alpha"'),
        ("alpha: 180", "alpha: 180, a: 3", 'line 8, column 42: "a" is given twice'),
        ("alpha: 180", "alpha: 180 mm", "is in mm, and an angle belongs here"),
        ("alpha: 180}", "alpha: 180", "not valid YAML"),
        ("alpha: 180", "alpha: [180]", "expected one value, not a list"),
        ("alpha: 180", "alpha: L2", "L2 has another unit here"),
        ("[0, 180]", "[180, 0]", "line 7, column 5: joint_1: the lower limit"),
        ("[0, 180]", "[0, 179,5]", "decimals take a point"),
        ("a: 98", "a: 1,098", "could have decimals or thousands"),
        ("a: 98", "a: .nan", "cannot read"),
        ("q2", "q1", "q1 comes after q1"),
        ("q2", "2*q2", "not multiplied by 2"),
        ("theta: q2, d: 0", "theta: q2, d: q3", "one joint variable"),
        ("theta: q2, d: 0, a: L2", "theta: 0, d: 0, a: q2", "about or along z"),
        ("theta: q2", "theta: q2, sigma: 1", "its type says P"),
        ("theta: q1", "theta: 0", "fixed frame"),
        ("L2: 105", "L3: 105", "the value of L2 (line 8, column 26). Give --set L2=VALUE"),
        ("L1: 100, L2: 105", "L1: L2, L2: L1", "in a circle"),
        ("L1: 100", "q1: 100", "joint variable"),
        ("length: mm", "length: deg", "Choose from: m, cm, mm, in"),
        ("joints:", "poses: {home: [0, 0]}\njoints:", "needs 5 values, not 2"),
        ("joints:", "poses: {up: [200, 0, 0, 0, 0]}\njoints:", "joint_1 needs 200 deg"),
        ("joints:", "gripper: {max_opening: 0}\njoints:", "max_opening must be"),
        ("theta: q2", "theta: q2, name: joint_1", 'Two joints are called "joint_1"'),
        ("bras_modèle", "!!python/object/apply:os.getcwd []", "is not allowed"),
        ("bras_modèle", "&self [*self]", "before this alias"),
        ("bras_modèle", "[" * 30 + "]" * 30, "nests deeper"),
        ("joints:", "---\njoints:", "a second document"),
    ],
    ids=lambda text: text[:30],
)
def test_a_broken_file_is_refused_with_the_place_and_the_cause(files, old, new, message):
    refusal = files.refusal(changed(old, new))
    assert refusal.startswith("arm.yaml")
    assert message in refusal


def test_aliases_cannot_multiply(files):
    levels = [f"l{i}: &l{i} [{', '.join([f'*l{i - 1}'] * 9)}]" for i in range(1, 12)]
    assert "limit of 20000 values" in files.refusal("\n".join(["l0: &l0 x", *levels]))


def test_a_large_file_is_refused(files):
    assert "too large" in files.refusal(ARM + "#" * 300_000)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("capax5r", {}, 'Did you mean "capax_5r"'),
        ("", {}, "no built-in arm"),
        ("nowhere/arm.yaml", {}, "no such file"),
        ("a\0b.csv", {}, "no such file"),
        (Path(__file__).parent, {}, "Cannot read"),
        (None, {}, "name or its path"),
        ("capax_5r", {"parameters": {"L32": 1}}, 'has no "L32"'),
        ("capax_5r", {"parameters": {"L23": math.nan}}, "finite"),
        ("capax_5r", {"parameters": {"L23": "90deg"}}, "a length belongs here"),
        ("capax_5r", {"parameters": [1]}, "must be a mapping"),
        ("capax_5r", {"convention": "modified"}, "says standard, and --convention says modified"),
        ("capax_5r", {"length_unit": "cm"}, "says mm, and --length-unit says cm"),
        ("capax_5r", {"angle_unit": "grad"}, "Choose from: rad, deg"),
        ("capax_5r", {"tip": "link_3"}, "URDF"),
    ],
)
def test_bad_arguments_are_refused(source, options, message):
    with pytest.raises(CapaxError, match=message):
        Robot.load(source, **options)


def test_a_yaml_value_is_read_as_what_it_is_asked_for():
    document = parse_yaml("{a: 010, b: non, c: pi/2, d: 1,5 cm}", "file")
    a, b, c, d = document.fields("abcd").values()
    assert (a.integer(), a.text(), b.boolean()) == (10, "010", False)
    assert (a.number("deg"), c.number("deg"), d.number("mm")) == (
        math.radians(10),
        math.pi / 2,
        0.015,
    )
    with pytest.raises(CapaxError, match="line 1, column 30: expected a number of deg"):
        d.number("deg")
