"""The hints that a value was given in the wrong unit."""

import math

import pytest

from capax_kinematics.units import degrees_hint, millimetres_hint


def test_an_angle_beyond_a_full_turn_may_be_degrees() -> None:
    assert degrees_hint(45) == " 45 rad is more than a full turn. Was 45 deg meant?"
    assert degrees_hint(-7.5).endswith("Was -7.5 deg meant?")


@pytest.mark.parametrize("angle", [0.0, 3.2, -math.tau, math.inf, math.nan])
def test_other_angles_get_no_hint(angle: float) -> None:
    assert degrees_hint(angle) == ""


def test_a_length_far_beyond_the_arm_may_be_millimetres() -> None:
    hint = millimetres_hint(-200, size=0.4)
    assert hint == " -200 m is far more than the arm measures. Was -200 mm meant?"


@pytest.mark.parametrize("length", [0.0, 0.2, 1.5, 50_000.0, math.inf, math.nan])
def test_other_lengths_get_no_hint(length: float) -> None:
    assert millimetres_hint(length, size=0.4) == ""
