"""The DH axes come out of the body, and no label lies on another. coal measures the body."""

from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from capax_kinematics import Robot
from capax_kinematics.body import link_shapes
from capax_kinematics.formats.load import built_in_names
from capax_tools.axes import HEAD_RADIUS, LABEL_HEIGHT, AxisLayout, part_poses
from capax_tools.rviz.config import fitted_view, toward_camera

coal = pytest.importorskip("coal")


def distance_to_body(robot, poses, point):
    probe, nearest = (coal.Sphere(1e-9), coal.Transform3s(np.eye(3), point)), np.inf
    for link, shapes in link_shapes(robot).items():
        for shape in shapes:
            solid = {"box": coal.Box, "cylinder": coal.Cylinder, "sphere": coal.Sphere}[shape.kind]
            pose = poses[link] @ shape.pose
            placed = solid(*shape.size), coal.Transform3s(pose[:3, :3], pose[:3, 3])
            request, result = coal.DistanceRequest(), coal.DistanceResult()
            nearest = min(nearest, coal.distance(*probe, *placed, request, result))
    return nearest


def check(robot, q):
    layout, eye, poses = AxisLayout(robot), toward_camera(robot), part_poses(robot, q, 0.0)
    view, labels = fitted_view(robot)[1], []
    camera = np.array(list(view["Focal Point"].values())) + view["Distance"] * eye
    for frame in layout.arrange(q, 0.0, eye, camera):
        rotation, origin = poses[frame.name][:3, :3], poses[frame.name][:3, 3]
        assert [arrow.axis for arrow in frame.arrows] == ["x", "z"]
        for arrow, axis in zip(frame.arrows, np.eye(3)[[0, 2]], strict=True):
            span = arrow.tip - frame.start
            assert span / np.linalg.norm(span) == pytest.approx(axis)
            tip, label = origin + rotation @ arrow.tip, origin + rotation @ arrow.label
            assert distance_to_body(robot, poses, tip) > HEAD_RADIUS * layout.size
            assert distance_to_body(robot, poses, label) > 0.7 * LABEL_HEIGHT * layout.size
            labels.append(label - camera)
    assert len(labels) >= 2 * (len(robot.joints) + 1)
    # A label of two letters is about as wide as it is high.
    seen = [each * view["Distance"] / (each @ eye) for each in labels]
    assert pdist(seen).min() > 1.1 * LABEL_HEIGHT * layout.size


@pytest.mark.parametrize("name", built_in_names())
def test_at_home_each_tip_and_label_is_clear_of_the_body_and_of_the_other_labels(name):
    robot = Robot.load(name)
    check(robot, robot.home)


@pytest.mark.slow
@pytest.mark.parametrize("name", built_in_names())
def test_so_they_are_in_any_pose(name):
    robot = Robot.load(name)
    for q in np.random.default_rng(0).uniform(*robot.limits.T, (8, len(robot.joints))):
        check(robot, q)


def test_a_frame_that_has_room_stays_at_its_origin_and_frames_that_coincide_are_parted():
    planar, puma = Robot.load("planar_3r"), Robot.load("puma560")
    last = AxisLayout(planar).arrange(planar.home, 0.0, toward_camera(planar))[-1]
    assert (last.name, last.subscript, last.start.any()) == ("dh_3", "3", False)
    poses = puma.frames(np.zeros(6))
    assert poses["dh_4"][:3, 3] == pytest.approx(poses["dh_6"][:3, 3])
    wrist = AxisLayout(puma).arrange(np.zeros(6), 0.0, toward_camera(puma))[4:]
    starts = [poses[frame.name][:3, :3] @ frame.start for frame in wrist]
    assert all(np.linalg.norm(a - b) > 0.05 for a, b in combinations(starts, 2))
