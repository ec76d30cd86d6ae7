"""The driver node in a process of its own, with a mock board on a terminal in this one."""

import json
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
from click.testing import CliRunner
from control_msgs.action import FollowJointTrajectory, GripperCommand
from control_msgs.msg import GripperCommand as Grip
from control_msgs.msg import JointTolerance
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import SetBool, Trigger
from trajectory_msgs.msg import (
    JointTrajectory,
    JointTrajectoryPoint,
    MultiDOFJointTrajectory,
    MultiDOFJointTrajectoryPoint,
)

from capax_driver import Arm, MoveError
from capax_driver.arm import as_one_request
from capax_driver.mock import MockServer, mock_board
from capax_driver.ros.claim import CLAIMS
from capax_driver.signals import ECHO_TIME
from capax_kinematics import CapaxError, Robot
from capax_tools.cli import main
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


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"path_tolerance": [JointTolerance(name="elbow")]}, 'tolerance is for "elbow"'),
        (
            {
                "multi_dof_trajectory": MultiDOFJointTrajectory(
                    points=[MultiDOFJointTrajectoryPoint()]
                )
            },
            "multi-DOF",
        ),
    ],
)
def test_a_goal_with_parts_that_the_arm_lacks_is_refused(rig, fields, reason):
    handle = rig.ros.send(*FOLLOW, trajectory=trajectory((2, REST)), **fields)
    assert reason in rig.ros.finish(handle).result.error_string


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


@pytest.mark.slow
def test_an_old_twist_is_ignored(rig):
    publisher, before = rig.ros.publisher(TwistStamped, "capax_driver/jog"), rig.server.pulses()
    message = TwistStamped()
    message.twist.angular.z, message.header.stamp.sec = 0.5, int(time.time()) - 5
    rig.ros.wait(lambda: publisher.publish(message) or "s old" in rig.node.output, "the warning")
    assert rig.server.pulses() == before


def test_arm_works_over_ros_and_leaves_the_node_as_it_is(rig):
    with Arm.connect("capax_5r", namespace="left", timeout=60) as arm:
        arm.move_joints(np.radians(base_at(99)), speed=1)
        assert np.degrees(arm.joints()) == pytest.approx(base_at(99))
        arm.release()
        assert arm.gap() == 0.04
        with pytest.raises(MoveError, match="into the floor"):
            arm.move_to([0, 0.2, -0.03])
        with pytest.raises(MoveError, match="gripper"):
            arm.grasp(1)
    assert rig.server.pulses()[0] == 1600
    with pytest.raises(MoveError, match="connection is closed"):
        arm.stop()


def test_a_floor_holds_through_the_node(rig):
    before = rig.server.pulses()
    with Arm.connect("capax_5r", namespace="left", floor=0.2) as arm:
        arm.move_joints(arm.joints())  # below the floor already, it may stay there
        with pytest.raises(MoveError, match=r"\d\d\d.* mm into the floor"):
            arm.move_to([0, 0.15, 0.005], pitch=-math.pi / 2)
    result = move("capax_5r to 0 0.15 0.005 pitch -90 --floor 0.2")
    assert (result.exit_code, "into the floor" in result.output) == (1, True)
    assert rig.server.pulses() == before


def move(words):
    return CliRunner().invoke(main, f"move --namespace left {words}")


@pytest.mark.slow
def test_another_arm_than_the_drivers_is_refused_but_can_stop_it(rig):
    longer = Robot.load("capax_5r", parameters={"L23": "158mm"})
    with pytest.raises(CapaxError, match="home pose the two tools are 53 mm and 0 deg apart"):
        Arm.connect(longer, namespace="left")
    with Arm.connect(longer, namespace="left", timeout=0) as late:  # as the view does
        rig.ros.wait(lambda: late._connection._states.latest, "joint states")
        rig.ros.wait(late._connection._stop.service_is_ready, "the driver")
        with pytest.raises(MoveError, match="53 mm"):
            late.home()
    handle = rig.set_off()
    assert move("ur5 stop").exit_code == 0
    assert "stopped" in rig.ros.finish(handle).result.error_string


@pytest.mark.parametrize("command", ["home", "grasp", "disable"])
def test_a_stop_ends_what_a_script_has_yet_to_send(rig, command):
    def commands():
        arm.move_joints(arm.joints())  # this draws the ticket
        if command == "disable":  # a service carries no ticket, so only its own client can tell
            arm._connection.stop()
        else:
            assert rig.ros.call(Trigger, "capax_driver/stop").success
        getattr(arm, command)()

    before = rig.server.pulses()
    with (
        Arm.connect("capax_5r", namespace="left") as arm,
        pytest.raises(MoveError, match="stopped"),
    ):
        as_one_request(arm, commands)()
    assert rig.server.pulses() == before


@pytest.mark.slow
def test_a_goal_may_follow_a_stop_or_a_disable_at_once(rig):
    for _ in range(5):
        assert rig.ros.call(Trigger, "capax_driver/stop").success
        assert rig.follow((0.02, np.degrees(rig.states[-1].position[:5]))).result.error_code == 0
    assert rig.enable(False).success
    assert rig.enable(False).success
    assert rig.enable().success


def long_trajectory(count):
    message = trajectory((20, base_at(120)))
    positions = message.points[0].positions
    message.points += [
        JointTrajectoryPoint(positions=positions, time_from_start=Duration(sec=21 + k))
        for k in range(count - 1)
    ]
    return message


@pytest.mark.slow
@pytest.mark.parametrize("how", ["service", "topic"])
def test_a_stop_overtakes_large_goals_and_voids_those_that_queue_behind_them(rig, how):
    topic = rig.ros.publisher(JointTrajectory, "capax_driver/joint_trajectory")
    running, large = rig.set_off(), long_trajectory(40_000)
    action, service = rig.ros._ends[FOLLOW[1]], rig.ros.service(Trigger, "capax_driver/stop")
    goals = [large, large, trajectory((20, base_at(20)))]
    sent = [
        rig.ros.run(lambda each=each: action.send_goal_async(FOLLOW[0].Goal(trajectory=each)))
        for each in goals
    ]
    rig.ros.result(sent[0])  # the second is being read now, and the third waits
    if how == "service":
        assert rig.ros.result(rig.ros.run(lambda: service.call_async(Trigger.Request()))).success
    else:
        topic.publish(trajectory())
        count = len(rig.states)
        rig.ros.wait(lambda: len(rig.states) > count and not any(rig.states[-1].velocity), "rest")
    assert not sent[2].done()
    held = rig.server.pulses()
    reasons = [rig.ros.finish(rig.ros.result(each)).result.error_string for each in sent]
    assert "40000 points, and the most is 20000" in reasons[0]
    assert reasons[2] == rig.ros.finish(running).result.error_string == "The arm was stopped."
    assert rig.server.pulses() == pytest.approx(held, abs=1)


@pytest.mark.slow
def test_a_suspended_driver_drops_its_move_and_what_it_was_sent_meanwhile(rig):
    running, action = rig.set_off(), rig.ros._ends[FOLLOW[1]]
    rig.node.process.send_signal(signal.SIGSTOP)
    try:
        goal = FOLLOW[0].Goal(trajectory=trajectory((20, base_at(20))))
        sent = rig.ros.run(lambda: action.send_goal_async(goal))
        time.sleep(2)
        held = rig.server.pulses()
    finally:
        rig.node.process.send_signal(signal.SIGCONT)
    for handle in (running, rig.ros.result(sent)):
        assert "was suspended for 2" in rig.ros.finish(handle).result.error_string
    time.sleep(1)
    assert rig.server.pulses() == pytest.approx(held, abs=1)


@pytest.mark.slow
def test_a_second_driver_in_a_namespace_refuses_to_start(rig):
    second, elsewhere = rig.ros.start(DRIVER), rig.ros.start(DRIVER, namespace="elsewhere")
    assert second.stop(None) == 2
    assert "Another driver already serves the namespace /left on this computer" in second.output
    assert rig.ros.call_until_answered(Trigger, "/elsewhere/capax_driver/stop").success
    assert elsewhere.stop() == 0
    assert rig.follow((1.5, REST)).result.error_code == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("is_new", "delay", "wins"), [(1, -5, True), (1, 600, False), (0, 600, True)]
)
def test_of_two_drivers_on_different_computers_the_earlier_stays(is_new, delay, wins):
    with graph() as ros:
        claim = json.dumps([bool(is_new), time.time() + delay, "port X, process 1 on far"])
        node = ros.start(DRIVER)
        node.should_run = False
        ros.publisher(String, CLAIMS, latched=True).publish(String(data=claim))
        if not wins:
            assert ros.call_until_answered(Trigger, "capax_driver/stop").success
            time.sleep(0.5)
        assert node.stop(None if wins else signal.SIGINT) == (2 if wins else 0)
        assert ("process 1 on far" in node.output) == wins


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
        rig.node.process.send_signal(signal.SIGINT)
        time.sleep(0.05 if interrupts == 1 else ECHO_TIME + 0.2)  # `ros2 launch` sends an echo
        assert rig.node.stop() == 0
        assert ("not parked" in rig.node.output) == (interrupts == 2)
        assert "Traceback" not in rig.node.output
        if interrupts == 1:
            ros.wait(lambda: not server.pulses(), "the release")
            assert server.commands()[-2].targets[0] == 1500
        else:
            assert server.pulses()[0] > 1550


@pytest.mark.slow
def test_a_node_that_cannot_park_says_so_and_fails():
    board = mock_board("ssc32")
    board.receive(b"#0P1500#1P500#2P2500#3P2500#4P1500#5P2500\r", 0)  # curled under the floor
    with graph() as ros, MockServer(board) as server:
        rig = Rig(ros, server)
        rig.diagnosis("disabled")
        assert rig.enable().success
        assert rig.node.stop() == 1
        assert "not parked" in rig.node.output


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
