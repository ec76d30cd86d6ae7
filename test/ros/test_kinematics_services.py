"""The kinematics node's services and parameters, from another process."""

import math
import signal

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist, Vector3
from rcl_interfaces.msg import Parameter, ParameterValue
from rcl_interfaces.srv import GetParameters, SetParameters
from sensor_msgs.msg import JointState

from capax.srv import (
    ForwardKinematics,
    ForwardVelocity,
    InverseKinematics,
    InverseVelocity,
    Jacobian,
)
from capax_kinematics import Robot
from capax_kinematics.ros.fast_lane import FastLane
from support import course
from support.arms import BUILT_IN
from support.ros import KINEMATICS, graph, matrix_of, target

pytestmark = pytest.mark.ros

NAMES = [f"joint_{i}" for i in range(1, 6)]
Q = np.radians([70, 60, 150, 170, 40]).tolist()
SERVICES = {
    "fk": ForwardKinematics,
    "ik": InverseKinematics,
    "jacobian": Jacobian,
    "forward_velocity": ForwardVelocity,
    "inverse_velocity": InverseVelocity,
}


@pytest.fixture(scope="module")
def ros():
    with graph() as ros:
        ros.start(KINEMATICS)
        yield ros


def ask(ros, service, namespace="", **fields):
    return ros.call(SERVICES[service], f"{namespace}/capax_kinematics/{service}", **fields)


def vector(twist):
    return [getattr(part, axis) for part in (twist.linear, twist.angular) for axis in "xyz"]


def test_fk_is_the_courses_matrix_whatever_the_order_of_the_joints(ros):
    shuffled = {"joint_names": ["gripper_joint", *NAMES[::-1]], "positions": [0.01, *Q[::-1]]}
    for request in ({"positions": Q}, shuffled):
        answer = ask(ros, "fk", **request)
        assert (answer.success, answer.pose.header.frame_id) == (True, "base_link")
        pose = answer.pose.pose
        assert_allclose(matrix_of(pose.position, pose.orientation), course.capax_5r(Q), atol=1e-12)


@pytest.mark.parametrize("frame", ["", "base_link"])
def test_ik_finds_a_pose_whose_quaternion_is_not_normalised(ros, frame):
    pose = course.capax_5r(Q)
    quaternion = 3 * Rotation.from_matrix(pose[:3, :3]).as_quat()
    answer = ask(ros, "ik", target=target(pose[:3, 3], quaternion, frame))
    assert (answer.success, answer.status, answer.solutions[0].name) == (True, "solved", NAMES)
    assert_allclose(answer.solutions[0].position, Q, atol=1e-9)


@pytest.mark.parametrize("mode", [1, 2])
def test_ik_ignores_the_quaternion_where_orientation_does_not_count(ros, mode):
    goal = target([0, 0.15, 0.02], [0, 0, 0, 0])
    answer = ask(ros, "ik", target=goal, mode=mode, pitch=-math.pi / 2)
    reached = course.capax_5r(answer.solutions[0].position)
    assert_allclose(reached[:3, 3], [0, 0.15, 0.02], atol=1e-9)
    assert mode == 1 or reached[2, 2] == pytest.approx(-1)


def test_ik_says_why_it_fails_and_keeps_no_earlier_solution(ros):
    assert ask(ros, "ik", target=target([0, 0.2, 0.2]), mode=1).solutions
    answer = ask(ros, "ik", target=target([0, 0.5, 0.1]), mode=1)
    assert (answer.success, answer.status, len(answer.solutions)) == (False, "out_of_reach", 0)
    assert "353 mm" in answer.message


def test_the_seed_is_the_requests_or_else_the_joint_state(ros):
    def roll(**seed):
        return ask(ros, "ik", target=target([0, 0.2, 0.2]), mode=1, **seed).solutions[0].position[4]

    states = ros.publisher(JointState, "joint_states")
    message = JointState(name=NAMES[::-1], position=Q[::-1])
    ros.wait(lambda: states.publish(message) or roll() == pytest.approx(Q[4]), "the new seed")
    assert roll(seed=[*Q[:4], 2.0]) == pytest.approx(2.0)


def test_jacobian_names_the_singularity_of_the_home_pose(ros):
    answer = ask(ros, "jacobian", positions=[math.pi / 2] * 5)
    assert (answer.rank, answer.singularities) == (3, ["shoulder", "elbow"])
    assert answer.manipulability == pytest.approx(0)
    assert_allclose(answer.jacobian[5:10], [0, -0.353, 0.248, 0.15, 0], atol=1e-12)


def test_velocities_keep_the_order_of_the_request(ros):
    rates = [0.1, 0.2, 0.3, 0.4, 0.5]
    request = {"joint_names": NAMES[::-1], "positions": Q[::-1], "tool_axes": True}
    twist = ask(ros, "forward_velocity", velocities=rates, **request).twist
    assert_allclose(vector(twist), Robot.load("capax_5r").twist(Q, rates[::-1], "tool"))
    rows = ["vx", "vy", "vz", "wy", "wz"]
    answer = ask(ros, "inverse_velocity", twist=twist, rows=rows, method=2, **request)
    assert_allclose(answer.velocities, rates)
    assert_allclose(vector(answer.achieved), vector(twist))


@pytest.mark.parametrize(
    ("service", "request_", "cause"),
    [
        ("fk", {"positions": [0.0]}, "needs 5 joint values"),
        ("fk", {"positions": [0.0, math.nan, 0.0, 0.0, 0.0]}, "joint_2 is nan"),
        ("fk", {"joint_names": [*NAMES[:4], "joint5"], "positions": Q}, 'no joint "joint5"'),
        ("fk", {"joint_names": NAMES[:4], "positions": Q[:4]}, "lacks joint_5"),
        ("fk", {"joint_names": [*NAMES, "joint_1"], "positions": [*Q, 0.0]}, "joint_1 twice"),
        ("jacobian", {"joint_names": NAMES, "positions": Q[:4]}, "5 joint_names but 4 positions"),
        ("ik", {"target": target([0, 0.2, 0.2], [0, 0, 0, 0])}, "quaternion is zero"),
        ("ik", {"target": target([0, 0.2, 0.2], frame="camera"), "mode": 1}, 'frame "camera"'),
        ("ik", {"target": target([0, math.inf, 0.2]), "mode": 1}, "must be finite"),
        ("ik", {"target": target([1e308, 1e308, 0])}, "m away"),
        ("ik", {"mode": 2, "pitch": math.nan}, "pitch must be"),
        ("ik", {"mode": 7}, "no mode 7"),
        ("ik", {"mode": 1, "seed": [0.0]}, "seed needs 5"),
        ("forward_velocity", {"positions": Q}, "velocities needs 5"),
        ("inverse_velocity", {"positions": Q, "method": 9}, "no method 9"),
        ("inverse_velocity", {"positions": Q, "method": 2}, "Choose 5 rows"),
        ("inverse_velocity", {"positions": Q, "rows": ["x"]}, 'no row "x"'),
        ("inverse_velocity", {"positions": Q, "twist": Twist(linear=Vector3(x=math.nan))}, "nan"),
    ],
)
def test_bad_input_is_answered_with_its_cause(ros, service, request_, cause):
    answer = ask(ros, service, **request_)
    assert not answer.success
    assert cause in answer.message
    assert service != "ik" or answer.status == "invalid_request"


def test_the_solver_can_be_read_but_not_set(ros):
    other = Parameter(name="solver", value=ParameterValue(type=4, string_value="numeric"))
    answer = ros.call(SetParameters, "capax_kinematics/set_parameters", parameters=[other])
    assert not answer.results[0].successful
    answer = ros.call(GetParameters, "capax_kinematics/get_parameters", names=["solver"])
    assert answer.values[0].string_value == "pitch_arm"


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in BUILT_IN if name != "capax_5r"])
def test_every_built_in_arm_is_served_and_ends_cleanly(ros, name):
    node, robot = ros.start(KINEMATICS, namespace=name, robot=name), Robot.load(name)
    q = (robot.rest + 0.05).tolist()
    pose = ask(ros, "fk", name, positions=q).pose
    assert_allclose(matrix_of(pose.pose.position, pose.pose.orientation), robot.fk(q), atol=1e-12)
    assert_allclose(ask(ros, "ik", name, target=pose, seed=q).solutions[0].position, q, atol=1e-9)
    assert_allclose(ask(ros, "jacobian", name, positions=q).jacobian, robot.jacobian(q).ravel())
    twist = ask(ros, "forward_velocity", name, positions=q, velocities=q).twist
    assert_allclose(ask(ros, "inverse_velocity", name, positions=q, twist=twist).velocities, q)
    assert node.stop(signal.SIGINT if len(q) == 6 else signal.SIGTERM) == 0
    assert "Traceback" not in node.output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({"robot": "capax_6r"}, "capax_6r"), ({"publish_tf": "no"}, "must be true or false")],
)
def test_a_bad_parameter_ends_the_node_with_one_message(ros, parameters, cause):
    node = ros.start(KINEMATICS, namespace="broken", **parameters)
    assert node.stop(None) == 2
    assert cause in node.output
    assert "Traceback" not in node.output


@pytest.mark.parametrize("broken", [False, True])
def test_the_fast_lane_is_left_to_the_executor_only_if_it_cannot_work(ros, broken):
    class Lane(FastLane):
        def _take_request(self):
            if broken:
                raise TypeError("incompatible function arguments")
            super()._take_request()

    def echo(request, response):
        response.message = request.joint_names[0]
        return response

    name, heard = f"lane_{broken}", []
    ends = (ForwardKinematics, name, echo), (JointState, name, heard.append)
    assert ros.run(lambda: Lane(ros.node, *ends)).is_open is not broken
    if broken:
        assert ros.call(ForwardKinematics, name, joint_names=["hello"]).message == "hello"
        publisher = ros.publisher(JointState, name)
        ros.wait(lambda: publisher.publish(JointState()) or heard, "the message")
