"""Angles to pulses and back, the nominal calibration, and calibration files."""

import math
from dataclasses import replace
from math import radians

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capax_driver.calibration.file import read_calibration, to_calibration_file
from capax_driver.calibration.servos import Calibration, Servo
from capax_kinematics import CapaxError, Robot

FILE = """\
# Étalonnage
format: 1
robot: scara_prr
controller: ssc32
servos:
  joint_2:
    channel: 7
    stops: [700, 2300]
    points:
      - {position: 0, pulse: 1500}
      - {position: 45.5, pulse: 1000}
  joint_1:
    channel: 1
    points: [{position: 100, pulse: 600}, {position: 400, pulse: 2400}]
  joint_3:
    channel: 2
    points: [{position: -90, pulse: 500}, {position: 90, pulse: 2500}]
  gripper_joint:
    channel: 3
    points: [{position: 0, pulse: 2000}, {position: 30, pulse: 1100}]
"""
BENT = Servo("elbow", 0, ((1.0, 1400), (0.0, 2000), (2.0, 1000)), (700, 2300))


@pytest.fixture(scope="module")
def scara():
    return Robot.load("scara_prr")


@pytest.fixture(scope="module")
def load(scara, tmp_path_factory):
    path = tmp_path_factory.mktemp("calibration") / "arm.calibration.yaml"

    def load(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_calibration(path, scara, "ssc32")

    return load


def test_a_servo_needs_two_points():
    with pytest.raises(CapaxError, match="two or more points"):
        Servo("base", 0, ((0, 1500),), (500, 2500))


def test_named_poses_are_drawn_within_the_end_stops():
    robot = Robot.load("capax_5r")
    base, shoulder, elbow, *others = Calibration.nominal(robot, "ssc32").joints
    narrow = Calibration((base, shoulder, replace(elbow, stops=(2000, 2500)), *others))
    assert np.degrees(narrow.restrict(robot).home[2]) == pytest.approx(135)


def test_a_pulse_is_linear_between_and_beyond_the_points():
    values, pulses = [-0.25, 0, 0.5, 1, 1.5, 2.5], [2150, 2000, 1700, 1400, 1200, 800]
    assert [BENT.pulse(value) for value in values] == pytest.approx(pulses)
    assert [BENT.value(pulse) for pulse in pulses] == pytest.approx(values)
    assert BENT.limits == pytest.approx((-0.5, 2.75))


@given(st.floats(allow_nan=False))
def test_no_value_gives_a_pulse_past_an_end_stop(value):
    assert 700 <= BENT.pulse(value) <= 2300


def test_nan_has_no_pulse():
    with pytest.raises(CapaxError, match="elbow cannot go to NaN"):
        BENT.pulse(math.nan)


@pytest.mark.parametrize(("controller", "first"), [("ssc32", 0), ("torobot", 1)])
def test_nominal_spreads_each_range_over_500_to_2500_us(controller, first):
    calibration = read_calibration("nominal", Robot.load("capax_5r"), controller)
    assert [servo.channel for servo in calibration.servos] == list(range(first, first + 6))
    for servo in calibration.joints:
        assert [servo.pulse(radians(q)) for q in (0, 45, 180)] == pytest.approx([500, 1000, 2500])
    assert [calibration.gripper.pulse(gap) for gap in (0, 0.04)] == [500, 2500]


def test_nominal_gives_a_joint_without_limits_a_whole_turn():
    robot = Robot.from_dh(theta=[0], d=[0], a=[0.1], alpha=[0])
    calibration = Calibration.nominal(robot, "ssc32")
    assert calibration.restrict(robot).limits.tolist() == [[-math.pi, math.pi]]
    assert calibration.gripper is None


def test_nominal_refuses_a_board_with_too_few_channels():
    robot = Robot.from_dh(theta=[0] * 9, d=[0] * 9, a=[0.1] * 9, alpha=[0] * 9)
    with pytest.raises(CapaxError, match=r"9 servos.*8 channels"):
        Calibration.nominal(robot, "arduino")


def test_a_file_is_read_by_name_in_degrees_and_millimetres(load):
    calibration = load(FILE)
    assert [servo.channel for servo in calibration.servos] == [1, 7, 2, 3]
    assert calibration.joints[0].pulse(0.25) == pytest.approx(1500)
    assert calibration.joints[1].pulse(radians(-45.5)) == pytest.approx(2000)
    assert calibration.gripper.pulse(0.01) == pytest.approx(1700)
    assert calibration.gripper.stops == (1100, 2000)


def test_the_end_stops_narrow_the_robot(load, scara):
    robot = load(FILE).restrict(scara)
    expected = [[0.1, 0.4], np.radians([-72.8, 72.8]), np.radians([-90, 90])]
    assert robot.limits == pytest.approx(np.array(expected))
    assert robot.gripper.max_opening == pytest.approx(0.03)


def test_a_rest_pose_past_an_end_stop_is_refused(load, scara):
    with pytest.raises(CapaxError, match=r"rest pose has joint_1 at 100 mm.*150 mm to 400 mm"):
        load(FILE.replace("position: 100", "position: 150")).restrict(scara)


def test_a_written_file_reads_back(load, scara):
    calibration = load(FILE)
    again = load(to_calibration_file(calibration.servos, scara, "ssc32"))
    for before, after in zip(calibration.servos, again.servos, strict=True):
        assert (after.name, after.channel, after.stops) == (
            before.name,
            before.channel,
            before.stops,
        )
        assert np.array(after.points) == pytest.approx(np.array(before.points))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding_is_read(load, encoding):
    assert load(FILE.replace("\n", "\r\n"), encoding) == load(FILE)


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("45.5", "45,5"),
        ("45.5", "45.5°"),
        ("position: 90", "position: pi/2"),
        ("position: 400", "Position: 0.4 m"),
        ("pulse: 600", "pulse: 600 µs"),
        ("[700, 2300]", "[2300, 700]"),
        ("ssc32", "SSC32"),
    ],
)
def test_other_ways_of_typing_mean_the_same(load, written, typed):
    assert load(FILE.replace(written, typed)) == load(FILE)


@pytest.mark.parametrize(
    ("written", "typed", "message"),
    [
        ("format: 1", "format: 2", "Update capax"),
        ("robot: scara_prr", "robot: my_arm", "line 3.*for the robot my_arm, not scara_prr"),
        ("ssc32", "torobot", "for the torobot controller, not ssc32"),
        ("servos:", "joints:", "looks like a robot file"),
        ("joint_2:", "joint2:", 'line 6.*Did you mean "joint_2"'),
        ("stops", "stop", 'Did you mean "stops"'),
        ("channel: 7", "channel: 32", "line 7.*channels 0 to 31"),
        ("channel: 7", "channel: 1", "joint_2 and joint_1 are both on channel 1"),
        ("pulse: 1000", "pulse: 100", "line 6.*100 us"),
        ("pulse: 1000", "pulse: .nan", "line 11"),
        ("pulse: 1000", "pulse: 1500", "must all rise, or all fall"),
        ("45.5", "0 deg", "a position of its own"),
        ("45.5", "0.79", "deg or rad"),
        ("45.5", "45 mm", "expected a number of deg"),
        ("position: 30", "position: 0.03", "mm or m"),
        ("position: 30", "position: -30", "gripper_joint.*never opens"),
        ("[700, 2300]", "[700, 700]", "no room to move"),
        ("      - {position: 45.5, pulse: 1000}\n", "", "two or more points"),
        (FILE[FILE.index("  joint_3") :], "", "no servo for joint_3"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(load, written, typed, message):
    with pytest.raises(CapaxError, match=message):
        load(FILE.replace(written, typed))


@given(st.integers(0, len(FILE)), st.integers(0, 8), st.text("0129.,-e:[]{} \n#a", max_size=4))
def test_any_edit_gives_a_calibration_or_a_clear_error(load, scara, at, removed, inserted):
    try:
        calibration = load(FILE[:at] + inserted + FILE[at + removed :])
        robot = calibration.restrict(scara)
    except CapaxError:
        return
    for servo, rest in zip(calibration.joints, robot.rest, strict=True):
        assert 500 <= servo.pulse(rest) <= 2500
