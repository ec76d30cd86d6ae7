"""The markers of rviz_node, and its target. That needs upstream's interactive_markers."""

import math
from importlib.util import find_spec

import numpy as np
import pytest

pytest.importorskip("rclpy")

from sensor_msgs.msg import JointState
from visualization_msgs.msg import InteractiveMarkerFeedback, Marker, MarkerArray
from visualization_msgs.srv import GetInteractiveMarkers

from capax_driver import Arm
from capax_kinematics import Robot
from support.ros import DRIVER, graph, target

pytestmark = [pytest.mark.ros, pytest.mark.slow]

RVIZ = "capax_tools.rviz.node"
ROBOT = Robot.load("capax_5r")


def xyz(point):
    return np.array([point.x, point.y, point.z])


def shown(ros, topic, condition=bool):
    """Return the markers of a topic, as a late RViz would get them, once they meet a condition."""
    arrays = ros.listen(MarkerArray, f"capax_rviz/{topic}", latched=True)

    def latest():
        return [each for each in arrays[-1].markers if each.action == Marker.ADD]

    ros.wait(lambda: arrays and condition(latest()), f"the markers of {topic}")
    return latest()


@pytest.fixture(scope="module")
def ros():
    with graph("left") as ros:
        ros.start(DRIVER, frame_prefix="left/")
        node = ros.start(RVIZ, frame_prefix="left/")
        yield ros
        assert node.stop() == 0
        assert "Traceback" not in node.output


def test_each_dh_frame_has_two_labelled_arrows_that_tf_carries(ros):
    markers = shown(ros, "axes")
    assert all(m.frame_locked and m.header.frame_id == f"left/{m.ns}" for m in markers)
    for i in range(6):
        own = [each for each in markers if each.ns == f"dh_{i}"]
        assert [each.text for each in own if each.text] == [f"x{i}", f"z{i}"]
        spans = [xyz(m.points[1]) - xyz(m.points[0]) for m in own if m.type == Marker.ARROW]
        assert np.sign(spans).tolist() == [[1, 0, 0], [0, 0, 1]]


def test_a_link_keeps_its_colours(ros):
    colours = {(m.color.r, m.color.g) for m in shown(ros, "body") if m.ns == "link_2"}
    assert len(colours) == 2


def test_obstacles_come_and_go_and_any_clients_path_is_traced(ros):
    with Arm.connect(ROBOT, namespace="left") as arm:
        arm.add_obstacle(name="mug", cylinder={"radius": 0.03, "length": 0.1}, xyz=[0.2, 0, 0.05])
        (mug,) = shown(ros, "scene")
        assert (mug.ns, mug.type, mug.header.frame_id) == ("mug", Marker.CYLINDER, "left/base_link")
        assert xyz(mug.scale) == pytest.approx([0.06, 0.06, 0.1])
        assert xyz(mug.pose.position) == pytest.approx([0.2, 0, 0.05])
        arm.remove_obstacle("mug")
        shown(ros, "scene", lambda markers: not markers)
        start = arm.pose()[:3, 3]
        arm.move_line(start + np.array([0, 0.02, 0]))
    (trace,) = shown(ros, "path")
    offsets = np.array([xyz(point) for point in trace.points]) - start
    assert offsets[-1] == pytest.approx([0, 0.02, 0], abs=1e-6)
    assert abs(offsets[:, ::2]).max() < 5e-4


def test_with_no_joint_states_it_says_so_beside_a_ghost_at_home():
    with graph() as ros:
        ros.start(RVIZ)
        (note,) = shown(ros, "note")
        assert "joint_states" in note.text
        assert "display.launch.py" in note.text
        assert 0.4 < max(each.pose.position.z for each in shown(ros, "ghost")) < 0.453
        states = ros.publisher(JointState, "joint_states")
        message = JointState(name=ROBOT.joint_names, position=[1.0] * 5)
        ros.run(lambda: ros.node.create_timer(0.05, lambda: states.publish(message)))
        for topic in ("note", "ghost"):
            shown(ros, topic, lambda markers: not markers)
        assert shown(ros, "body")


@pytest.mark.skipif(not find_spec("interactive_markers"), reason="it comes with a system ROS only")
def test_a_drag_moves_only_the_ghost_and_the_menu_moves_the_arm(ros):
    states = ros.listen(JointState, "joint_states")
    feedback = ros.publisher(InteractiveMarkerFeedback, "capax_rviz/target/feedback")
    service = "capax_rviz/target/get_interactive_markers"
    (marker,) = ros.call_until_answered(GetInteractiveMarkers, service).markers
    entries = {each.title: each.id for each in marker.menu_entries}
    assert {"Move", "Move in a line", "Grasp", "Release", "Stop"} <= entries.keys()

    def send(kind, point, frame="left/base_link", **fields):
        where = target(point, frame=frame)
        where.pose.orientation = marker.pose.orientation
        fields |= {"header": where.header, "pose": where.pose, "marker_name": marker.name}
        feedback.publish(InteractiveMarkerFeedback(event_type=kind, **fields))

    def tool():
        return ROBOT.fk(states[-1].position[:5])[:3, 3]

    goal, before = [0.05, 0.2, 0.15], ros.wait(lambda: states, "joint states")[-1].position
    send(InteractiveMarkerFeedback.POSE_UPDATE, [0, 0.9, 0])
    shown(ros, "note", lambda notes: notes and "Out of reach" in notes[0].text)
    send(InteractiveMarkerFeedback.POSE_UPDATE, goal)
    send(InteractiveMarkerFeedback.POSE_UPDATE, [math.nan, 0, 0])
    send(InteractiveMarkerFeedback.POSE_UPDATE, [0, 0.2, 0.2], frame="map")
    shown(ros, "path", lambda lines: lines and math.dist(xyz(lines[0].points[-1]), goal) < 1e-6)
    assert states[-1].position == before
    send(InteractiveMarkerFeedback.MENU_SELECT, goal, menu_entry_id=entries["Move"])
    ros.wait(lambda: math.dist(tool(), goal) < 1e-6, "the arm to arrive")
