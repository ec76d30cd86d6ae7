"""What the kinematics node publishes on TF, and the frames in which it takes targets."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

pytest.importorskip("rclpy")

from geometry_msgs.msg import Transform, TransformStamped, Vector3
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from capax.srv import InverseKinematics
from capax_kinematics import CapaxError, Robot
from capax_kinematics.ros import frames, joint_states
from support import course
from support.linkages import robot_file, textbook_fk
from support.ros import KINEMATICS, graph, matrix_of, target

pytestmark = pytest.mark.ros

NAMES = [f"joint_{i}" for i in range(1, 7)]
Q = [0.3, 0.2, 0.25, -1.0, 0.7, 0.4]
QUARTER_TURN = (0, 0, math.sqrt(0.5), math.sqrt(0.5))


@pytest.fixture(scope="module", params=["", "left"])
def arm(request):
    """A cylindrical arm at Q, as (graph, frame prefix), without and with a namespace."""
    prefix = request.param and f"{request.param}/"
    with graph(request.param) as ros:
        ros.start(KINEMATICS, robot="cylindrical_rpp", frame_prefix=prefix)
        states = ros.publisher(JointState, "joint_states")
        messages = [
            JointState(name=["wheel", *NAMES[:2:-1]], position=[9.0, *Q[:2:-1]]),
            JointState(name=[*NAMES[:3], "gripper_joint"], position=[*Q[:3], 0.03]),
            JointState(name=NAMES, position=[math.nan] * 6),
            JointState(name=NAMES, position=[0.0]),
        ]
        ros.run(lambda: ros.node.create_timer(0.05, lambda: list(map(states.publish, messages))))
        yield ros, prefix


def edge(parent, child, xyz, xyzw=(0, 0, 0, 1)):
    pose = target(xyz, xyzw, parent)
    shift = Vector3(**dict(zip("xyz", map(float, xyz), strict=True)))
    move = Transform(translation=shift, rotation=pose.pose.orientation)
    return TransformStamped(header=pose.header, child_frame_id=child, transform=move)


def ik(ros, goal, mode=1):
    return ros.call(InverseKinematics, "capax_kinematics/ik", target=goal, mode=mode)


def reached(ros, goal, mode=1):
    """Return the pose that the goal stands for, once the node has heard of its frame."""
    solutions = ros.wait(lambda: ik(ros, goal, mode).solutions, "the frame")
    return Robot.load("cylindrical_rpp").fk(solutions[0].position)


def test_tf_is_the_tree_of_the_latched_urdf_at_the_joint_state(arm):
    ros, prefix = arm
    moving = ros.listen(TFMessage, "/tf")
    ros.wait(lambda: moving, "/tf")
    static = ros.listen(TFMessage, "/tf_static", latched=True)
    description = ros.listen(String, "robot_description", latched=True)
    ros.wait(lambda: static and description, "the latched topics")
    urdf = ElementTree.fromstring(description[0].data)
    edges = {each.child_frame_id: each for each in [*static[0].transforms, *moving[0].transforms]}
    assert {child: each.header.frame_id for child, each in edges.items()} == {
        joint.find("child").get("link"): joint.find("parent").get("link")
        for joint in urdf.findall("joint")
    }
    assert moving[0].transforms[0].header.stamp.sec > 0

    def pose(name):
        if name == f"{prefix}base_link":
            return np.eye(4)
        step = edges[name].transform
        return pose(edges[name].header.frame_id) @ matrix_of(step.translation, step.rotation)

    assert_allclose(pose(f"{prefix}dh_3"), course.cylindrical_dh_3(Q), atol=1e-12)
    for name, expected in Robot.load("cylindrical_rpp").frames(Q).items():
        assert_allclose(pose(prefix + name), expected, atol=1e-12)
    left, right = (pose(f"{prefix}{side}_finger")[:3, 3] for side in ("left", "right"))
    assert math.dist(left, right) == pytest.approx(0.03)


def test_a_target_may_be_in_a_frame_of_the_arm(arm):
    ros, prefix = arm
    expected = Robot.load("cylindrical_rpp").fk(Q) @ course.lift(0.02)
    assert_allclose(
        reached(ros, target([0, 0, 0.02], frame=f"{prefix}tool0"), 0), expected, atol=1e-9
    )


def test_a_target_may_be_in_any_frame_that_tf_joins_to_the_arm(arm):
    ros, prefix = arm
    fixed = [
        edge("world", f"{prefix}base_link", [1, 0, 0]),
        edge("world", "table", [1, 0.2, 0], QUARTER_TURN),
        edge(f"{prefix}tool0", "camera", [0, 0, 0.03]),
    ]
    static = ros.publisher(TFMessage, "/tf_static", latched=True)
    static.publish(TFMessage(transforms=fixed))
    moving = ros.publisher(TFMessage, "/tf")
    block = TFMessage(transforms=[edge("table", "block", [0.1, 0, 0.2])])
    ros.run(lambda: ros.node.create_timer(0.05, lambda: moving.publish(block)))

    pose = reached(ros, target([0, 0.05, 0], frame="/block"), 0)
    assert_allclose(pose[:3, 3], [-0.05, 0.3, 0.2], atol=1e-9)
    assert_allclose(pose[:3, :3], Rotation.from_quat(QUARTER_TURN).as_matrix(), atol=1e-9)
    expected = Robot.load("cylindrical_rpp").fk(Q) @ [0, 0, 0.04, 1]
    assert_allclose(reached(ros, target([0, 0, 0.01], frame="camera"))[:, 3], expected, atol=1e-9)


def test_base_link_without_the_prefix_is_another_arms(arm):
    ros, prefix = arm
    answer = ik(ros, target([0, 0.3, 0.2], frame="base_link"))
    assert answer.success == (not prefix)
    assert not prefix or 'frame "base_link"' in answer.message


@pytest.mark.slow
def test_without_publish_tf_there_is_only_the_description():
    with graph() as ros:
        ros.start(KINEMATICS, publish_tf=False)
        description = ros.listen(String, "robot_description", latched=True)
        ros.wait(lambda: description, "the description")
        assert ik(ros, target([0, 0.2, 0.1], frame="dh_0")).success
        assert ros.node.count_publishers("/tf") == ros.node.count_publishers("/tf_static") == 0


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        ("marker", '"marker" has not been on /tf for over 10 s'),
        ("mark", 'not on /tf or /tf_static. Did you mean "marker"'),
        ("island", 'No chain of transforms joins it to "base_link"'),
        ("hen", "No chain of transforms"),
        ("broken", 'frame "broken" is broken. The quaternion is zero'),
        ("tool0", "joint_states has been silent for 11.0 s"),
    ],
)
def test_a_frame_that_cannot_be_trusted_is_refused_by_name(monkeypatch, frame, cause):
    class Clock:
        now = 0.0

        def monotonic(self):
            return self.now

    clock, robot = Clock(), Robot.load("cylindrical_rpp")
    monkeypatch.setattr(frames, "time", clock)
    monkeypatch.setattr(joint_states, "time", clock)
    states = joint_states.JointStates(robot)
    states.update(NAMES, Q)
    tree = frames.FrameTree(robot, "", states)
    tree.add_moving(TFMessage(transforms=[edge("base_link", "marker", [0, 0, 1])]))
    pairs = [("sea", "island"), ("hen", "egg"), ("egg", "hen")]
    tree.add_static(TFMessage(transforms=[edge(*pair, [0, 0, 0]) for pair in pairs]))
    tree.add_static(TFMessage(transforms=[edge("base_link", "broken", [0, 0, 0], [0, 0, 0, 0])]))
    assert tree.locate("marker")[2, 3] == 1
    clock.now = 11.0
    with pytest.raises(CapaxError, match=cause):
        tree.locate(frame)


@pytest.mark.slow
def test_tf_moves_the_links_that_follow_other_joints(tmp_path):
    name, path = "screw_and_gear", tmp_path / "arm.yaml"
    path.write_text(robot_file(name))
    q = [0.3, 0.8, 0.04, -1.0]
    with graph() as ros:
        ros.start(KINEMATICS, robot=str(path))
        states = ros.publisher(JointState, "joint_states")
        message = JointState(name=NAMES[:4], position=q)
        ros.run(lambda: ros.node.create_timer(0.05, lambda: states.publish(message)))
        moving = ros.listen(TFMessage, "/tf")
        static = ros.listen(TFMessage, "/tf_static", latched=True)
        ros.wait(lambda: moving and static, "TF")
    edges = {each.child_frame_id: each for each in [*static[0].transforms, *moving[0].transforms]}
    frame, pose = "tool0", np.eye(4)
    while frame != "base_link":
        step = edges[frame].transform
        frame, pose = (
            edges[frame].header.frame_id,
            matrix_of(step.translation, step.rotation) @ pose,
        )
    assert_allclose(pose, textbook_fk(name, q), atol=1e-12)
