"""What a ROS user expects of any arm: steady TF, /clock, controller_state, and a word when idle."""

import numpy as np
import pytest

pytest.importorskip("rclpy")

from builtin_interfaces.msg import Time
from control_msgs.msg import JointTrajectoryControllerState
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from tf2_msgs.msg import TFMessage

from capax.srv import ForwardKinematics
from capax_driver import Arm
from support.ros import DRIVER, KINEMATICS, graph

pytestmark = [pytest.mark.ros, pytest.mark.slow]


def seconds(message):
    return message.header.stamp.sec + 1e-9 * message.header.stamp.nanosec


@pytest.fixture(scope="module")
def ros():
    with graph() as ros:
        ros.start(KINEMATICS)
        ros.start(DRIVER)
        yield ros


def test_at_rest_tf_comes_often_enough_for_a_lookup_that_waits_50_ms(ros):
    heard = ros.listen(TFMessage, "/tf")
    ros.wait(lambda: len(heard) > 30, "TF")
    assert np.median(np.diff([seconds(each.transforms[0]) for each in heard[:30]])) < 0.045


def test_controller_state_has_the_reference_the_feedback_and_their_difference(ros):
    heard = ros.listen(JointTrajectoryControllerState, "capax_driver/controller_state")
    ros.wait(lambda: heard, "controller_state")
    with Arm.connect() as arm:
        start = arm.joints()
        arm.move_joints(start + np.array([0.3, 0, 0, 0, 0]))
    ros.wait(lambda: heard[-1].feedback.positions[0] > start[0] + 0.2999, "the last state")
    states = list(heard)
    assert states[0].joint_names == [f"joint_{i}" for i in range(1, 6)]
    assert list(states[0].reference.positions) == pytest.approx(start)
    reference, feedback, error = (
        np.array([getattr(each, part).positions for each in states])
        for part in ("reference", "feedback", "error")
    )
    assert error == pytest.approx(reference - feedback)
    assert error[:, 0].max() > 0  # a frame is sent a period before the arm is there
    assert max(each.reference.velocities[0] for each in states) > 0.1


def test_with_use_sim_time_every_stamp_is_the_clocks():
    with graph() as ros:
        ros.start(KINEMATICS, use_sim_time=True)
        ros.start(DRIVER, use_sim_time=True)
        clock = ros.publisher(Clock, "/clock")
        ros.run(
            lambda: ros.node.create_timer(0.05, lambda: clock.publish(Clock(clock=Time(sec=7))))
        )
        states, moving = ros.listen(JointState, "joint_states"), ros.listen(TFMessage, "/tf")
        ros.wait(lambda: states and seconds(states[-1]) == 7, "a joint state at 7 s")
        ros.wait(lambda: moving and seconds(moving[-1].transforms[0]) == 7, "TF at 7 s")


def test_alone_the_kinematics_node_says_why_there_is_no_tf_and_takes_a_tables_options(tmp_path):
    table = tmp_path / "arm.txt"
    table.write_text("q1 0 L1 0\nq2 0 100 0\n", encoding="utf-8")
    options = {"convention": "standard", "length_unit": "mm", "columns": "theta,d,a,alpha"}
    with graph() as ros:
        node = ros.start(KINEMATICS, robot=table, set="L1=250", **options)
        answer = ros.call(ForwardKinematics, "capax_kinematics/fk", positions=[0.0, 0.0])
        assert answer.pose.pose.position.x == pytest.approx(0.35)
        ros.wait(lambda: "joint_states has not told of joint_1" in node.output, "a warning")
        assert "display.launch.py" in node.output
