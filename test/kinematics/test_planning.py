"""Timed paths, judged on SciPy's cubics through their points."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicHermiteSpline

from capax_kinematics import CapaxError, Planner, Robot, Scene
from capax_kinematics.planning import PlanningError, ToolGoal
from capax_kinematics.velocity.singularities import wrist_point
from support import course
from support.arms import BUILT_IN, random_configurations, seven_axes

DOWN = -math.pi / 2
PERIOD = 0.075  # of six joints and a gripper at 9600 baud
FIVE = Robot.load("capax_5r")
FANUC = Robot.load("fanuc_lr_mate_200i")


def plan(robot, start, goal, linear=False, speed=0, floor=0.0, period=0.0):
    planner = Planner(robot, Scene(floor=floor), collisions=False, period=period)
    return planner.plan_to(start, goal, linear=linear, speed=speed)


def plan_joints(robot, start, end, speed=0):
    return Planner(robot, Scene(floor=None), collisions=False).plan(start, end, speed)


def played(robot, start, path, speed=0.5):
    """Check what every path promises, and return dense samples of it."""
    assert path.times[0] == 0
    assert_allclose(path.positions[0], start, atol=1e-12)
    assert not path.velocities[[0, -1]].any()
    spline = CubicHermiteSpline(path.times.round(9), path.positions, path.velocities)
    times = np.union1d(np.linspace(0, path.duration, 1500), path.times)
    assert (abs(spline(times, 1)) <= [speed * j.max_velocity for j in robot.joints]).all()
    assert (abs(spline(times, 2)) <= [j.max_acceleration for j in robot.joints]).all()
    q = spline(times)
    assert_allclose(np.clip(q, *robot.limits.T), q, atol=1e-9)
    return q


def line(robot, start, goal):
    """Plan a line at full speed, check that it is one, and return dense samples of it."""
    path = plan(robot, start, goal, linear=True, speed=1, floor=None, period=PERIOD)
    q = played(robot, start, path, speed=1)
    poses = robot.fk(q)
    # A controller goes evenly from frame to frame: halfway, it is furthest from the path.
    # A frame that is late makes up for two.
    spline = CubicHermiteSpline(path.times, path.positions, path.velocities)
    times = np.linspace(0, path.duration, 500)
    shortcuts = (spline(times) + spline(np.minimum(times + 2 * PERIOD, path.duration))) / 2
    points = robot.fk(np.vstack([q, shortcuts]))[:, :3, 3] - poses[0, :3, 3]
    direction = goal.xyz - poses[0, :3, 3]
    progress = np.clip(points @ direction / max(direction @ direction, 1e-18), 0, 1)
    assert np.linalg.norm(points - np.outer(progress, direction), axis=1).max() < 5e-4
    assert_allclose(poses[-1, :3, 3], goal.xyz, atol=1e-4)
    if goal.rotation is not None:
        assert_allclose(poses[-1, :3, :3], goal.rotation, atol=1e-3)
    if goal.pitch is not None:
        assert robot.pitch(q[-1]) == pytest.approx(goal.pitch, abs=1e-3)
    return q


def goal_at(robot, q, kind):
    pose = robot.fk(q)
    if kind == "pose":
        return ToolGoal.from_pose(pose)
    return ToolGoal(pose[:3, 3], pitch=robot.pitch(q) if kind == "pitch" else None)


def heights(robot, q):
    return np.array([(wrist_point(robot, each)[2], robot.fk(each)[2, 3]) for each in q[::10]])


def five_at(xyz, pitch=DOWN):
    return FIVE.ik_position(xyz, pitch).solutions[0]


@pytest.mark.parametrize("name", BUILT_IN)
def test_joint_moves_of_any_size_keep_to_the_limits(name):
    robot, rng = Robot.load(name), np.random.default_rng(0)
    for share in (0, 1e-9, 1e-4, 0.01, 0.1, 1):
        start, far = random_configurations(robot, rng, 2)
        end = start + share * (far - start)
        assert_allclose(played(robot, start, plan_joints(robot, start, end, 1), 1)[-1], end)


def test_speed_scales_the_time_of_a_trapezoid():
    end = FIVE.home + np.radians([90, 0, 0, 0, 0])
    durations = [plan_joints(FIVE, FIVE.home, end, speed).duration for speed in (1, 0, 0.1)]
    assert durations == pytest.approx([1.25, 2.5, 12.5], rel=0.02)


def test_point_to_point_ends_at_the_goal():
    path = plan(FIVE, FIVE.home, ToolGoal([0, 0.15, 0.01], pitch=DOWN, roll=0.3))
    end = played(FIVE, FIVE.home, path)[-1]
    assert_allclose(course.capax_5r(end)[:3, 2:], [[0, 0], [0, 0.15], [-1, 0.01]], atol=1e-9)
    assert end[4] == pytest.approx(0.3)


def test_point_to_point_avoids_a_dip_below_the_floor():
    start, goal = five_at([0, 0.15, 0.002]), ToolGoal([0, 0.3, 0.002], pitch=-0.5)
    careless = played(FIVE, start, plan(FIVE, start, goal, floor=None))
    careful = played(FIVE, start, plan(FIVE, start, goal))
    assert heights(FIVE, careless).min() < -0.002
    assert heights(FIVE, careful).min() > 0


def test_point_to_point_prefers_a_branch_above_the_floor():
    robot = Robot.load("ur5")
    start, end = np.radians([[0, 120, 130, -50, -70, 130], [-20, -70, 110, 50, 50, -50]])
    goal = ToolGoal.from_pose(robot.fk(end))
    careless = played(robot, start, plan(robot, start, goal, floor=None))
    careful = played(robot, start, plan(robot, start, goal))
    assert heights(robot, careless).min() < -0.03 < 0 < heights(robot, careful).min()
    assert_allclose(robot.fk(careful[-1]), robot.fk(end), atol=1e-9)


@pytest.mark.parametrize("kind", ["pose", "pitch", "position"])
@pytest.mark.parametrize("name", BUILT_IN)
def test_every_arm_does_a_line_to_every_kind_of_goal(name, kind):
    robot = Robot.load(name)
    start = robot.rest + 0.2 * (robot.home - robot.rest)
    step = np.where(robot.chain.prismatic, 0.05, [0.25, 0.1, -0.15, -0.1, 0.1, 0.2][: len(start)])
    if name == "scara_prr":
        step[1] = 0  # its tool keeps to a cylinder, whose only straight lines are vertical
    line(robot, start, goal_at(robot, start + step, kind))


def test_a_numeric_arm_does_a_line():
    robot, start = seven_axes(), np.array([0, -0.3, 0, -2, 0, 1.8, 0.5])
    pose = robot.fk(start)
    line(robot, start, ToolGoal(pose[:3, 3] + [0.02, 0.04, -0.03], pose[:3, :3]))


def test_a_line_holds_the_pitch_and_stays_on_its_branch():
    start = five_at([0.1, 0.26, 0.08], -0.7)
    q = line(FIVE, start, ToolGoal([-0.1, 0.26, 0.08], pitch=-0.7, roll=1))
    assert_allclose(FIVE.fk(q)[:, 2, 2], math.sin(-0.7), atol=1e-3)
    assert (q[:, 2] > math.pi / 2).all()
    assert q[-1, 4] == pytest.approx(1)


def test_five_axes_hold_a_vertical_tool_still_by_rolling():
    start = five_at([0.06, 0.14, 0.02])
    rotation = FIVE.fk(start)[:3, :3]
    q = line(FIVE, start, ToolGoal([-0.06, 0.14, 0.02], rotation))
    assert abs(FIVE.fk(q)[:, :3, :3] - rotation).max() < 2e-3


def test_five_axes_hold_the_pitch_between_poses_that_face_different_ways():
    start, end = five_at([0.1, 0.26, 0.08], -0.7), five_at([-0.05, 0.27, 0.06], -0.7)
    q = line(FIVE, start, ToolGoal.from_pose(FIVE.fk(end).round(6)))
    assert_allclose(FIVE.fk(q)[:, 2, 2], math.sin(-0.7), atol=1e-3)


def test_four_axes_let_the_pitch_vary_between_two_equal_ones():
    robot = Robot.load("capax_4r")
    start, end = np.radians([[70, 60, 150, 90], [110, 60, 150, 90]])
    line(robot, start, goal_at(robot, end, "pitch"))


@pytest.mark.parametrize("kind", ["pose", "pitch", "position"])
@pytest.mark.parametrize(
    ("name", "end"),
    [
        ("capax_5r", [90, 100, 120, 120, 90]),
        ("capax_5r", [40, 100, 120, 120, 60]),
        ("capax_4r", [130, 100, 140, 60]),
    ],
)
def test_a_line_leaves_the_singular_home_pose_and_returns_to_it(name, end, kind):
    robot, end = Robot.load(name), np.radians(end)
    line(robot, robot.home, goal_at(robot, end, kind))
    line(robot, end, goal_at(robot, robot.home, kind))


def test_a_line_to_a_bare_position_keeps_the_pitch_or_the_orientation_if_it_can():
    q = line(FIVE, five_at([0, 0.26, 0.08], -0.7), ToolGoal([0.05, 0.27, 0.06]))
    assert_allclose(FIVE.fk(q)[:, 2, 2], math.sin(-0.7), atol=1e-3)
    q = line(FANUC, FANUC.home, ToolGoal([0.4, 0.2, 0.4]))
    assert np.ptp(FANUC.fk(q)[:, :3, :3], axis=0).max() < 2e-3


def test_a_line_to_a_bare_position_gives_up_the_pitch_at_a_joint_limit():
    q = line(FIVE, five_at([0, 0.15, 0.02]), ToolGoal([0, 0.2, 0.25]))
    assert (q[:, 2] >= math.pi / 2 - 1e-3).all()


def test_a_line_goes_straight_down_from_home():
    line(FIVE, FIVE.home, ToolGoal([0, 0, 0.42], pitch=math.pi / 2))


@pytest.mark.parametrize("q5", [0, 0.01])
def test_a_line_from_the_wrist_singularity_holds_the_orientation(q5):
    start = np.array([0, 0, 0, 0, q5, 0])
    pose = FANUC.fk(start)
    q = line(FANUC, start, ToolGoal(pose[:3, 3] + [0, 0.1, -0.05], pose[:3, :3]))
    assert abs(FANUC.fk(q)[:, :3, :3] - pose[:3, :3]).max() < 5e-3


@pytest.mark.parametrize("miss", [0, 1e-7, 1e-6, 1e-5])
def test_a_line_goes_through_a_wrist_singularity_that_it_misses_by_rounding(miss):
    middle = FANUC.fk(np.zeros(6))
    above, below = middle.copy(), middle.copy()
    above[:3, 3] += [0, miss, 0.06]
    below[:3, 3] += [0, miss, -0.06]
    q = line(FANUC, FANUC.ik(above, np.zeros(6)).solutions[0], ToolGoal.from_pose(below))
    assert q[0, 4] * q[-1, 4] < 0
    assert abs(q[:, [3, 5]]).max() < 0.05


@pytest.mark.parametrize("miss", [0, 1e-6])
def test_a_line_crosses_the_base_axis_without_turning_the_base(miss):
    start = five_at([miss, 0.06, 0.42], -DOWN)
    q = line(FIVE, start, ToolGoal([miss, -0.06, 0.42], pitch=-DOWN))
    assert abs(q[:, 0] - math.pi / 2).max() < 0.05


def test_a_line_to_a_bare_position_finds_the_pitch_that_clears_a_limit():
    start, end = np.radians([[106, 7, 49, 127, 63], [35, 26, 96, 151, 51]])
    line(FIVE, start, goal_at(FIVE, end, "position"))


def test_a_fast_arm_slows_so_that_the_frames_of_a_controller_stay_on_the_line():
    robot = Robot.load("ur5")
    pose = robot.fk(robot.home)
    line(robot, robot.home, ToolGoal(pose[:3, 3] + [0.2, 0.5, -0.3], pose[:3, :3]))


def test_a_line_of_no_length_stands_still_or_only_rolls():
    start = five_at([0, 0.15, 0.02])
    assert_allclose(line(FIVE, start, ToolGoal([0, 0.15, 0.02], pitch=DOWN))[-1], start, atol=1e-9)
    assert line(FIVE, start, ToolGoal([0, 0.15, 0.02], pitch=DOWN, roll=1))[-1, 4] == pytest.approx(
        1
    )


def test_a_line_says_where_it_leaves_the_workspace():
    robot = Robot.from_dh(theta=[0, 0], d=[0, 0], a=[0.3, 0.2], alpha=[0, 0])
    start = robot.ik_position([0.3, 0.06, 0]).solutions[0]
    # The arm cannot fold within 0.1 m of its base, and the line gets there at x = 0.08.
    with pytest.raises(
        PlanningError, match=r"after 220(\.\d)? mm of 600 mm, at \((80|79\.9)"
    ) as caught:
        plan(robot, start, ToolGoal([-0.3, 0.06, 0]), linear=True)
    assert caught.value.status == "out_of_reach"


def test_a_line_names_the_joint_that_stops_it():
    with pytest.raises(
        PlanningError, match=r"after .* joint_3 would pass its limit of 180"
    ) as caught:
        plan(
            FIVE,
            five_at([0.15, 0.03, 0.02]),
            ToolGoal([-0.15, 0.03, 0.02], pitch=DOWN),
            linear=True,
        )
    assert caught.value.status == "joint_limits"


def test_a_line_says_that_it_would_arrive_on_the_wrong_branch():
    robot = Robot.load("capax_4r")
    start, elbow_up = np.radians([[90, 20, 40, 90], [90, 75, 135, 90]])
    with pytest.raises(PlanningError, match="orientation would be on another branch") as caught:
        plan(robot, start, goal_at(robot, elbow_up, "pose"), linear=True)
    assert caught.value.status == "singularity"


def test_a_line_does_not_unwind_a_joint_by_a_whole_turn():
    robot = Robot.load("ur5")
    start = robot.home + np.radians([170, 0, 0, 0, 0, 0])
    goal = ToolGoal.from_pose(robot.fk(robot.home - np.radians([170, 0, 0, 0, 0, 0])))
    with pytest.raises(PlanningError, match="joint_1 would pass its limit of 180 deg"):
        plan(robot, start, goal, linear=True)


@pytest.mark.parametrize("linear", [False, True])
def test_an_unreachable_goal_has_the_status_of_ik(linear):
    with pytest.raises(PlanningError, match="353 mm") as caught:
        plan(FIVE, FIVE.home, ToolGoal([0, 0.5, 0.1]), linear)
    assert caught.value.status == "out_of_reach"


def test_a_joint_goal_past_a_limit_is_refused():
    with pytest.raises(PlanningError, match="joint_2 needs 194 deg, its limit is 180 deg"):
        plan_joints(FIVE, FIVE.home, np.radians([90, 194, 90, 90, 90]))


@pytest.mark.parametrize("speed", [-1, 1.5, 1e-30, math.nan, "fast"])
def test_a_bad_speed_is_refused(speed):
    with pytest.raises(CapaxError, match="The speed"):
        plan(FIVE, FIVE.home, ToolGoal([0, 0.2, 0.2]), speed=speed)
