"""What the launch files make of their arguments, and RViz's camera."""

import math
from pathlib import Path

import numpy as np
import pytest
import yaml

from capax_kinematics import CapaxError, Robot
from capax_kinematics.formats.load import built_in_names
from capax_kinematics.ros.robot_options import ROBOT_OPTIONS, load_robot
from capax_tools.axes import AxisLayout
from capax_tools.launching import node_parameters, robot_of, slider_zeros
from capax_tools.rviz.config import TARGET_RADIUS, fitted_config, toward_camera

TEMPLATE = (Path(__file__).parents[2] / "config/capax.rviz").read_text(encoding="utf-8")
GIVEN = dict.fromkeys([*ROBOT_OPTIONS, "frame_prefix", "scene", "floor"], "") | {
    "robot": "capax_5r",
    "collisions": "true",
    "use_sim_time": "false",
}


def test_strings_stay_strings_and_no_floor_is_left_out():
    read = node_parameters(GIVEN | {"frame_prefix": "7", "tip": "é: [x]", "baud": "9600"}, "baud")
    assert (read["frame_prefix"], read["tip"], read["scene"]) == ("7", "é: [x]", "")
    assert (read["baud"], read["collisions"]) == (9600, True)
    assert "floor" not in read
    assert node_parameters(GIVEN | {"floor": "-1e-2"})["floor"] == -0.01


@pytest.mark.parametrize(
    "text", ["L23=205mm,L34=98,5", "L23=205 mm; L34 = 98.5", " L23=0,205m L34=9.85cm "]
)
def test_set_takes_several_values_with_spaces_and_decimal_commas(text):
    robot = robot_of(GIVEN | {"set": text})
    assert robot.fk(robot.home)[2, 3] == pytest.approx(0.453 + 0.1 + 0.0005)


def test_a_bad_option_is_named_by_the_node_and_not_by_the_launch_file():
    given = GIVEN | {"set": "L23"}
    assert robot_of(given) is None
    with pytest.raises(CapaxError, match="set takes NAME=VALUE"):
        load_robot("capax_5r", given.get)


@pytest.mark.parametrize("name", built_in_names())
def test_each_slider_starts_at_home_and_off_the_step_that_reads_zero(name):
    robot = Robot.load(name)
    zeros = np.array(list(slider_zeros(robot).values()))
    assert zeros == pytest.approx(robot.home, abs=1e-3)
    lower, upper = robot.limits.T
    steps = ((zeros - lower) * 10_000 / (upper - lower)).astype(int)
    assert not robot.home[steps == 5000].any()


@pytest.mark.parametrize("name", built_in_names())
def test_the_camera_sees_every_label_and_the_arm_fills_the_picture(name):
    robot = Robot.load(name)
    view = yaml.safe_load(fitted_config(TEMPLATE, robot))["Visualization Manager"]["Views"][
        "Current"
    ]
    yaw, pitch = view["Yaw"], view["Pitch"]
    back = np.array(
        [math.cos(yaw) * math.cos(pitch), math.sin(yaw) * math.cos(pitch), math.sin(pitch)]
    )
    assert back == pytest.approx(toward_camera(robot))
    eye = np.array(list(view["Focal Point"].values())) + view["Distance"] * back
    poses, angles = robot.frames(robot.home), []
    for frame in AxisLayout(robot, TARGET_RADIUS).arrange(robot.home, 0.0, back, eye):
        for arrow in frame.arrows:
            ray = (poses[frame.name] @ [*arrow.label, 1])[:3] - eye
            angles.append(math.degrees(math.acos(-ray @ back / np.linalg.norm(ray))))
    assert 13 < max(angles) < 22.5
