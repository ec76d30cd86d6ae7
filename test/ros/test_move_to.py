"""The move_to action, with the real driver and its mock controller."""

import math
import signal
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

pytest.importorskip("rclpy")

from action_msgs.msg import GoalStatus
from control_msgs.action import FollowJointTrajectory
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool, Trigger

from capax.action import MoveTo
from capax_kinematics import Planner, Robot
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_kinematics.ros.move_to import STOPS, trajectory_message
from capax_kinematics.ros.tickets import goal_id_for, ticket_in
from support import course
from support.ros import DRIVER, KINEMATICS, graph, target

pytestmark = pytest.mark.ros

LEFT, RIGHT = (-0.05, 0.14, 0.02), (0.05, 0.14, 0.02)


class Rig:
    """Both nodes of a CAPAX-5R, and its joint states."""

    def __init__(self, ros, kinematics_only=None, **parameters):
        self.ros = ros
        self.kinematics = ros.start(KINEMATICS, **parameters, **kinematics_only or {})
        self.driver = ros.start(DRIVER, port="mock", baud=115200, **parameters)
        self.states = ros.listen(JointState, "joint_states")
        ros.wait(lambda: self.states, "joint states")

    def send(self, xyz, frame="", feedback=None, **fields):
        goal = {"mode": 2, "pitch": -math.pi / 2, "speed": 1.0, **fields}
        where = target(xyz, frame=frame)
        return self.ros.send(MoveTo, "capax_kinematics/move_to", feedback, target=where, **goal)

    def move(self, xyz, **fields):
        return self.ros.finish(self.send(xyz, **fields)).result

    def under_way(self):
        """Start a move that would take minutes, and return its handle once the arm moves."""
        feedback, start = [], self.tool()
        handle = self.send(RIGHT if start[0] < 0 else LEFT, feedback=feedback.append, speed=0.02)
        self.ros.wait(lambda: feedback and math.dist(self.tool(), start) > 1e-4, "the arm to move")
        return handle

    def tool(self):
        """Return the tool's position in a joint state that is yet to come."""
        count = len(self.states)
        self.ros.wait(lambda: len(self.states) > count + 2, "joint states")
        return course.capax_5r(self.states[-1].position[:5])[:3, 3]

    def has_stopped(self):
        def is_still():
            before = self.tool()
            return (self.tool() == before).all()

        return self.ros.wait(is_still, "the arm to stop")


@pytest.fixture(scope="module")
def rig():
    with graph("lab/left") as ros:
        yield Rig(ros, frame_prefix="left_")


def test_a_goal_is_reached_with_rising_progress(rig):
    feedback = []
    outcome = rig.ros.finish(rig.send(LEFT, "left_base_link", feedback.append))
    assert (outcome.status, outcome.result.status) == (GoalStatus.STATUS_SUCCEEDED, "solved")
    assert outcome.result.success
    assert_allclose(rig.tool(), LEFT, atol=1e-5)
    progress = [each.feedback.progress for each in feedback]
    assert progress == sorted(progress)
    assert 0 < progress[0] <= progress[-1] <= 1


def test_a_linear_goal_keeps_the_joint_states_on_the_line(rig):
    assert rig.move(LEFT).success
    rig.tool()
    first = len(rig.states)
    assert rig.move(RIGHT, linear=True).success
    points = np.array([course.capax_5r(s.position[:5])[:3, 3] for s in rig.states[first:]])
    assert np.ptp(points[:, 0]) > 0.09
    assert np.linalg.norm(points[:, 1:] - LEFT[1:], axis=1).max() < 5e-4


def test_a_target_in_the_tools_frame_is_a_relative_move(rig):
    assert rig.move(RIGHT).success
    rig.tool()
    assert rig.move((0, 0, 0.01), frame="left_tool0", mode=0, linear=True).success
    assert_allclose(rig.tool(), (0.05, 0.14, 0.01), atol=1e-4)


@pytest.mark.parametrize(
    ("xyz", "fields", "status", "cause"),
    [
        ((0, 0.5, 0.1), {}, "out_of_reach", "353 mm"),
        (LEFT, {"speed": 2.0}, "invalid_request", "speed"),
        (LEFT, {"frame": "camera"}, "invalid_request", '"camera"'),
        ((0, math.nan, 0), {}, "invalid_request", "finite"),
        ((0, 0.15, -0.02), {}, "collision", "into the floor"),
        ((-0.15, 0.01, 0.02), {"linear": True}, "joint_limits", "The line cannot be done: after"),
    ],
)
def test_a_refused_goal_says_why_and_moves_nothing(rig, xyz, fields, status, cause):
    assert rig.move(RIGHT).success
    outcome = rig.ros.finish(rig.send(xyz, **fields))
    assert (outcome.status, outcome.result.status) == (GoalStatus.STATUS_ABORTED, status)
    assert cause in outcome.result.message
    assert_allclose(rig.tool(), RIGHT, atol=1e-5)


def test_cancel_stops_the_arm_and_a_bad_goal_does_not(rig):
    handle = rig.under_way()
    assert rig.move((0, 0.5, 0.1)).status == "out_of_reach"
    rig.ros.result(rig.ros.run(handle.cancel_goal_async))
    outcome = rig.ros.finish(handle)
    assert (outcome.status, outcome.result.status) == (GoalStatus.STATUS_CANCELED, "canceled")
    assert rig.has_stopped()
    assert abs(rig.tool()[0]) < 0.05


def test_the_newest_goal_takes_over(rig):
    first, second = rig.under_way(), rig.send(LEFT, speed=0.02)
    assert rig.move((0, 0.15, 0.03)).success
    assert [rig.ros.finish(each).result.status for each in (first, second)] == ["preempted"] * 2
    assert_allclose(rig.tool(), (0, 0.15, 0.03), atol=1e-5)


def test_a_stop_also_ends_a_goal_that_has_not_reached_the_driver(rig):
    running = rig.under_way()
    waiting = rig.send((0, 0.15, 0.03), speed=0.02)  # until the first has braked
    rig.ros.call(Trigger, "capax_driver/stop")
    rig.ros.finish(running)
    result = rig.ros.finish(waiting).result
    assert (result.status, result.message) == ("driver_failed", "The arm was stopped.")
    assert rig.has_stopped()


def test_a_ticket_survives_a_goal_id_and_a_random_id_has_none():
    assert ticket_in(goal_id_for(2**40 + 5)) == 2**40 + 5
    assert bytes(goal_id_for(7).uuid) != bytes(goal_id_for(7).uuid)
    assert ticket_in(SimpleNamespace(uuid=bytes(range(16)))) is None


@pytest.fixture
def deaf_rig():
    """Its kinematics node never hears a stop announced, so only the ticket can end its goal."""
    with graph() as ros:
        rig = Rig(ros, {"remap": f"{STOPS}:=unheard"})
        assert rig.move(LEFT).success
        yield rig


@pytest.mark.slow
def test_a_stop_just_after_a_goal_is_accepted_ends_it(deaf_rig):
    rig = deaf_rig
    before = rig.tool()
    for _ in range(5):
        handle = rig.send((0, 0.2, 0.2), mode=1, speed=0.02)
        assert rig.ros.call(Trigger, "capax_driver/stop").success
        assert rig.ros.finish(handle).result.message == "The arm was stopped."
    assert_allclose(rig.tool(), before, atol=1e-3)


@pytest.mark.slow
def test_a_node_with_another_arm_or_a_higher_floor_than_the_drivers_moves_nothing(tmp_path):
    longer = tmp_path / "longer.yaml"
    longer.write_text(to_robot_file(Robot.load("capax_5r", parameters={"L23": "158mm"})))
    for parameters, status, reason in [
        ({"robot": longer}, "wrong_robot", "53 mm"),
        ({"floor": 0.1}, "collision", "into the floor"),
    ]:
        with graph() as ros:
            rig = Rig(ros, parameters)
            before, result = rig.tool(), rig.move((0, 0.2, 0.01), mode=1)
            assert (result.status, reason in result.message) == (status, True), result.message
            assert (rig.tool() == before).all()


def test_the_drivers_stop_ends_the_goal(rig):
    handle = rig.under_way()
    rig.ros.call(Trigger, "capax_driver/stop")
    assert rig.ros.finish(handle).result.status == "driver_failed"


def test_a_disabled_driver_is_named(rig):
    assert rig.ros.call(SetBool, "capax_driver/enable", data=False).success
    result = rig.move(LEFT)
    assert (result.status, "disabled" in result.message) == ("driver_failed", True)
    assert rig.ros.call(SetBool, "capax_driver/enable", data=True).success


def test_ending_the_node_stops_the_arm(rig):
    rig.under_way()
    assert rig.kinematics.stop() == 0
    assert "Traceback" not in rig.kinematics.output
    assert rig.has_stopped()
    assert abs(rig.tool()[0]) < 0.05
    rig.kinematics = rig.ros.start(KINEMATICS, frame_prefix="left_")


@pytest.mark.slow
def test_an_arm_that_another_client_moves_is_busy(rig):
    assert rig.move(LEFT).success
    rig.tool()
    robot, start = Robot.load("capax_5r"), np.array(rig.states[-1].position[:5])
    sweep = Planner(robot).plan(start, start - [1.8, 0, 0, 0, 0], speed=0.02)
    action = "capax_driver/follow_joint_trajectory"
    rig.ros.send(FollowJointTrajectory, action, trajectory=trajectory_message(robot, sweep))
    rig.ros.wait(lambda: rig.states[-1].position[0] < start[0] - 0.01, "the arm to creep")
    assert rig.move(RIGHT).status == "busy"
    rig.ros.call(Trigger, "capax_driver/stop")


@pytest.mark.slow
def test_a_joint_that_the_driver_does_not_report_is_named():
    with graph() as ros:
        ros.start(KINEMATICS, robot="ur5")
        ros.start(DRIVER, robot="capax_5r")
        states = ros.listen(JointState, "joint_states")
        ros.wait(lambda: states, "joint states")
        handle = ros.send(MoveTo, "capax_kinematics/move_to", target=target((0.3, 0, 0.3)), mode=1)
        result = ros.finish(handle).result
        assert (result.status, "has not told of joint_6" in result.message) == (
            "no_joint_states",
            True,
        )


@pytest.mark.slow
def test_a_driver_that_dies_or_is_absent_is_reported():
    with graph() as ros:
        rig = Rig(ros)
        ros.start(KINEMATICS, namespace="alone")
        alone = ros.send(MoveTo, "/alone/capax_kinematics/move_to", target=target(LEFT), mode=1)
        handle = rig.under_way()
        rig.driver.stop(signal.SIGKILL)
        result = ros.finish(handle).result
        assert (result.status, "has been silent" in result.message) == ("no_joint_states", True)
        result = ros.finish(alone).result
        assert result.status == "no_driver"
        assert "/alone/capax_driver/follow_joint_trajectory" in result.message
