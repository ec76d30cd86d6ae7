"""`capax up` and the launch files, run in a terminal.

The launch tests need upstream launch_ros, ros2cli and a sourced colcon install of capax.
"""

import importlib.util
import math
import os
import shutil
import signal
import sys
import time

import pytest

pytest.importorskip("rclpy")
from builtin_interfaces.msg import Duration
from control_msgs.action import FollowJointTrajectory
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from capax.srv import ForwardKinematics
from capax_driver.signals import ECHO_TIME
from capax_kinematics import Robot
from support.ros import graph
from support.session import session

pytestmark = pytest.mark.ros
needs_launch = pytest.mark.skipif(
    not (importlib.util.find_spec("launch_ros") and shutil.which("ros2")),
    reason="launch_ros and ros2cli are not installed: they come with a system ROS only",
)
REST = Robot.load("capax_5r").rest.tolist()


def up(**arguments):
    flags = [f"--{name}={value}" for name, value in arguments.items()]
    return session(sys.executable, "-m", "capax_tools", "up", *flags)


def launch(file="bringup", **arguments):
    pairs = [f"{name}:={value}" for name, value in arguments.items()]
    return session("ros2", "launch", "capax", f"{file}.launch.py", *pairs)


either_way = pytest.mark.parametrize("start", [up, pytest.param(launch, marks=needs_launch)])


def turn_the_base(ros, angle):
    """Leave the rest pose, so that there is something to park. Return the joint states."""
    states = ros.listen(JointState, "joint_states")
    ros.wait(lambda: states, "joint states")
    point = JointTrajectoryPoint(positions=[angle, *REST[1:]], time_from_start=Duration(sec=2))
    trajectory = JointTrajectory(joint_names=states[-1].name[:5], points=[point])
    action = "capax_driver/follow_joint_trajectory"
    outcome = ros.finish(ros.send(FollowJointTrajectory, action, trajectory=trajectory))
    assert outcome.result.error_code == 0, outcome.result.error_string
    return states


@either_way
@pytest.mark.slow
def test_the_arguments_reach_the_nodes_and_ctrl_c_parks(start):
    arguments = {"namespace": "lab/left", "frame_prefix": "7", "baud": 115200, "floor": -0.01}
    with graph("lab/left") as ros, start(**arguments) as running:
        answer = ros.call(ForwardKinematics, "capax_kinematics/fk", positions=[math.pi / 2] * 5)
        assert answer.pose.header.frame_id == "7base_link"
        assert answer.pose.pose.position.z == pytest.approx(0.453)
        states = turn_the_base(ros, 0.5)
        running.press_ctrl_c()
        running.assert_ends_cleanly()
        ros.wait(lambda: abs(states[-1].position[0] - REST[0]) < 0.01, "the rest pose")


@pytest.mark.slow
@either_way
def test_a_second_ctrl_c_stops_short_of_the_rest_pose(start, tmp_path):
    with graph() as ros, start(robot=slow_arm(tmp_path)) as running:
        states = ros.listen(JointState, "joint_states")
        ros.wait(lambda: states, "joint states")
        point = JointTrajectoryPoint(positions=[1.0], time_from_start=Duration(sec=40))
        trajectory = JointTrajectory(joint_names=["joint_1"], points=[point])
        ros.send(
            FollowJointTrajectory, "capax_driver/follow_joint_trajectory", trajectory=trajectory
        )
        ros.wait(lambda: states[-1].position[0] > 0.2, "the arm to leave its rest pose")
        running.press_ctrl_c()
        ros.wait(lambda: "Ctrl-C again" in running.output, "the parking to start")
        time.sleep(ECHO_TIME + 0.2)
        running.press_ctrl_c()
        running.assert_ends_cleanly()
        assert states[-1].position[0] > 0.01
        assert "not parked" in running.output


def slow_arm(folder):
    path = folder / "slow.yaml"
    path.write_text(
        "{format: 1, convention: standard, units: {length: m, angle: rad}, joints: "
        "[{theta: q1, d: 0.1, a: 0.1, alpha: 0, limits: [0, 1], max_velocity: 0.04}]}"
    )
    return path


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"robot": "capax_6r"}, "capax_6r"),
        ({"namespace": "arm-1"}, '"arm-1" is no ROS namespace'),
        ({"controller": "scc32"}, "scc32"),
    ],
)
def test_up_refuses_bad_input_once_and_leaves_nothing_running(arguments, cause):
    with graph(), up(**arguments) as running:
        running.assert_ends_cleanly(status=2)
        assert sum(cause in line for line in running.output.splitlines()) == 1


def test_ctrl_c_while_the_nodes_start_leaves_no_traceback():
    with graph() as ros, up() as running:
        ros.wait(lambda: len(running.processes()) > 1, "a node to start")
        running.press_ctrl_c()
        running.process.wait(60)
        assert "Traceback" not in running.output
        assert not running.processes()


@pytest.mark.slow
def test_up_takes_loading_options_and_its_nodes_do_not_outlive_it():
    with graph() as ros, up(set="L23=205mm") as running:
        answer = ros.call(ForwardKinematics, "capax_kinematics/fk", positions=[math.pi / 2] * 5)
        assert answer.pose.pose.position.z == pytest.approx(0.553)
        running.process.kill()
        ros.wait(lambda: not running.processes(), "the nodes to end")


@pytest.mark.slow
def test_up_ends_with_a_word_when_a_node_dies():
    with graph() as ros, up() as running:
        ros.call(ForwardKinematics, "capax_kinematics/fk", positions=[0.0] * 5)
        (node,) = (n for n, line in running.processes().items() if "capax_kinematics" in line)
        os.kill(node, signal.SIGKILL)
        running.assert_ends_cleanly(status=1)
        assert "kinematics_node ended with status -9" in running.output


@pytest.mark.slow
def test_a_second_up_in_a_namespace_fails_and_leaves_the_first_alone():
    with graph() as ros, up() as first:
        turn_the_base(ros, 1.4)
        with up() as second:
            second.assert_ends_cleanly(status=2)
            assert "Another driver already serves" in second.output
        turn_the_base(ros, 1.5)
        assert first.process.poll() is None


@needs_launch
@pytest.mark.slow
def test_with_no_terminal_one_ctrl_c_still_parks():
    with (
        graph() as ros,
        session("sh", "-c", "exec ros2 launch capax bringup.launch.py </dev/null") as running,
    ):
        states = turn_the_base(ros, 0.5)
        running.press_ctrl_c()
        running.process.wait(60)
        ros.wait(lambda: abs(states[-1].position[0] - REST[0]) < 0.01, "the rest pose")


@needs_launch
def test_the_launch_ends_when_a_node_refuses_its_input():
    with graph(), launch(port="loop://") as running:
        running.assert_ends_cleanly()
        assert "calibration" in running.output


@needs_launch
def test_display_has_sliders_that_start_at_home_and_drive_tf(monkeypatch):
    pytest.importorskip("joint_state_publisher_gui")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    with graph("shown") as ros, launch("display", namespace="shown", rviz="false") as running:
        description = ros.listen(String, "robot_description", latched=True)
        states, transforms = ros.listen(JointState, "joint_states"), ros.listen(TFMessage, "/tf")
        ros.wait(lambda: description and states and transforms, "the model, its joints and TF")
        assert list(states[-1].position[:5]) == pytest.approx([math.pi / 2] * 5, abs=1e-3)
        assert "right_finger" in {each.child_frame_id for each in transforms[-1].transforms}
        running.press_ctrl_c()
        running.process.wait(60)
        assert not running.processes()
