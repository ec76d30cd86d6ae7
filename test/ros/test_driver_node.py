"""The driver node in a process of its own, with a mock board on a terminal in this one."""

import math
import runpy
import signal
import time
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("rclpy")

from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Duration, Time
from control_msgs.action import FollowJointTrajectory, GripperCommand
from control_msgs.msg import GripperCommand as Grip
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool, Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from capax_driver import Arm, MoveError
from capax_driver.mock import MockServer, mock_board
from capax_kinematics import CapaxError
from support.ros import DRIVER, graph

pytestmark = pytest.mark.ros

NAMES = [f"joint_{i}" for i in range(1, 6)]
REST = [90, 85, 175, 175, 90]
FOLLOW = (FollowJointTrajectory, "capax_driver/follow_joint_trajectory")
Result = FollowJointTrajectory.Result


def trajectory(*points, names=NAMES, stamp=0.0):
    """Each point is (seconds, degrees)."""
    message = JointTrajectory(joint_names=names)
    message.header.stamp = Time(sec=int(stamp), nanosec=int(stamp % 1 * 1e9))
    for seconds, degrees in points:
        when = Duration(sec=int(seconds), nanosec=int(seconds % 1 * 1e9))
        positions = np.radians(degrees).tolist()
        message.points.append(JointTrajectoryPoint(positions=positions, time_from_start=when))
    return message


def base_at(degrees):
    return [degrees, *REST[1:]]


class Rig:
    def __init__(self, ros, server, **parameters):
        self.ros, self.server = ros, server
        self.states = ros.listen(JointState, "joint_states")
        self.reports = ros.listen(DiagnosticArray, "/diagnostics")
        self.node = ros.start(
            DRIVER, port=server.port, baud=115200, calibration="nominal", **parameters
        )

    def enable(self, enabled=True):
        return self.ros.call(SetBool, "capax_driver/enable", data=enabled)

    def follow(self, *points, **options):
        return self.ros.finish(self.ros.send(*FOLLOW, trajectory=trajectory(*points, **options)))

    def set_off(self, **options):
        """Start a long, slow turn of the base, and return once it shows on the board."""
        before = self.server.pulses()[0]
        handle = self.ros.send(*FOLLOW, trajectory=trajectory((40, base_at(180))), **options)
        self.ros.wait(lambda: self.server.pulses()[0] > before + 3, "the base to turn")
        return handle

    def diagnosis(self, *words):
        def match():
            status = self.reports and self.reports[-1].status[0]
            return status if status and all(word in status.message for word in words) else None

        return self.ros.wait(match, f"diagnostics with {words}")


@pytest.fixture(scope="module")
def shared():
    board = mock_board("ssc32")
    board.receive(b"#1P1440#2P2440#3P2440#4P1500#5P2500\r", 0)  # only the base has to wake
    with graph("left") as ros, MockServer(board) as server:
        earlier = len(server.commands())
        rig = Rig(ros, server, frame_prefix="left/")
        assert rig.diagnosis("disabled").level == DiagnosticStatus.WARN
        rig.refusal_while_disabled = rig.follow((1, REST)).result
        rig.commands_before_enable = server.commands()[earlier:]
        yield rig


@pytest.fixture
def rig(shared):
    assert shared.enable().success
    return shared


def test_a_real_port_gets_no_pulse_before_enable(rig):
    assert rig.commands_before_enable == []
    assert "Enable it first" in rig.refusal_while_disabled.error_string
    assert rig.diagnosis("enabled").level == DiagnosticStatus.OK


def test_a_goal_in_any_joint_order_is_followed_with_feedback(rig):
    feedback = []
    goal = trajectory((0.6, [100, 170, 165, 85, 81]), names=NAMES[::-1])
    outcome = rig.ros.finish(rig.ros.send(*FOLLOW, feedback.append, trajectory=goal))
    assert (outcome.status, outcome.result.error_code) == (GoalStatus.STATUS_SUCCEEDED, 0)
    assert [*map(rig.server.pulses().get, range(5))] == [1400, 1444, 2333, 2389, 1611]
    assert feedback[-1].feedback.joint_names == NAMES
    assert feedback[-1].feedback.actual.positions[4] > feedback[0].feedback.actual.positions[4]
    assert rig.states[-1].name == [*NAMES, "gripper_joint"]
    rig.ros.wait(lambda: rig.states[-1].position[0] == math.radians(81), "the final state")


@pytest.mark.parametrize(
    ("goal", "code", "reason"),
    [
        (trajectory((1, base_at(math.nan))), Result.INVALID_GOAL, "point 0, joint_1 has nan"),
        (trajectory((0, base_at(10))), Result.INVALID_GOAL, "joint_1 would jump"),
        (trajectory(), Result.INVALID_GOAL, "no points"),
        (trajectory((1, [90]), names=["elbow"]), Result.INVALID_JOINTS, '"elbow"'),
        (trajectory((1, REST), stamp=1.0), Result.OLD_HEADER_TIMESTAMP, "ended"),
    ],
)
def test_a_bad_goal_aborts_with_the_standard_code(rig, goal, code, reason):
    before = rig.server.pulses()
    outcome = rig.ros.finish(rig.ros.send(*FOLLOW, trajectory=goal))
    assert (outcome.status, outcome.result.error_code) == (GoalStatus.STATUS_ABORTED, code)
    assert reason in outcome.result.error_string
    assert rig.server.pulses() == before


@pytest.mark.slow
def test_a_goal_waits_for_its_stamp(rig):
    start = time.time() + 1
    assert rig.follow((0.5, REST), stamp=start).result.error_code == 0
    assert time.time() > start + 0.45


def test_cancel_stop_and_a_new_goal_each_end_the_running_one(rig):
    handle = rig.set_off()
    rig.ros.run(handle.cancel_goal_async)
    assert rig.ros.finish(handle).status == GoalStatus.STATUS_CANCELED

    handle = rig.set_off()
    assert rig.ros.call(Trigger, "capax_driver/stop").success
    assert rig.ros.finish(handle).result.error_string == "The arm was stopped."

    handle = rig.set_off()
    assert rig.follow((0.4, base_at(85))).status == GoalStatus.STATUS_SUCCEEDED
    assert rig.ros.finish(handle).status == GoalStatus.STATUS_ABORTED


def test_the_topic_moves_the_arm_and_an_empty_message_stops_it(rig):
    publisher = rig.ros.publisher(JointTrajectory, "capax_driver/joint_trajectory")
    publisher.publish(trajectory((1, base_at(999))))
    rig.ros.wait(lambda: "joint_1 needs 999 deg" in rig.node.output, "the refusal in the log")
    publisher.publish(trajectory((0.4, base_at(90))))
    rig.ros.wait(lambda: rig.server.pulses()[0] == 1500, "the move")
    handle = rig.set_off()
    publisher.publish(trajectory())
    assert "stopped" in rig.ros.finish(handle).result.error_string


@pytest.mark.parametrize(("gap", "reached"), [(0.03, True), (math.nan, False), (0.5, False)])
def test_the_gripper_takes_a_gap_in_metres(rig, gap, reached):
    handle = rig.ros.send(GripperCommand, "capax_driver/gripper_cmd", command=Grip(position=gap))
    result = rig.ros.finish(handle).result
    assert result.reached_goal == reached
    assert rig.server.pulses()[5] == pytest.approx(500 + result.position * 50_000, abs=0.5)
    assert not reached or result.position == gap


def test_twists_jog_the_tool_unless_their_frame_is_unknown(rig):
    publisher = rig.ros.publisher(TwistStamped, "capax_driver/jog")
    message = TwistStamped()
    message.twist.angular.z = 0.5
    before = rig.server.pulses()
    for frame, effect in [
        ("map", lambda: 'cannot jog in the frame "map"' in rig.node.output),
        ("left/tool0", lambda: rig.server.pulses()[4] > before[4] + 30),
    ]:
        assert rig.server.pulses() == before
        message.header.frame_id = frame
        rig.ros.wait(lambda effect=effect: publisher.publish(message) or effect(), "the jog")
    rig.ros.wait(lambda: not any(rig.states[-1].velocity), "the jog to end")
    assert rig.ros.call(Trigger, "capax_driver/stop").success


def test_arm_works_over_ros_and_leaves_the_node_as_it_is(rig):
    with Arm.connect("capax_5r", namespace="left", timeout=60) as arm:
        arm.move_joints(np.radians(base_at(99)), speed=1)
        assert np.degrees(arm.joints()) == pytest.approx(base_at(99))
        arm.release()
        assert arm.gap() == 0.04
        with pytest.raises(MoveError, match="below the floor"):
            arm.move_to([0, 0.2, -0.03])
        with pytest.raises(MoveError, match="gripper"):
            arm.grasp(1)
    assert rig.server.pulses()[0] == 1600


@pytest.mark.slow
def test_arm_says_when_no_node_answers(rig):
    with pytest.raises(CapaxError, match="No driver node answers in the namespace /right"):
        Arm.connect("capax_5r", namespace="right", timeout=0.2)
    with pytest.raises(CapaxError, match="no ROS namespace"):
        Arm.connect("capax_5r", namespace="1 arm")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("unplug", "unplugged"),
        ("blocked_write", "blocked"),
        ("noise", "Noise"),
        ("silence", "silent"),
        ("brown_out", "reset"),
    ],
)
def test_a_fault_aborts_the_goal_and_the_node_reconnects_disabled(rig, fault, cause):
    handle = rig.set_off()
    rig.server.inject(fault)
    outcome = rig.ros.finish(handle)
    assert outcome.status == GoalStatus.STATUS_ABORTED
    assert cause in outcome.result.error_string
    assert rig.diagnosis(cause).level == DiagnosticStatus.ERROR
    rig.server.repair()
    rig.diagnosis("disabled", cause)
    count = len(rig.server.commands())
    assert cause in rig.follow((1, REST)).result.error_string
    assert len(rig.server.commands()) == count


@pytest.mark.slow
@pytest.mark.parametrize("interrupts", [1, 2])
def test_one_ctrl_c_parks_and_a_second_stops_at_once(interrupts):
    board = mock_board("ssc32")
    board.receive(b"#0P2500#1P1440#2P2440#3P2440#4P1500#5P2500\r", 0)
    with graph() as ros, MockServer(board) as server:
        server.inject("unplug")
        rig = Rig(ros, server)
        assert "is missing" in rig.enable().message
        server.repair()
        rig.diagnosis("disabled")
        assert rig.enable().success
        if interrupts == 2:
            rig.node.process.send_signal(signal.SIGINT)
            ros.wait(lambda: server.pulses()[0] < 2490, "parking to start")
        assert rig.node.stop() == 0
        assert "Traceback" not in rig.node.output
        if interrupts == 1:
            ros.wait(lambda: not server.pulses(), "the release")
            assert server.commands()[-2].targets[0] == 1500
        else:
            assert server.pulses()[0] > 1550


@pytest.mark.slow
def test_the_mock_starts_enabled_and_runs_the_ros_example(capsys):
    with graph() as ros:
        ros.start(DRIVER)
        outcome = ros.finish(ros.send(*FOLLOW, trajectory=trajectory((0.1, REST))))
        assert outcome.status == GoalStatus.STATUS_SUCCEEDED
        runpy.run_path(str(Path(__file__).parents[2] / "examples/3_over_ros.py"))
    assert capsys.readouterr().out == "The tool is at [0.05 0.14 0.03]\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "reason"),
    [
        ({"port": "absent"}, "needs a calibration"),
        ({"baud": "fast"}, "baud must be a whole number"),
    ],
)
def test_a_bad_parameter_gets_one_message(parameters, reason):
    with graph() as ros:
        node = ros.start(DRIVER, **parameters)
        assert node.stop(None) == 2
        assert reason in node.output
        assert "Traceback" not in node.output
