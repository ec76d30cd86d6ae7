"""`capax moveit`. Pinocchio reads the URDF and the SRDF, as MoveIt would."""

import ast
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from click.testing import CliRunner

from capax_kinematics import Planner, Robot
from capax_kinematics.formats.load import built_in_names
from capax_tools.cli import main

pin = pytest.importorskip("pinocchio")


def write(folder, *arguments):
    return CliRunner().invoke(main, ["moveit", *map(str, arguments), "-o", str(folder)])


def settings(folder, name):
    return yaml.safe_load((folder / "config" / name).read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("src") / "new" / "package"
    assert "ros2 launch capax_5r_moveit_config" in write(folder, "capax_5r").output
    return folder


@pytest.mark.parametrize(
    "name",
    [n if n == "capax_5r" else pytest.param(n, marks=pytest.mark.slow) for n in built_in_names()],
)
def test_the_named_poses_are_the_arms_and_moveit_finds_the_contacts_that_the_driver_does(
    name, tmp_path
):
    assert write(tmp_path, name).exit_code == 0
    urdf, srdf = (str(tmp_path / "config" / f"robot.{kind}") for kind in ("urdf", "srdf"))
    robot, model = Robot.load(name), pin.buildModelFromUrdf(urdf)
    shapes = pin.buildGeomFromUrdf(model, urdf, pin.GeometryType.COLLISION)
    shapes.addAllCollisionPairs()
    pin.removeCollisionPairs(model, shapes, srdf)
    pin.loadReferenceConfigurations(model, srdf)
    n, data, found = len(robot.joints), model.createData(), shapes.createData()

    def touches(q):
        whole = np.append(q, np.zeros(model.nq - n))
        return pin.computeCollisions(model, data, shapes, found, whole, True)

    for pose, q in robot.poses.items():
        assert model.referenceConfigurations[pose][:n] == pytest.approx(q)
        assert not touches(q)
    samples = np.random.default_rng(0).uniform(*robot.limits.T, (300, n))
    theirs = np.array([touches(q) for q in samples])
    ours = ~Planner(robot).is_free(samples, gap=0.0 if robot.gripper else None)
    assert theirs.any() == ours.any()
    assert np.mean(theirs != ours) <= 0.02  # the floor's margin, and the driver's clearance


def test_every_joint_has_an_acceleration_limit_and_a_controller(package):
    limits = settings(package, "joint_limits.yaml")["joint_limits"]
    assert limits["joint_2"] == {
        "has_velocity_limits": True,
        "max_velocity": pytest.approx(np.pi / 2),
        "has_acceleration_limits": True,
        "max_acceleration": pytest.approx(2 * np.pi),
    }
    manager = settings(package, "moveit_controllers.yaml")["moveit_simple_controller_manager"]
    actions = ["capax_driver/follow_joint_trajectory", "capax_driver/gripper_cmd"]
    assert manager["controller_names"] == actions
    assert [joint for action in actions for joint in manager[action]["joints"]] == list(limits)
    assert list(limits)[-1] == "gripper_joint"


def test_only_an_arm_of_under_six_axes_is_solved_for_its_position_alone(package, tmp_path):
    assert settings(package, "kinematics.yaml")["arm"]["position_only_ik"] is True
    write(tmp_path, "puma560")
    assert settings(tmp_path, "kinematics.yaml")["arm"]["position_only_ik"] is False
    assert "gripper" not in (tmp_path / "config/robot.srdf").read_text(encoding="utf-8")


def test_the_driver_gets_the_arm_and_the_floor_that_moveit_has(tmp_path):
    source, folder = tmp_path / "2 Arms!.csv", tmp_path / "package"
    source.write_text("theta,d,a,alpha\nq1,L,0,90\nq2,0,200,0\n", encoding="utf-8")
    options = "--convention", "standard", "--length-unit", "mm", "--set", "L=70", "--floor", "-5mm"
    assert write(folder, source, *options).exit_code == 0
    assert ElementTree.parse(folder / "package.xml").findtext("name") == "arm_2_arms_moveit_config"
    assert Robot.load(folder / "config/driver.yaml").fk([0, 0])[:3, 3] == pytest.approx(
        [0.2, 0, 0.07]
    )
    launch = ast.parse((folder / "launch/moveit.launch.py").read_text(encoding="utf-8"))
    assert "('floor', '-0.005')" in ast.unparse(launch)
    floor = ElementTree.parse(folder / "config/robot.urdf").find("link[@name='floor']/collision")
    centre, sides = floor.find("origin").get("xyz"), floor.find("geometry/box").get("size")
    assert float(centre.split()[2]) + float(sides.split()[2]) / 2 == pytest.approx(-0.002)


def test_an_edited_package_is_never_written_over(tmp_path):
    write(tmp_path, "planar_3r")
    assert write(tmp_path, "planar_3r").exit_code == 0
    Path(tmp_path, "config/kinematics.yaml").write_text("mine", encoding="utf-8")
    Path(tmp_path, "package.xml").unlink()
    again = write(tmp_path, "planar_3r")
    assert (again.exit_code, "kinematics.yaml" in again.output) == (2, True)
    assert Path(tmp_path, "config/kinematics.yaml").read_text(encoding="utf-8") == "mine"
    assert not Path(tmp_path, "package.xml").exists()
