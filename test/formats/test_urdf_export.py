"""Exported URDFs, as Pinocchio and urdfdom read them."""

import math
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner

from capax_kinematics import CapaxError, Robot, matrix_from_rpy
from capax_kinematics.body import fingers
from capax_kinematics.formats.urdf.writing import to_urdf
from capax_kinematics.model.joints import Gripper, Joint
from capax_kinematics.rotations import transform
from capax_tools.cli import main
from support.arms import BUILT_IN, random_transform

pinocchio = pytest.importorskip("pinocchio")

ROOT = Path(__file__).parents[2]


def random_arm(random, convention):
    count = random.integers(1, 8)
    arm = Robot.from_dh(
        theta=random.uniform(0.1, 3, count) * random.choice([-1, 1], count),
        d=random.uniform(-0.5, 0.5, count),
        a=random.uniform(-0.5, 0.5, count),
        alpha=random.uniform(0.1, 3, count) * random.choice([-1, 1], count),
        convention=convention,
        joint_types=list(random.choice(["R", "R", "P"], count)),
        directions=random.choice([-1, 1], count),
        limits=[(-3, 3)] * count,
        base=random_transform(random),
        tool=random_transform(random),
    )
    return Robot(arm.geometry, arm.joints, gripper=Gripper())


def pinocchio_frames(urdf, values):
    """Return every frame's pose for {joint: value}. A mimic joint follows its leader."""
    model = pinocchio.buildModelFromXML(urdf)
    values = dict(values)
    for joint in ElementTree.fromstring(urdf).findall("joint[mimic]"):
        mimic = joint.find("mimic")
        leader = values.get(mimic.get("joint"), 0)
        values[joint.get("name")] = float(mimic.get("multiplier")) * leader
    velocity = np.array([values.get(name, 0) for name in list(model.names)[1:]])
    data = model.createData()
    q = pinocchio.integrate(model, pinocchio.neutral(model), velocity)
    pinocchio.framesForwardKinematics(model, data, q)
    return {
        frame.name: pose.homogeneous for frame, pose in zip(model.frames, data.oMf, strict=True)
    }


def assert_same_frames(robot, q):
    theirs = pinocchio_frames(robot.to_urdf(), zip(robot.joint_names, q, strict=True))
    for name, pose in robot.frames(q).items():
        np.testing.assert_allclose(theirs[name], pose, rtol=0, atol=1e-9, err_msg=name)
    np.testing.assert_allclose(theirs["tool0"], robot.fk(q), rtol=0, atol=1e-9)


def test_there_is_one_file_for_each_built_in_arm():
    assert sorted(path.stem for path in (ROOT / "urdf").glob("*.urdf")) == sorted(BUILT_IN)


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_generated_files_are_current(name):
    written = (ROOT / f"urdf/{name}.urdf").read_text(encoding="utf-8")
    assert written == Robot.load(name).to_urdf(), "Stale: run `make urdf`."


@pytest.mark.skipif(not shutil.which("check_urdf"), reason="liburdfdom-tools is not installed")
@pytest.mark.parametrize("name", BUILT_IN)
def test_check_urdf_accepts_the_generated_files(name):
    run = subprocess.run(
        ["check_urdf", ROOT / f"urdf/{name}.urdf"], capture_output=True, check=True
    )
    assert b"root Link: base_link" in run.stdout
    assert not run.stderr


@pytest.mark.parametrize("name", BUILT_IN)
def test_pinocchio_agrees_on_the_built_in_arms(name):
    robot, random = Robot.load(name), np.random.default_rng(1)
    for _ in range(3):
        assert_same_frames(robot, random.uniform(*robot.limits.T))


@pytest.mark.parametrize("convention", ["standard", "modified", "khalil"])
def test_pinocchio_agrees_on_random_tables(convention):
    random = np.random.default_rng(list(convention.encode()))
    for _ in range(12):
        robot = random_arm(random, convention)
        assert_same_frames(robot, random.uniform(*robot.limits.T))


@pytest.mark.parametrize("offset", [0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_origin_near_gimbal_lock_keeps_its_precision(sign, offset):
    base = transform(rotation=matrix_from_rpy([0.3, sign * (math.pi / 2 - offset), 1.1]))
    assert_same_frames(Robot.from_dh(theta=[0], d=[0.2], a=[1], alpha=[0.4], base=base), [0.7])


@pytest.mark.parametrize("name", BUILT_IN)
def test_limits_and_speeds_are_the_robots(name):
    robot = Robot.load(name)
    model, count = pinocchio.buildModelFromXML(robot.to_urdf()), len(robot.joints)
    assert model.lowerPositionLimit[:count].tolist() == robot.limits[:, 0].tolist()
    assert model.upperPositionLimit[:count].tolist() == robot.limits[:, 1].tolist()
    assert model.velocityLimit[:count] == pytest.approx([j.max_velocity for j in robot.joints])


def test_open_ranges_become_continuous_or_very_wide():
    limits = [(-math.inf, math.inf), (-math.inf, math.inf), (0, math.inf)]
    zeros = dict.fromkeys(["theta", "d", "a", "alpha"], (0, 0, 0))
    robot = Robot.from_dh(**zeros, joint_types="RPR", limits=limits)
    joints = ElementTree.fromstring(robot.to_urdf()).findall("joint[limit]")
    assert [(j.get("type"), *map(j.find("limit").get, ["lower", "upper"])) for j in joints] == [
        ("continuous", None, None),
        ("prismatic", "-1000.0", "1000.0"),
        ("revolute", "0.0", "1000.0"),
    ]
    assert_same_frames(robot, [2, 0.3, 1])


@pytest.mark.parametrize("name", BUILT_IN)
def test_inertias_are_those_of_real_bodies_and_the_efforts_hold_them(name):
    robot = Robot.load(name)
    model = pinocchio.buildModelFromXML(robot.to_urdf())
    assert 0.2 < pinocchio.computeTotalMass(model) < 60
    for body in list(model.inertias)[1:]:
        least, middle, most = np.linalg.eigvalsh(body.inertia)
        assert 0 < least <= most <= least + middle
    q = np.random.default_rng(2).uniform(model.lowerPositionLimit, model.upperPositionLimit)
    gravity = pinocchio.computeGeneralizedGravity(model, model.createData(), q)
    assert (np.abs(gravity) < model.effortLimit).all()


def test_the_gripper_joint_is_the_gap_between_fingers_centred_on_the_tool():
    robot = Robot.load("capax_5r")
    frames = pinocchio_frames(robot.to_urdf(), {"gripper_joint": 0.03})
    sideways = [np.linalg.solve(frames["tool0"], frames[f.link])[:2, 3] for f in fingers(robot)]
    np.testing.assert_allclose(sideways, [(0, -0.015), (0, 0.015)], atol=1e-9)
    for finger in fingers(robot):  # as TF has them
        ours = frames[finger.parent] @ finger.pose(0.03)
        np.testing.assert_allclose(ours, frames[finger.link], atol=1e-9)


def test_a_prefix_goes_before_every_link_and_no_joint():
    robot = Robot.load("capax_4r")
    plain, prefixed = (ElementTree.fromstring(to_urdf(robot, p)) for p in ("", "left/"))
    for tag, prefix in [("link", "left/"), ("joint", "")]:
        expected = [prefix + each.get("name") for each in plain.findall(tag)]
        assert [each.get("name") for each in prefixed.findall(tag)] == expected
    assert "left/tool0" in pinocchio_frames(to_urdf(robot, "left/"), {})


def renamed(name):
    arm = Robot.from_dh(theta=[0], d=[0.1], a=[0.2], alpha=[0])
    return Robot(arm.geometry, [Joint.with_defaults(name)], name=name, gripper=Gripper())


@pytest.mark.parametrize("name", ['épaule <b> & "x" -->', "tool0_joint", "left_finger_joint"])
def test_names_stay_text_and_clash_with_none_of_ours(name):
    model = pinocchio.buildModelFromXML(renamed(name).to_urdf())
    assert model.name == model.names[1] == name


def test_a_name_that_xml_cannot_hold_is_refused():
    with pytest.raises(CapaxError, match="cannot hold"):
        renamed("bell\a").to_urdf()


def test_the_command_prints_or_writes_the_urdf(tmp_path):
    expected = Robot.load("capax_5r", parameters={"L23": "120mm"}).to_urdf()
    arguments = ["urdf", "capax_5r", "--set", "L23=120mm"]
    assert CliRunner().invoke(main, arguments).output == expected
    CliRunner().invoke(main, [*arguments, "-o", str(tmp_path / "arm.urdf")])
    assert (tmp_path / "arm.urdf").read_text(encoding="utf-8") == expected
    assert 'xyz="0.12 0 0"' in expected
