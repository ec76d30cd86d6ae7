"""Euler angles and quaternions, against SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from capax_kinematics import (
    CapaxError,
    matrix_from_quaternion,
    matrix_from_rpy,
    quaternion_from_matrix,
    rpy_from_matrix,
)

RANDOM = Rotation.from_quat(np.random.default_rng(0).normal(size=(100, 4)))


def test_euler_angles_both_ways():
    for rpy, matrix in zip(RANDOM.as_euler("xyz"), RANDOM.as_matrix(), strict=True):
        assert_allclose(matrix_from_rpy(rpy), matrix, atol=1e-14)
        assert_allclose(rpy_from_matrix(matrix), rpy, atol=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_at_gimbal_lock_yaw_is_zero(sign):
    matrix = Rotation.from_euler("xyz", [0.3, sign * np.pi / 2, 0.5]).as_matrix()
    assert_allclose(rpy_from_matrix(matrix), [0.3 - sign * 0.5, sign * np.pi / 2, 0], atol=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_near_gimbal_lock_the_angles_still_give_the_rotation(sign):
    for gap in 10.0 ** np.arange(-16, -2):
        matrix = Rotation.from_euler("xyz", [2, sign * (np.pi / 2 - gap), -1]).as_matrix()
        back = Rotation.from_euler("xyz", rpy_from_matrix(matrix)).as_matrix()
        assert_allclose(back, matrix, atol=1e-11)


@pytest.mark.parametrize("noise", [-1e-15, -0.0, 0.0, 1e-15])
def test_a_half_turn_is_positive_on_either_side_of_rounding(noise):
    matrix = Rotation.from_euler("xyz", [noise - np.pi, 0.3, noise - np.pi]).as_matrix()
    assert_allclose(rpy_from_matrix(matrix), [np.pi, 0.3, np.pi], atol=1e-12)


def test_quaternions_both_ways_and_normalised():
    for rotation in [*RANDOM, *Rotation.from_rotvec(np.pi * np.eye(3))]:
        matrix, quaternion = rotation.as_matrix(), rotation.as_quat()
        assert_allclose(matrix_from_quaternion(3 * quaternion), matrix, atol=1e-14)
        found = quaternion_from_matrix(matrix)
        assert abs(found @ quaternion) == pytest.approx(1, abs=1e-14)
        assert found[3] >= 0


@pytest.mark.parametrize("angle", [np.pi, -np.pi])
def test_half_a_turn_has_one_quaternion(angle):
    matrix = Rotation.from_euler("y", angle).as_matrix()
    assert_allclose(quaternion_from_matrix(matrix), [0, 1, 0, 0], atol=1e-15)


@pytest.mark.parametrize(
    ("function", "value", "cause"),
    [
        (matrix_from_quaternion, [0, 0, 0, 0], "quaternion is zero"),
        (matrix_from_quaternion, [0, 0, np.nan, 1], "must be finite"),
        (rpy_from_matrix, np.diag([1, 1, -1]), "reflection"),
        (rpy_from_matrix, np.eye(4), r"shape \(3, 3\)"),
        (quaternion_from_matrix, 1.01 * np.eye(3), "no rotation"),
    ],
)
def test_what_is_no_rotation_is_refused(function, value, cause):
    with pytest.raises(CapaxError, match=cause):
        function(value)
