"""The nearest points of lines, on cases that can be drawn."""

import numpy as np
import pytest

from capax_kinematics.model.axis import Axis

UPRIGHT = Axis(np.array([1.0, 0, -5]), np.array([0.0, 0, 1]))
#: It rises at 3 in 4, and passes nearest to UPRIGHT at (1, 2, 3).
SLOPING = Axis(np.array([9.0, 2, 9]), np.array([0.8, 0, 0.6]))


def test_the_feet_of_the_common_normal() -> None:
    assert UPRIGHT.nearest_to_axis(SLOPING) == pytest.approx([1, 0, 3])
    assert SLOPING.nearest_to_axis(UPRIGHT) == pytest.approx([1, 2, 3])
    assert UPRIGHT.sine_to(SLOPING) == pytest.approx(0.8)


def test_a_point_beside_an_axis() -> None:
    point = np.array([4.0, 4, 7])
    assert UPRIGHT.nearest_to_point(point) == pytest.approx([1, 0, 7])
    assert UPRIGHT.distance_to(point) == pytest.approx(5)
    assert UPRIGHT.velocity_of(point) == pytest.approx([-4, 3, 0])
