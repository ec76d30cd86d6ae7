"""The SymPy matrices of `Robot.symbolic`."""

import numpy as np
import pytest
from sympy import Matrix, cos, sin, symbols

from capax_kinematics import Robot
from support.arms import any_arm, random_configurations


@pytest.mark.parametrize("name", ["capax_5r", "fanuc_lr_mate_200i", "prp*", "2_pitch_roll*"])
def test_the_matrices_are_those_of_the_robot(name):
    robot = any_arm(name)
    model = robot.symbolic()
    (q,) = random_configurations(robot, np.random.default_rng(1), 1)
    values = model.parameters | dict(zip(model.q, q, strict=True))

    def evaluated(matrix):
        return np.array(matrix.xreplace(values), dtype=float)

    np.testing.assert_allclose(evaluated(model.fk), robot.fk(q), atol=1e-12)
    np.testing.assert_allclose(evaluated(model.jacobian), robot.jacobian(q), atol=1e-12)
    product = np.linalg.multi_dot([evaluated(each) for each in model.elementary])
    np.testing.assert_allclose(evaluated(model.transform), product, atol=1e-12)
    np.testing.assert_allclose(
        robot.table.base @ product @ robot.table.tool, robot.fk(q), atol=1e-12
    )


def test_named_lengths_stay_symbols_and_parallel_turns_are_summed():
    q1, q2, q3, l23, l34, l45 = symbols("q1 q2 q3 L23 L34 L45")
    model = Robot.load("capax_4r").symbolic()
    assert model.fk[0, 3] == cos(q1) * (l23 * cos(q2) - (l34 + l45) * sin(q2 - q3))
    assert model.parameters[l23] == pytest.approx(0.105)


def test_the_scaras_jacobian_is_the_courses():
    q2, a2 = symbols("q2 a2")
    rows = [[0, -a2 * sin(q2), 0], [0, a2 * cos(q2), 0], [1, 0, 0], [0, 0, 0], [0, 0, 0], [0, 1, 1]]
    assert Robot.load("scara_prr").symbolic().jacobian == Matrix(rows)
