"""Time-optimal lines and curves, judged by TOPP-RA and on SciPy's cubics through their points."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicHermiteSpline

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import TrajectoryGoal
from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.kernels import COMPILED
from capax_kinematics.planning import ToolGoal
from capax_kinematics.planning.timing import along, along_curve
from support import paths
from support.arms import BUILT_IN
from support.bench import load
from support.installs import ROOT
from support.kernel_samples import python_in

FIVE, UR5 = load("capax_5r"), load("ur5")
CORNER = UR5.home + np.array([[0, 0, 0, 0, 0, 0], [0.8, 0, 0, 0, 0, 0], [0.8, 0.6, 0.3, 0, 0, 0]])
LINE = paths.line_between(
    FIVE, FIVE.ik_position([0.03, 0.26, 0.08], -0.7).solutions[0], ToolGoal([-0.03, 0.26, 0.1])
)
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 5))]


def spline_of(path):
    return CubicHermiteSpline(path.times.round(9), path.positions, path.velocities)


def kept_promises(robot, path, start, end, fraction=1.0):
    """Check the ends, and the limits in every cubic however brief. Return dense samples."""
    assert path.times[0] == 0
    assert_array_equal(path.positions[[0, -1]], [start, end])
    assert not path.velocities[[0, -1]].any()
    spline = spline_of(path)
    times = (spline.x[:-1] + np.outer(np.linspace(0, 1 - 1e-6, 17), np.diff(spline.x))).ravel()
    assert (abs(spline(times, 1)) <= [fraction * j.max_velocity for j in robot.joints]).all()
    assert (abs(spline(times, 2)) <= [fraction**2 * j.max_acceleration for j in robot.joints]).all()
    q = spline(times)
    assert_allclose(np.clip(q, *robot.limits.T), q, rtol=0, atol=1e-9)
    return q


def timed_curve(robot, curve, fraction=1.0, period=0.0):
    path = along_curve(robot, curve, fraction, period)
    q = kept_promises(robot, path, curve[0, 0], curve[-1].sum(axis=0), fraction)
    middles = np.split(q, 17)[8]  # where a cubic is furthest from the curve
    assert paths.off_curve(robot, middles, curve) < 2.5e-5
    return path


def timed_line(robot, corners):
    path = along(robot, corners, 1.0)
    q = kept_promises(robot, path, corners[0], corners[-1])
    assert paths.off_line(robot, q, *robot.fk(corners[[0, -1]])[:, :3, 3]) < 2.5e-4
    return path


def frames(path, seconds):
    """Return points of every chord that a frame of this length could draw."""
    spline, starts = spline_of(path), np.linspace(-seconds, path.duration, 700)
    first, last = (spline(times.clip(0, path.duration)) for times in (starts, starts + seconds))
    return np.vstack([first + share * (last - first) for share in (0.2, 0.5, 0.8)])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", BUILT_IN)
def test_curves_are_nearly_as_quick_as_toppras(name, seed):
    robot, rng = load(name), np.random.default_rng([seed, list(BUILT_IN).index(name)])
    curve = paths.random_curve(robot, rng, size=rng.choice([0.02, 0.3, 1]))
    path = timed_curve(robot, curve)
    assert 0.98 < path.duration / paths.toppra_curve(robot, curve) < 1.06
    assert len(path.times) < 400


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", BUILT_IN)
def test_long_and_short_lines_are_nearly_as_quick_as_toppras(name, seed):
    robot, rng = load(name), np.random.default_rng(seed)
    for size in (0.002, 0.2):
        corners = paths.random_line(robot, rng, size)
        assert 0.95 < timed_line(robot, corners).duration / paths.toppra_line(robot, corners) < 1.15


@pytest.mark.parametrize("miss", [0.002, 0.02])
def test_a_line_past_the_wrist_singularity_is_nearly_as_quick_as_toppras(miss):
    robot = load("fanuc_lr_mate_200i")
    above, below = robot.fk(np.zeros((2, 6)))
    above[:3, 3] += [0, miss, 0.06]
    below[:3, 3] += [0, miss, -0.06]
    start = robot.ik(above, np.zeros(6)).solutions[0]
    corners = paths.line_between(robot, start, ToolGoal.from_pose(below))
    assert np.ptp(corners[:, 3]) > 2  # the wrist whirls
    assert timed_line(robot, corners).duration < 1.15 * paths.toppra_line(robot, corners)


def test_a_line_keeps_close_to_a_true_corner():
    # The tool rolls on the spot, and only then sets off.
    timed_line(FIVE, np.vstack([LINE[0] - [0, 0, 0, 0, 1], LINE]))


def test_a_joint_that_meets_its_limit_on_a_line_does_not_pass_it():
    corners = LINE.copy()
    corners[:, 4] = np.minimum(math.pi + 0.004 * (np.arange(len(LINE)) - 5), math.pi)
    timed_line(FIVE, corners)


def test_a_corner_may_be_given_twice():
    assert timed_line(FIVE, LINE.repeat(2, axis=0)).duration == timed_line(FIVE, LINE).duration


def test_a_wide_bend_that_starts_at_a_corner_is_kept_to():
    swings = UR5.home + np.outer([0, 1, -1, 1, 0], [3, 0, 0, 0, 0, 0])
    bend = [UR5.home, [0, 1, 0, 0, 0, 0], [0.5, -0.5, 0, 0, 0, 0]]
    timed_curve(UR5, np.array([*paths.blended(swings, [0, 0, 0]), bend]))


@pytest.mark.parametrize("bend", [0, 1e-5])
def test_a_short_piece_between_two_corners_both_speeds_up_and_brakes(bend):
    # Round a blend of 1e-8 rad the arm does not quite stop, so that is a case of its own.
    step = np.array([0, 0.002, 0, 0, 0, 0])
    corners = np.array([*CORNER[:2], CORNER[1] + step, CORNER[0] + step])
    curve = paths.blended(corners, [0 if bend else 1e-8] * 2)
    curve[2, 1:, 2] += [bend, -bend]
    legs = 2 * (0.8 / math.pi + 0.25) + math.sqrt(0.002 / math.pi)
    assert timed_curve(UR5, curve).duration == pytest.approx(legs, rel=0.02)


def test_the_arm_stops_at_a_sharp_corner_and_not_at_a_round_one():
    # Each leg is a trapezoid: its longest travel over pi rad/s, and a quarter of a second.
    sharp = timed_curve(UR5, paths.blended(CORNER, [0]))
    assert sharp.duration == pytest.approx(
        0.8 / math.pi + 0.25 + math.sqrt(0.6 / math.pi), rel=0.02
    )
    assert np.count_nonzero(~sharp.velocities.any(axis=1)) == 3
    assert timed_curve(UR5, paths.blended(CORNER, [0.3])).velocities[1:-1].any(axis=1).all()


def test_a_straight_piece_needs_only_a_few_points():
    assert len(timed_curve(UR5, paths.blended(3 * CORNER[:2] - 2 * UR5.home, [])).times) <= 6


@pytest.mark.parametrize("size", [1e-13, 1e-10, 1e-8, 1e-6, 1e-4])
def test_a_tiny_piece_costs_no_time(size):
    # Between two blends that all but meet, and as a blend that is all but a corner.
    corners = np.vstack([CORNER, CORNER[2] + [0, 0, 0, 0.9, 0, 0]])
    half = math.dist(*CORNER[1:]) / 2
    for reaches, without in (([half - size] * 2, [half] * 2), ([size, 0.1], [0, 0.1])):
        path, plain = (timed_curve(UR5, paths.blended(corners, r)) for r in (reaches, without))
        assert path.duration == pytest.approx(plain.duration, rel=0.02)


@pytest.mark.parametrize("size", [0, 1e-12, 1e-7, 1e-5, 1e-3])
@pytest.mark.parametrize("period", [0, 0.075])
def test_a_tiny_curve_is_timed(size, period):
    curve = paths.blended(CORNER, [0.2]) * size
    curve[:, 0] += UR5.home
    assert timed_curve(UR5, curve, period=period).duration < 0.5


@pytest.mark.parametrize("period", [0, 0.02])
@pytest.mark.parametrize(
    "pieces",
    [[[0, 0, 1]], [[0, 2, -1]], [[0, 2, -2]], [[0, 1, 0], [1, 0, 0], [1, -1, 0]]],
    ids=["from no slope", "to no slope", "hairpin", "there and back"],
)
def test_a_curve_may_stand_still_or_turn_back(pieces, period):
    curve = np.multiply.outer(pieces, [0.5, 0.2, 0, 0, -0.3, 0])
    curve[:, 0] += UR5.home
    assert timed_curve(UR5, curve, period=period).duration < 1.1


@pytest.mark.parametrize("stops", [False, True])
def test_a_curve_that_touches_a_limit_does_not_pass_it(stops):
    corners = np.array([[1, 2.9, 1, 1, 1], [1.3, math.pi, 1, 1, 1], [1.6, math.pi, 1, 1, 1]])
    corners[:, 1] += FIVE.limits[1, 1] - math.pi
    timed_curve(FIVE, paths.blended(corners, [0.15])[: 2 if stops else 3])


@pytest.mark.parametrize("ramp", [0.001, 5])
def test_the_limits_hold_on_an_arm_that_speeds_up_at_once_or_barely(ramp):
    joints = [replace(j, max_acceleration=j.max_velocity / ramp) for j in UR5.joints]
    robot = Robot(UR5.geometry, joints)
    curve = paths.random_curve(robot, np.random.default_rng(1))
    assert timed_curve(robot, curve).duration < 1.15 * paths.toppra_curve(robot, curve)


def test_a_fraction_of_the_speed_scales_the_time():
    curve = paths.blended(CORNER, [0.2])
    slow, full = (timed_curve(UR5, curve, fraction).duration for fraction in (0.001, 1))
    assert slow == pytest.approx(1000 * full)


def test_the_driver_accepts_a_curve_at_full_speed():
    path = along_curve(UR5, paths.blended(CORNER * [1, 1, -0.5, 1, 1, 1], [0.2]), 1)
    goal = TrajectoryGoal.of(Envelope(UR5, Scene(floor=None), collisions=False), path)
    assert_allclose(goal.trajectory.coefficients, path.coefficients)


@pytest.mark.parametrize("period", [0.02, 0.24])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["capax_5r", "ur5"])
def test_frames_that_are_late_keep_to_the_line_and_the_curve(name, seed, period):
    robot, rng = load(name), np.random.default_rng(seed)
    corners, curve = paths.random_line(robot, rng, 0.2), paths.random_curve(robot, rng, 0.3)
    line, ends = along(robot, corners, 1, period), robot.fk(corners[[0, -1]])[:, :3, 3]
    kept_promises(robot, line, corners[0], corners[-1])
    assert paths.off_line(robot, frames(line, 2 * period), *ends) < 4.2e-4
    path = timed_curve(robot, curve, 0.7, period)
    assert paths.off_curve(robot, frames(path, 2 * period), curve) < 2.1e-4


@pytest.mark.parametrize("reach", [1e-4, 3e-4, 1e-3])
def test_frames_keep_to_a_tight_hairpin(reach):
    hairpin = UR5.home + np.array([[0, 0, 0, 0, 0, 0], [0.2, 0, 0, 0, 0, 0], [0, 0.04, 0, 0, 0, 0]])
    curve = paths.blended(hairpin, [reach])
    assert paths.off_curve(UR5, frames(timed_curve(UR5, curve, 1, 0.075), 0.15), curve) < 2.1e-4


def test_only_what_a_link_would_spoil_is_slowed():
    def seconds(curve, fraction, period):
        return along_curve(UR5, curve, fraction, period).duration

    straight, bent = paths.blended(CORNER[:2], []), paths.blended(CORNER, [0.2])
    assert seconds(straight, 1, 0.24) == seconds(straight, 1, 0)
    assert seconds(bent, 0.02, 0.02) == seconds(bent, 0.02, 0)
    path = along_curve(UR5, bent, 1, 0.075)
    assert paths.off_curve(UR5, frames(path, 0.15), bent) > 1.2e-4


@pytest.mark.parametrize("period", [-0.02, 20, math.nan])
def test_a_bad_period_is_refused(period):
    for time_it, path in ((along, CORNER), (along_curve, paths.blended(CORNER, [0]))):
        with pytest.raises(CapaxError, match="period is in seconds"):
            time_it(UR5, path, 1, period)


@pytest.mark.parametrize(
    ("curve", "problem"),
    [
        (np.ones((2, 3, 5)), "shape"),
        (np.ones((0, 3, 6)), "shape"),
        (np.ones((2, 2, 6)), "shape"),
        (np.full((1, 3, 6), math.nan), "finite"),
    ],
)
def test_a_bad_curve_is_refused(curve, problem):
    with pytest.raises(CapaxError, match=problem):
        along_curve(UR5, curve, 1)


TIME_THEM = """
import pickle, sys
from pathlib import Path
from capax_kinematics.planning import timing
cases = pickle.loads(Path(sys.argv[1]).read_bytes())
Path(sys.argv[1]).write_bytes(pickle.dumps([getattr(timing, f)(*rest) for f, *rest in cases]))
"""


@pytest.mark.slow
@pytest.mark.skipif(not COMPILED, reason="the kernels are not compiled here")
def test_the_plain_kernels_give_the_same_times(tmp_path):
    rng, cases, compiled = np.random.default_rng(0), [], []
    for robot in map(load, BUILT_IN):
        for time_it, draw in ((along, paths.random_line), (along_curve, paths.random_curve)):
            arguments = robot, draw(robot, rng), 0.8, rng.choice([0, 0.075])
            cases.append((time_it.__name__, *arguments))
            compiled.append(time_it(*arguments))
    (file := tmp_path / "cases").write_bytes(pickle.dumps(cases))
    done = python_in(ROOT, "-c", TIME_THEM, file, CAPAX_PURE_PYTHON="1")
    assert done.returncode == 0, done.stdout
    for path, plain in zip(compiled, pickle.loads(file.read_bytes()), strict=True):
        assert_allclose(plain.times, path.times, rtol=0, atol=2e-9)
        assert_allclose(plain.points, path.points, rtol=0, atol=1e-8)
