"""Interpolation, and the checks that a goal passes before anything moves."""

import math

import numpy as np
import pytest
from scipy.interpolate import BPoly, PPoly

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import Point, TrajectoryGoal
from capax_driver.errors import Code, MoveError
from capax_kinematics import Scene
from capax_kinematics.planning import Trajectory
from support.bench import load

ROBOT = load("capax_5r")
NAMES = ROBOT.joint_names
HOME = [math.pi / 2] * 5
STILL = [0.0] * 5
LOW = np.radians([90, 30, 150, 150, 90])  # the tool is 49 mm under the base plane


def first_joint(value, others=HOME):
    return [value, *others[1:]]


def start(*points, names=NAMES, at=HOME, floor=0.0, collisions=True, **options):
    goal = TrajectoryGoal.read(
        Envelope(ROBOT, Scene(floor=floor), collisions),
        names,
        [Point(*each) for each in points],
        **options,
    )
    return goal.start(np.array(at), np.zeros(5))


@pytest.mark.parametrize("orders", [1, 2, 3], ids=["linear", "cubic", "quintic"])
def test_interpolation_and_its_extremes_agree_with_scipy(orders):
    random = np.random.default_rng(orders)
    times = np.cumsum(random.uniform(0.05, 2, 60))
    points = random.normal(size=(60, 3, 1))
    points[:, orders:] = np.nan
    ours = Trajectory.through(times, points)
    theirs = PPoly.from_bernstein_basis(BPoly.from_derivatives(times, points[:, :orders, 0]))
    for time in random.uniform(times[0], times[-1], 50):
        expected = [float(theirs(time, order)) for order in range(3)]
        assert ours.sample(time)[:, 0] == pytest.approx(expected, abs=1e-7)
    dense = np.linspace(times[:-1], times[1:] - 1e-12, 4000)
    least, greatest = ours.position_range()
    assert least[:, 0] == pytest.approx(theirs(dense).min(axis=0), abs=1e-5)
    assert greatest[:, 0] == pytest.approx(theirs(dense).max(axis=0), abs=1e-5)
    assert ours.peak_speeds[:, 0] == pytest.approx(abs(theirs(dense, 1)).max(axis=0), rel=1e-5)


@pytest.mark.parametrize(
    ("derivatives", "share"), [((), 1 / 4), ((STILL,), 5 / 32), ((STILL, STILL), 53 / 512)]
)
def test_the_way_to_the_first_point_has_that_points_degree(derivatives, share):
    motion = start((2, first_joint(HOME[0] + 1), *derivatives))
    assert motion.sample(0.5)[0, 0] - HOME[0] == pytest.approx(share)


def test_joints_may_come_in_any_order():
    motion = start((2, [1.5, 1.4, 1.3, 1.2, 1.1]), names=NAMES[::-1])
    assert motion.sample(2)[0] == pytest.approx([1.1, 1.2, 1.3, 1.4, 1.5])


def test_a_first_point_at_time_zero_may_be_off_by_moveits_start_tolerance():
    motion = start((0, first_joint(HOME[0] + 0.01), STILL), (1, first_joint(2), STILL))
    assert motion.sample(0)[0] == pytest.approx(HOME)
    assert 1 < motion.duration < 1.15


REFUSALS = [
    ([], "no points"),
    ([(1, first_joint(math.nan))], "point 0, joint_1 has nan among its positions"),
    ([(1, HOME), (2, HOME, [0, 0, math.inf, 0, 0])], "point 1, joint_3 has inf among its veloc"),
    ([(1, HOME, STILL, first_joint(math.nan))], "point 0, joint_1 has nan among its acceler"),
    ([(1, HOME, first_joint(1e300)), (2, HOME, STILL)], r"point 0, joint_1 has 1e\+300"),
    ([(1, HOME), (2, HOME[:4])], "Point 1 has 4 positions for 5 joints"),
    ([(1, [], STILL)], "Point 0 has 0 positions"),
    ([(1, HOME, [0])], "Point 0 has 1 velocities"),
    ([(-1, HOME)], "Point 0 is at -1 s"),
    ([(1, HOME), (1, HOME)], "Point 1 is at 1 s, and point 0 at 1 s"),
    ([(2, HOME), (1, HOME)], "Times must increase"),
    ([(1, HOME, first_joint(0.1, STILL))], "point 0, the last, joint_1 has a velocity"),
    ([(1, HOME), (9, first_joint(3.2))], "At point 1, joint_1 needs 183.3 deg, its limit is 180"),
    (
        [(3, first_joint(3.1), first_joint(0.5, STILL)), (5, first_joint(3.1), STILL)],
        "way to point 1, joint_1 needs 186.1 deg",  # 3.1 + 4/27 of 0.5 rad/s times 2 s
    ),
    ([(0.5, first_joint(math.pi))], "way to point 0, joint_1 needs 180 deg/s, its limit is 90"),
    ([(1.2, first_joint(math.pi), STILL)], "joint_1 needs 112.5 deg/s"),  # 75 on average
    ([(1, HOME), (1 + 1e-9, first_joint(2))], "way to point 1, joint_1 needs"),
    (
        [(0, first_joint(2)), (1, first_joint(2))],
        "point 0, joint_1 would jump from 90 deg to 114.6",
    ),
    ([(1, HOME), (9, LOW)], "point 1, .*finger would go .* mm into the floor"),
]


@pytest.mark.parametrize(("points", "reason"), REFUSALS)
def test_a_bad_goal_is_refused_by_point_and_joint(points, reason):
    with pytest.raises(MoveError, match=reason) as refusal:
        start(*points)
    assert refusal.value.code == Code.INVALID_GOAL


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        (["joint1", *NAMES[1:]], 'no joint "joint1". Did you mean "joint_1"'),
        (NAMES[:4], "leaves out joint_5"),
        ([], "leaves out joint_1, joint_2"),
        ([*NAMES, "joint_2"], "joint_2 is named twice"),
        ([*NAMES, "gripper_joint"], "gripper_cmd"),
    ],
)
def test_wrong_names_are_invalid_joints(names, reason):
    with pytest.raises(MoveError, match=reason) as refusal:
        start((1, [1.5] * len(names)), names=names)
    assert refusal.value.code == Code.INVALID_JOINTS


def test_a_goal_that_is_too_large_is_refused_before_it_is_read():
    with pytest.raises(MoveError, match="20001 points, and the most is 20000"):
        start(*[(1, [])] * 20_001)
    swings = [(3 * k + 3, first_joint(math.pi * (k % 2))) for k in range(6400)]  # 20,100 rad
    with pytest.raises(MoveError, match="goes too far"):
        start(*swings)


def test_an_arm_with_no_gripper_reads_its_joint_names():
    robot = load("puma560")
    with pytest.raises(MoveError, match='no joint "gripper_joint"'):
        TrajectoryGoal.read(Envelope(robot), ["gripper_joint"], [Point(1, [0])])


def test_the_floor_is_checked_between_points_that_are_above_it():
    stretched, curled = np.radians([90, 5, 90, 90, 90]), np.radians([90, 5, 180, 180, 90])
    floor = -0.06
    assert (ROBOT.fk([stretched, curled])[:, 2, 3] > floor).all()
    with pytest.raises(MoveError, match=r"way to point 0, joint_\d takes the tool down"):
        start((9, curled), at=stretched, floor=floor, collisions=False)
    with pytest.raises(MoveError, match=r"way to point 0, .* into the floor"):
        start((9, curled), at=stretched, floor=floor)


def test_the_wrist_has_to_clear_the_floor_too():
    tool_up = np.radians([90, 10, 150, 0, 90])
    assert ROBOT.fk(tool_up)[2, 3] > 0.1
    with pytest.raises(MoveError, match=r"takes the wrist down to z = 43.2 mm"):
        start((9, tool_up), floor=0.05, collisions=False)  # 100 + 105 sin 10 + 98 cos 140


def test_the_arm_may_touch_the_floor_and_rise_from_below_it_but_not_sink():
    depth = ROBOT.fk(LOW)[2, 3]
    assert depth < -0.02
    higher = LOW + np.radians([0, 2, 0, 0, 0])
    assert start((9, LOW), floor=depth, collisions=False).duration == 9
    assert start((9, LOW), floor=-math.inf).duration == 9
    assert start((9, higher), at=LOW).duration == 9
    assert start((9, first_joint(1, LOW)), at=LOW).duration == 9
    with pytest.raises(MoveError, match="into the floor"):
        start((9, LOW), at=higher)
    with pytest.raises(
        MoveError, match=r"joint_2 takes the tool down to z = -.* below the floor at 0"
    ):
        start((9, LOW), at=higher, collisions=False)


def test_a_future_stamp_delays_the_start():
    motion = start((1, first_joint(2)), delay=3)
    assert motion.sample(2.99)[0] == pytest.approx(HOME)
    assert motion.duration == 4


def test_a_past_stamp_skips_the_points_that_are_over():
    motion = start((1, first_joint(1)), (4, first_joint(2)), delay=-2)
    assert motion.duration == 2
    assert motion.position_range()[0].min() == HOME[0]


def test_a_goal_that_has_ended_is_refused():
    with pytest.raises(MoveError, match=r"ended 2.000 s ago") as refusal:
        start((1, HOME), delay=-3)
    assert refusal.value.code == Code.OLD_HEADER_TIMESTAMP
