"""RViz's target and its menu, on a mock arm. None of this needs ROS."""

import math
import time

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from capax_driver import Arm
from capax_kinematics import Planner, Robot, Scene
from capax_tools.rviz.target import Target, freedoms
from capax_tools.steering.remote import Remote
from support.polling import eventually

ROBOT = Robot.load("capax_5r")
BALL = {"name": "ball", "sphere": 0.02, "xyz": [0.15, 0.1, 0.2]}
NEAR = [0.0, 0.06, 0.43]


@pytest.fixture
def arm():
    arm = Arm.connect(ROBOT, "mock", scene=Scene([BALL]))
    yield arm
    arm.close(park=False)


@pytest.fixture
def target(arm):
    target = Target(ROBOT, Remote(arm), Planner(ROBOT))
    target.update()
    return target


def shifted(target, offset=(0, 0, 0), to=None):
    pose = target.drop().copy()
    pose[:3, 3] = pose[:3, 3] + offset if to is None else to
    return pose


def until(target, condition):
    eventually(lambda: target.update() or condition())


def test_dragging_shows_a_solution_and_its_path_and_moves_nothing(arm, target):
    before, goal = arm.joints(), shifted(target, (0.01, 0.02, 0.03))
    target.drag(goal)
    until(target, lambda: target.path)
    assert ROBOT.fk(target.posing.q)[:3, 3] == pytest.approx(goal[:3, 3])
    assert target.path.positions[[0, -1]] == pytest.approx(np.array([before, target.posing.q]))
    assert target.verdict()[1]
    assert arm.joints() == pytest.approx(before)


@pytest.mark.slow
@pytest.mark.parametrize("entry", ["Move", "Move in a line"])
def test_the_menu_takes_the_arm_there_and_the_target_then_follows_it(arm, target, entry):
    start, goal, seen = arm.pose()[:3, 3], shifted(target, (0.0, 0.01, 0.01)), []
    target.drag(goal)
    until(target, lambda: target.path)
    target.choose(entry)
    until(target, lambda: seen.append(arm.pose()[:3, 3]) or not target.is_placed)
    assert target.verdict() == ("Arrived.", True)
    assert arm.pose()[:3, 3] == pytest.approx(goal[:3, 3], abs=1e-6)
    if "line" in entry:
        along = np.array([0, 1, 1]) / math.sqrt(2)
        assert np.linalg.norm(np.cross(np.array(seen) - start, along), axis=1).max() < 5e-4
    arm.move_joints(arm.joints() + np.array([0.05, 0, 0, 0, 0]))
    target.update()
    assert target.drop() == pytest.approx(arm.pose())


@pytest.mark.parametrize(
    ("point", "cause"), [([0, 0.6, 0.1], "Out of reach by"), (BALL["xyz"], "ball")]
)
def test_a_target_that_cannot_be_reached_says_why_and_the_menu_moves_nothing(
    arm, target, point, cause
):
    before = arm.joints()
    target.drag(shifted(target, to=point))
    until(target, lambda: cause in target.verdict()[0])
    for entry in ("Move", "Move in a line"):
        target.choose(entry)
        until(target, lambda: not target.verdict()[1])
    assert target.is_placed
    assert arm.joints() == pytest.approx(before)


def test_move_never_sends_the_path_to_where_the_target_was(arm, target):
    before = arm.joints()
    target.choose("Move")
    assert "Drag the target" in target.verdict()[0]
    target.drag(shifted(target, (0, 0, 0.02)))
    until(target, lambda: target.path)
    target.drag(shifted(target, (0, 0, 0.02)))
    target.choose("Move")
    assert target.verdict() == ("The path is not planned yet. Try again.", False)
    time.sleep(0.1)
    assert arm.joints() == pytest.approx(before)


def test_stop_halts_a_move_and_leaves_the_target_where_it_is(arm, target):
    before = arm.joints()
    target.drag(shifted(target, to=NEAR))
    until(target, lambda: target.path)
    target.choose("Move")
    target.choose("Move in a line")
    assert "busy" in target.verdict()[0]
    until(target, lambda: abs(arm.joints() - before).max() > 0.02)
    target.choose("Stop")
    until(target, lambda: target.verdict()[0] == "Stopped.")
    assert math.dist(arm.pose()[:3, 3], NEAR) > 0.1
    assert target.drop()[:3, 3] == pytest.approx(NEAR)
    target.choose("Back to the arm")
    target.update()
    assert target.drop() == pytest.approx(arm.pose())


@pytest.mark.slow
def test_grasp_and_release_move_the_fingers(arm, target):
    for entry, gap, word in (("Release", 0.04, "Open."), ("Grasp", 0.0, "Closed.")):
        target.choose(entry)
        until(target, lambda word=word: target.verdict()[0] == word)
        assert arm.gap() == pytest.approx(gap)


def test_a_ring_sets_the_pitch_of_an_arm_of_five_joints_and_a_later_drag_keeps_it(target):
    target.drag(shifted(target, to=[0, 0.2, 0.12]))
    pitch, pose = ROBOT.pitch(target.posing.q), target.drop().copy()
    pose[:3, :3] = Rotation.from_rotvec([0.2, 0, 0]).as_matrix() @ pose[:3, :3]
    target.drag(pose)
    target.drag(shifted(target, (0.02, 0, 0)))
    assert ROBOT.fk(target.posing.q)[:3, 3] == pytest.approx([0.02, 0.2, 0.12])
    assert ROBOT.pitch(target.posing.q) == pytest.approx(pitch + 0.2, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "moves", "turns"),
    [("planar_3r", "xy", "z"), ("capax_4r", "xyz", "z"), ("ur5", "xyz", "xyz")],
)
def test_the_target_has_only_the_arrows_and_rings_that_the_arm_can_follow(name, moves, turns):
    assert ["".join("xyz"[i] for i in each) for each in freedoms(Robot.load(name))] == [
        moves,
        turns,
    ]
