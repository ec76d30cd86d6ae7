"""Degrees given for radians, or millimetres for metres, are refused or pointed out."""

import numpy as np
import pytest

from capax_kinematics import CapaxError, Robot
from support.arms import shaped

ARM = Robot.load("capax_5r")
POINT = [0, 0.2, 0.1]


@pytest.mark.parametrize("pitch", [45, -90.0, np.float32(6.5)])
def test_a_pitch_beyond_a_full_turn_is_refused(pitch):
    with pytest.raises(CapaxError, match=rf"pitch .* Was {pitch:g} deg meant\?"):
        ARM.ik_position(POINT, pitch=pitch)


@pytest.mark.parametrize("turn", [-2 * np.pi, 2 * np.pi])
def test_a_pitch_of_a_full_turn_is_level(turn):
    level = ARM.ik_position([0, 0.3, 0.1], pitch=turn).solutions[0]
    assert ARM.fk(level)[:3, 2] == pytest.approx([0, 1, 0], abs=1e-9)


def test_a_roll_in_degrees():
    result = ARM.ik_position(POINT, roll=90)
    assert result.status == "joint_limits"
    assert result.message.endswith("Was 90 deg meant?")


def test_a_seed_in_degrees():
    result = ARM.ik_position([0, 0.3, 0.1], pitch=-np.pi / 2, seed=[0, 60, 120, 150, 90])
    assert result.message.endswith(
        "Check joint_2 in the seed. 60 rad is more than a full turn. Was 60 deg meant?"
    )


@pytest.mark.parametrize("absurd", [{"roll": 2e6}, {"seed": [0, -2e6, 0, 0, 0]}])
def test_a_refused_angle_gets_the_suggestion_too(absurd):
    with pytest.raises(CapaxError, match="deg meant"):
        ARM.ik_position(POINT, **absurd)


@pytest.mark.parametrize(
    ("name", "millimetres", "status"),
    [
        ("capax_5r", [0, -150, 20], "out_of_reach"),
        ("ur5", [400, 100, 300], "out_of_reach"),
        ("cylindrical_rpp", [400, 100, 300], "joint_limits"),  # a longer slide would get there
    ],
)
def test_a_position_in_millimetres(name, millimetres, status):
    robot, pose = Robot.load(name), np.eye(4)
    pose[:3, 3] = millimetres
    for result in robot.ik_position(millimetres), robot.ik(pose):
        assert result.status == status
        assert result.message.endswith(f"Was {max(millimetres, key=abs)} mm meant?")


def test_a_slide_in_millimetres():
    robot = shaped("scara_rrp", limits=[[-3, 3], [-3, 3], [0, 0.2]])
    assert robot.ik_position([0.3, 0, 0.2], roll=100).message.endswith("Was 100 mm meant?")


def test_no_suggestion_where_the_other_unit_would_not_help():
    endless = shaped("plain_6r")
    for result in (
        ARM.ik_position([0, 0.5, 0.1]),
        ARM.ik_position([0, 500, 100]),  # 500 mm is out of reach too
        ARM.ik_position(POINT, roll=4),
        endless.ik_position([2, 0, 0], roll=20, seed=[20] * 6),  # such a joint may be at 20 rad
    ):
        assert not result
        assert "meant" not in result.message
