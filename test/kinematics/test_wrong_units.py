"""Degrees given for radians, or millimetres for metres, get a warning or a hint."""

import math
import warnings
from typing import Any

import numpy as np
import pytest

from capax_kinematics import CapaxError, CapaxWarning, Robot
from capax_kinematics.model.joints import Joint
from capax_kinematics.rotations import transform

COLUMNS: dict[str, Any] = {"theta": [0, 0], "d": [0.1, 0], "a": [0, 0.2], "alpha": [math.pi / 2, 0]}
TURN = Joint.with_defaults("turn", limits=(0, math.pi))
SLIDE = Joint.with_defaults("slide", prismatic=True, limits=(0, 0.3))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"alpha": [90, 0]}, "alpha holds 90.* Was 90 deg meant"),
        ({"theta": [0, -45]}, "theta holds -45.* Was -45 deg meant"),
        ({"a": [0, 105]}, "a holds 105.* Was 105 mm meant"),
        ({"d": [-60, 0]}, "d holds -60.* Was -60 mm meant"),
        ({"a": None, "r": [0, 98], "convention": "khalil"}, "r holds 98.* Was 98 mm meant"),
        ({"tool": transform((0, 0, 80))}, "tool holds 80.* Was 80 mm meant"),
        ({"base": transform((250, 0, 0))}, "base holds 250.* Was 250 mm meant"),
        ({"limits": [(0, 180), (-math.inf, math.inf)]}, "limits holds 180.* Was 180 deg meant"),
        ({"limits": [(0, 1), (0, 300)], "joint_types": "RP"}, "Was 300 mm meant"),
    ],
)
def test_from_dh_warns_of_the_wrong_unit(change: dict[str, Any], words: str) -> None:
    with pytest.warns(CapaxWarning, match=words) as caught:
        Robot.from_dh(**COLUMNS | change)
    assert [each.filename for each in caught] == [__file__]


def test_a_warning_leaves_the_table_as_it_was_given() -> None:
    with pytest.warns(CapaxWarning) as caught:
        robot = Robot.from_dh(theta=[0], d=[0], a=[105], alpha=[90])
    assert len(caught) == 2
    assert (robot.table.rows[0].a, robot.table.rows[0].alpha) == (105, 90)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"theta": [6.2832, -2 * math.pi]},
        {"a": [3.5, 8]},
        {"limits": np.radians([(-720, 720), (-400, 400)])},
        {"limits": [(-math.inf, math.inf), (-1e6, 1e6)]},
    ],
)
def test_from_dh_is_silent_about_a_real_arm(change: dict[str, Any]) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Robot.from_dh(**COLUMNS | change)


def test_a_joint_value_far_beyond_its_limit_gets_a_hint() -> None:
    assert TURN.beyond_limit(90) == (
        "turn needs 5156.6 deg, its limit is 180 deg "
        "(90 rad is more than a full turn. Was 90 deg meant?)"
    )
    assert SLIDE.beyond_limit(150).endswith("Was 150 mm meant?)")
    open_ended = Joint.with_defaults("slide", prismatic=True, limits=(0, math.inf))
    assert open_ended.beyond_limit(-50).endswith("Was -50 mm meant?)")


def test_a_near_miss_or_an_angle_that_was_typed_in_degrees_gets_none() -> None:
    assert TURN.beyond_limit(4) == "turn needs 229.2 deg, its limit is 180 deg"
    assert TURN.beyond_limit(math.radians(400.5)) == "turn needs 400.5 deg, its limit is 180 deg"
    assert SLIDE.beyond_limit(0.5) == "slide needs 500 mm, its limit is 300 mm"


def test_a_pose_in_degrees_gets_the_hint() -> None:
    robot = Robot.load("capax_5r")
    with pytest.raises(CapaxError, match=r'pose "home".* 90 deg meant'):
        Robot(robot.geometry, robot.joints, poses={"home": [90] * 5})


def test_limits_in_the_wrong_order_get_the_hint() -> None:
    with pytest.raises(CapaxError, match=r"must be below.* 90 deg meant"):
        Joint.with_defaults("turn", limits=(90, -90))
