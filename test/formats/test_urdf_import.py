"""URDF and xacro in. Pinocchio is the oracle."""

import math
import sys

import numpy as np
import pytest

from capax_kinematics import CapaxWarning, Robot
from capax_kinematics.formats.urdf import xacro_expansion
from support.arms import BUILT_IN
from support.files import Files, assert_same_poses
from support.urdfs import LIMIT, joint, limit, pinocchio_pose, urdf


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.urdf")


ARM = urdf(joint("root", "upper"), joint("upper", "hand"))


@pytest.mark.filterwarnings("ignore:(?s).*is continuous")
@pytest.mark.parametrize("seed", range(12))
def test_fk_equals_pinocchios(files, seed):
    rng = np.random.default_rng(seed)

    def triple():
        return " ".join(map(str, rng.uniform(-2, 2, 3)))

    links = ["root", *(f"l{i}" for i in range(9))]
    kinds = rng.permutation(["revolute", "continuous", "prismatic", "fixed"] * 2 + ["fixed"])
    parts = [
        joint(
            *links[i : i + 2],
            kind,
            triple(),
            triple(),
            rng.choice([triple(), "0 0 -1", "0 1 0", ""]),
        )
        for i, kind in enumerate(kinds)
    ]
    text = urdf(*rng.permutation([*parts, joint("l3", "finger")]))
    robot = files.load(text, tip="l8")
    q = rng.uniform(-3, 3, 6)
    expected = pinocchio_pose(text, "l8", dict(zip(robot.joint_names, q, strict=True)))
    np.testing.assert_allclose(robot.fk(q), expected, rtol=0, atol=1e-9)


def test_names_limits_and_speeds_are_kept(files):
    unset = '<limit lower="0" upper="0.2" effort="0" velocity="0"/>'
    parts = (
        joint("root", "a"),
        joint("a", "b", "continuous", more=limit(0, 0)),
        joint("b", "c", "prismatic", more=unset),
    )
    robot = files.load(urdf(*parts).encode("utf-16"), "no_suffix")
    assert (robot.name, robot.joint_names) == ("sample", ["to_a", "to_b", "to_c"])
    assert robot.limits.tolist() == [[-1, 2], [-math.inf, math.inf], [0, 0.2]]
    assert [each.max_velocity for each in robot.joints] == [3, 3, 0.1]


@pytest.mark.parametrize("name", BUILT_IN)
def test_an_exported_arm_comes_back_with_its_closed_form(files, name):
    original = Robot.load(name)
    robot = files.load(original.to_urdf())
    assert_same_poses(original, robot)
    assert (robot.joint_names, robot.solver) == (original.joint_names, BUILT_IN[name])


def test_a_hobby_arm_with_rounded_angles_keeps_them_and_gets_a_closed_form(files):
    robot = files.load(
        urdf(
            joint("root", "a", rpy="1.57079 0 0", axis="0 1 0"),
            joint("a", "b", xyz="0 0.05 0.02", rpy="0 1.5708 0"),
            joint("b", "c", xyz="0 0.12 0", rpy="3.1416 0 0"),
            joint("c", "d", xyz="0.13 0 0", axis="0 0 -1"),
            joint("d", "e", xyz="0.06 0 0", axis="1 0 0"),
        )
    )
    q = np.array([0.3, 0.5, 1.0, -0.4, 0.2])
    assert robot.solver.startswith("pitch_arm")
    np.testing.assert_allclose(robot.ik(robot.fk(q), seed=q).solutions[0], q, atol=1e-7)


def test_a_single_jaw_is_not_taken_for_one_more_joint(files):
    arm = joint("root", "gripper_roll")
    assert files.load(urdf(joint("root", "arm"), joint("arm", "gripper_roll"))).joint_names == [
        "to_arm",
        "to_gripper_roll",
    ]
    with pytest.warns(CapaxWarning):
        robot = files.load(urdf(arm, joint("gripper_roll", "jaw")))
    assert (robot.joint_names, robot.gripper.joint_name) == (["to_gripper_roll"], "to_jaw")


def test_an_ambiguous_tip_lists_the_candidates(files):
    mimic = f'{LIMIT}<mimic joint="to_left"/>'
    text = urdf(
        joint("root", "camera", "fixed"),
        joint("root", "hand"),
        joint("hand", "left"),
        joint("hand", "right", more=mimic),
    )
    assert files.refusal(text).splitlines() == [
        "arm.urdf leaves open where the arm ends. Give --tip a link, such as:",
        "  - hand (1 joint)",
        "  - left (2 joints)",
        "  - right (2 joints)",
    ]
    assert files.load(text, tip="hand").joint_names == ["to_hand"]
    assert files.load(text, tip="right").joint_names == ["to_hand", "to_left"]
    assert "no joint moves" in files.refusal(text, tip="camera")
    assert 'Did you mean "hand"' in files.refusal(text, tip="hnad")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</robot>", "</robo>", "line 4, column 3: this is not valid XML"),
        ("<robot", '<!DOCTYPE r [<!ENTITY a "aa">]><robot', "entities"),
        ("<robot", '<!DOCTYPE r [<!ENTITY a SYSTEM "other.xml">]><robot', "entities"),
        ("</robot>", "<a>" * 200, "100 deep"),
        ('"0 0 0.1"', '"0 0 nan"', "line 2, column 102: <origin"),
        ('"0 0 0.1"', '"0 0,1"', "needs 3 finite numbers"),
        ('"0 0 1"', '"0 0 0"', "axis cannot be zero"),
        ("revolute", "floating", "is a floating joint"),
        (' type="revolute"', "", '<joint type="..."> is missing'),
        ('upper="2"', 'upper="-2"', "the lower limit"),
        ('parent link="root"', 'parent link="rot"', 'Did you mean "root"'),
        ('parent link="root"', 'parent link="hand"', "form a loop"),
        ('child link="upper"', 'child link="hand"', "two parents"),
        ('name="to_upper"', 'name="to_hand"', "two joints are called"),
        ("<axis", "<origin/><axis", "more than one <origin>"),
        (ARM, "<sdf/>", "starts with <robot>"),
        (ARM, urdf(), "no joint that moves"),
    ],
    ids=lambda text: text[:24],
)
def test_a_broken_urdf_is_refused_with_the_cause(files, old, new, message):
    refusal = files.refusal(ARM.replace(old, new, 1))
    assert refusal.startswith("arm.urdf")
    assert message in refusal


@pytest.mark.parametrize(
    "options", [{"convention": "khalil"}, {"length_unit": "mm"}, {"parameters": {"L": 1}}]
)
def test_options_for_tables_are_not_ignored_in_silence(files, options):
    assert "--" in files.refusal(ARM, **options)


def test_xacro_with_macros_includes_arguments_and_yaml(files):
    segment = joint("${parent}", "${name}", xyz="${length} 0 0", rpy="0 0 ${math.pi / 2**1}")
    macro = f'<xacro:macro name="segment" params="parent name length">{segment}</xacro:macro>'
    files.save("<package><name>my_arm</name></package>", "clone/package.xml")
    files.save(urdf(macro).replace('<link name="root"/>', ""), "clone/urdf/macros.xacro")
    files.save("upper: {length: !millimeters 200}", "clone/urdf/sizes.yaml")
    text = urdf(
        '<xacro:arg name="reach" default="0.1"/>',
        '<xacro:include filename="$(find my_arm)/urdf/macros.xacro"/>',
        """<xacro:property name="sizes" value="${xacro.load_yaml('sizes.yaml')}"/>""",
        '<xacro:segment parent="root" name="a" length="${sizes.upper.length}"/>',
        """<xacro:segment parent="a" name="${'B'.lower()}" length="$(arg reach)"/>""",
        '<mesh filename="$(find not_installed)/hand.stl"/>',
    )
    robot = files.load(text, "clone/urdf/arm.urdf.xacro", parameters={"reach": 0.3})
    assert robot.joint_names == ["to_a", "to_b"]
    np.testing.assert_allclose(robot.fk([0, 0])[:3, 3], [0.2, 0.3, 0], atol=1e-12)


def test_old_xacro_without_prefixes_loses_no_joint(files):
    segment = joint("${parent}", "${name}", xyz="${size} 0 0", more='<insert_block name="more"/>')
    macros = (
        f'<macro name="segment" params="parent name *more">{segment}</macro>'
        f'<macro name="limit" params="">{LIMIT}</macro>'
    )
    files.save(f'<robot><property name="size" value="0.2"/>{macros}</robot>', "parts.xml")
    text = urdf(
        '<include filename="parts.xml"/>',
        joint("root", "a"),
        '<segment parent="a" name="b"><xacro:limit/></segment>',
    )
    robot = files.load(text)
    assert (robot.joint_names, robot.limits.tolist()) == (["to_a", "to_b"], [[-1, 2]] * 2)
    np.testing.assert_allclose(robot.fk([0, 0])[:3, 3], [0.2, 0, 0.1], atol=1e-12)


def test_a_tag_that_has_a_macros_name_is_no_call_in_a_newer_file(files):
    macro = '<xacro:macro name="camera" params=""><gazebo><camera fov="1"/></gazebo></xacro:macro>'
    assert files.load(urdf(macro, "<xacro:camera/>", joint("root", "a"))).joint_names == ["to_a"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "message"),
    [
        ('<a b="${[x.__class__ for x in [1]]}"/>', '".__class__" is unknown or not allowed'),
        ('<a b="${(lambda: 1)()}"/>', "Lambda is not allowed"),
        ('<a b="${python.vars(dict)}"/>', '".vars" is unknown or not allowed'),
        ('<a b="${9**9**9}"/>', "limit for an exponent"),
        ('<a b="$(arg size)"/>', "Give --set size=VALUE"),
        ('<xacro:include filename="$(find absent)/a.xacro"/>', '"absent" was not found'),
        ('<xacro:include filename="entity.xml"/>', "entities"),
        ('<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>', "recursion"),
    ],
)
def test_xacro_computes_and_does_no_more(files, part, message):
    files.save('<!DOCTYPE r [<!ENTITY a "aa">]><robot/>', "entity.xml")
    assert message in files.refusal(urdf(part))


def test_an_argument_that_xacro_does_not_know_is_refused(files):
    text = ARM.replace("0.1", "${0.1}")
    assert "--set raech" in files.refusal(text, parameters={"raech": 1})


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has only the limit on elapsed time")
def test_xacro_is_stopped_when_it_runs_too_long(files, monkeypatch):
    monkeypatch.setattr(xacro_expansion, "MAX_CPU_SECONDS", 1)
    assert "1 s of processor time" in files.refusal(urdf('<a b="${max(python.range(10**15))}"/>'))
