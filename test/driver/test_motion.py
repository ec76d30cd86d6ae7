"""Motion, as the board receives it, on a simulated clock."""

import math

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from capax_driver.control.jog import Jog
from capax_driver.control.playback import Playback
from capax_driver.errors import Code, MoveError
from capax_driver.protocols import CONTROLLERS
from support.arms import BUILT_IN
from support.bench import Bench, load

HOME = np.full(5, math.pi / 2)
ASIDE = np.radians([175, 120, 60, 90, 20])
BENT = np.radians([90, 90, 130, 130, 90])
STILL = np.zeros(5)
MICROSECOND = math.pi / 2000


def peak_acceleration(bench, frames=5):
    """Measure it over several frames at a time, which rounding to a microsecond affects less."""
    _, q = bench.stream()
    q = np.vstack([q, *[q[-1]] * 2 * frames])
    bends = q[2 * frames :] - 2 * q[frames:-frames] + q[: -2 * frames]
    return abs(bends).max() / (frames * bench.period) ** 2


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_a_goal_ends_with_the_pulses_of_its_last_point(controller):
    bench = Bench(controller, at=HOME)
    began = bench.now
    bench.finish(bench.follow((1.5, np.radians([45, 90, 135, 90, 180]))))
    assert list(bench.board.pulses.values()) == [1000, 1500, 2000, 1500, 2500, 2500]
    assert 1.5 <= bench.now - began < 1.7
    assert not bench.board.rejected


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_arm_goes_home_and_parks(name):
    bench = Bench(robot=name, at=load(name).home)
    assert bench.q == pytest.approx(bench.robot.home, abs=0.004)
    bench.finish(bench.post("disable"))
    assert bench.board.pulses == {}


@pytest.mark.parametrize("controller", ["ssc32", "torobot", "maestro"])
def test_at_9600_baud_the_arm_keeps_within_150_ms_of_the_schedule(controller):
    bench = Bench(controller, 9600, "ur5", at=load("ur5").home)  # seven servos
    began, speed = bench.now, 0.3
    reply = bench.follow((10, bench.robot.home + np.eye(6)[0] * 10 * speed))
    while not reply.done():
        bench.run(0.033)
        assert abs(min(bench.now - began, 10) - bench.q[0] / speed) < 0.15


def test_the_stream_rate_follows_the_baud_rate():
    assert Bench(baud=115200).period == 0.02
    assert 51 / 960 < Bench(baud=9600).period < 0.07  # a frame has up to 51 bytes


@pytest.mark.parametrize(("baud", "allowed"), [(9600, 0.01), (115200, 0.003)])
def test_the_first_frame_leaves_at_once_whenever_the_goal_comes(baud, allowed):
    bench = Bench(baud=baud)
    bench.finish(bench.post("enable"))
    for idle in np.arange(0, 0.16, 0.004):  # from just after an answer to past a heartbeat
        bench.run(idle)
        bench.board.commands.clear()
        began = bench.now
        bench.finish(bench.follow((0.02, bench.robot.rest)))
        assert 0 < bench.board.commands[0].time - began < bench.driver.link.transit + allowed


@pytest.mark.parametrize("how", ["stop", "cancel"])
@pytest.mark.parametrize("derivatives", [(), (STILL,), (STILL, STILL)], ids=len)
@pytest.mark.parametrize("after", [0.25, 0.9, 1.3])
def test_braking_keeps_to_the_acceleration_limit_and_to_the_path(how, derivatives, after):
    bench = Bench(at=HOME)
    goal = bench.follow((1.8, ASIDE, *derivatives))
    bench.run(after)
    bench.post("stop") if how == "stop" else bench.post("cancel", goal)
    with pytest.raises(MoveError, match=how):
        bench.finish(goal)
    held = bench.q
    assert peak_acceleration(bench) <= 2 * math.pi
    share = (held[0] - HOME[0]) / (ASIDE[0] - HOME[0])
    assert share < 0.99
    assert held == pytest.approx(HOME + share * (ASIDE - HOME), abs=MICROSECOND)
    bench.run(1)
    assert (bench.q == held).all()


@pytest.mark.parametrize("baud", [9600, 115200])
def test_a_stop_is_on_the_wire_within_two_periods(baud):
    bench, unstopped = Bench(baud=baud, at=HOME), Bench(baud=baud, at=HOME)
    for each in (bench, unstopped):
        each.follow((1, ASIDE))
        each.run(0.501)
    asked = bench.now
    bench.finish(bench.post("stop"))
    unstopped.run(1)
    times, q = bench.stream()
    slower = times[q[:, 0] < unstopped.stream()[1][: len(q), 0]]
    assert asked < slower[0] - bench.driver.link.transit <= asked + 2 * bench.period
    assert times[-1] - asked < 0.4 + bench.period


@pytest.mark.parametrize("turn", [[0, 60, 0, 0, 0], [-60, 0, 0, 0, 0], [20, 0, 15, 0, 0]], ids=str)
@pytest.mark.parametrize("after", [0.65, 0.72, 0.77])
def test_braking_keeps_to_the_acceleration_limit_at_a_corner(turn, after):
    bench = Bench(at=HOME)
    corner = HOME + np.radians([68, 0, 0, 0, 0])
    bench.follow((0.8, corner), (1.6, corner + np.radians(turn)))
    bench.run(after)
    bench.finish(bench.post("stop"))
    assert peak_acceleration(bench, frames=2) <= 2 * math.pi + 2 * MICROSECOND / 0.04**2
    assert abs(bench.q - corner).max() < math.radians(12)  # 85 deg/s lasts 10 deg at 360 deg/s^2


@pytest.mark.parametrize(("corner", "end"), [(150, 150), (180, 120)], ids=["goal", "limit"])
def test_braking_passes_neither_the_end_of_the_goal_nor_a_limit(corner, end):
    bench = Bench(at=HOME)
    points = [(1.1, corner), (2, end)] if end != corner else [(1.1, corner)]
    bench.follow(*[(time, np.radians([base, 90, 90, 90, 90])) for time, base in points])
    bench.run(1.03)
    bench.finish(bench.post("stop"))
    assert bench.stream()[1][:, 0].max() == pytest.approx(math.radians(corner), abs=0.02)
    assert bench.q[0] <= math.radians(corner) + MICROSECOND


def test_a_goal_that_is_stopped_before_its_first_frame_moves_nothing():
    bench = Bench(at=HOME)
    bench.follow((1, ASIDE))
    bench.finish(bench.post("stop"))
    assert bench.q == pytest.approx(HOME)


def test_a_stop_ends_even_a_path_that_breaks_the_acceleration_limit():
    bench = Bench(at=HOME)
    times = np.arange(1, 400) * 0.02
    turns = np.exp(20j * times)
    circle = [
        (t, HOME + 0.05 * np.array([z.real - 1, z.imag, 0, 0, 0]), [-z.imag, z.real, 0, 0, 0])
        for t, z in zip(times, turns, strict=True)
    ]
    bench.follow(*circle, (9, HOME, STILL))
    bench.run(1)
    asked = bench.now
    bench.finish(bench.post("stop"))
    assert bench.now - asked < 0.8


def test_a_new_goal_takes_over_without_a_jolt():
    bench = Bench(at=HOME)
    old = bench.follow((2, ASIDE, STILL))
    bench.run(1)
    bench.finish(bench.follow((2, HOME, STILL)))
    assert "took the place" in str(old.exception())
    assert bench.q == pytest.approx(HOME)
    assert peak_acceleration(bench) <= 2 * math.pi


def test_a_goal_planned_from_a_stale_state_takes_over_too():
    bench = Bench(at=HOME)
    bench.follow((2, ASIDE, STILL))
    bench.run(1)
    seen = bench.q
    bench.run(0.1)
    bench.finish(bench.follow((0, seen, STILL), (2, HOME, STILL)))
    assert bench.q == pytest.approx(HOME)
    assert peak_acceleration(bench) <= 2 * math.pi


def test_a_refused_goal_leaves_the_running_one_alone():
    bench = Bench(at=HOME)
    running = bench.move(ASIDE)
    bench.run(0.5)
    assert "would jump" in str(bench.follow((0, BENT)).exception())
    bench.finish(running)
    assert bench.q == pytest.approx(ASIDE, abs=MICROSECOND)


def test_a_stalled_computer_delays_the_arm_instead_of_making_it_leap():
    bench = Bench(at=HOME)
    goal = bench.follow((1, ASIDE))
    bench.run(0.3)
    bench.now += 0.5
    bench.finish(goal)
    assert abs(np.diff(bench.stream()[1], axis=0)).max() <= math.pi / 2 * 0.02 + MICROSECOND


@pytest.mark.parametrize(
    ("tolerance", "code"),
    [
        ({"path_tolerance": {"joint_1": 0.1}}, Code.PATH_TOLERANCE_VIOLATED),
        ({"time_tolerance": 0.2}, Code.GOAL_TOLERANCE_VIOLATED),
    ],
)
def test_a_tolerance_aborts_only_a_goal_that_falls_behind(tolerance, code):
    bench = Bench(at=HOME)
    bench.finish(bench.follow((2, ASIDE), **tolerance))
    goal = bench.follow((2, HOME), **tolerance)
    bench.run(0.3)
    bench.now += 0.8
    bench.wait(goal.done)
    assert goal.exception().code == code
    assert bench.q[0] > HOME[0] + 0.1


def test_a_goal_that_ends_just_as_it_becomes_late_has_succeeded():
    bench = Bench(at=HOME)
    goal = bench.follow((0.2, HOME + 0.01), time_tolerance=0.2)
    bench.run(0.17)
    bench.now += 0.5
    assert bench.finish(goal) == ""


def test_a_cancel_ends_its_own_goal_and_no_other():
    bench = Bench(at=HOME)
    old, goal, grip = bench.follow((2, BENT)), bench.follow((2, ASIDE)), bench.grip(0.0)
    bench.run(0.2)
    bench.post("cancel", old)
    bench.post("cancel", grip)
    assert bench.finish(goal) == ""
    assert "cancelled" in str(grip.exception())
    assert bench.board.pulses[5] > 1800
    assert bench.post("cancel", goal).result() == ""


def test_an_arm_with_no_gripper_refuses_to_grip():
    bench = Bench(robot="puma560", at=load("puma560").rest)
    assert "has no gripper" in str(bench.grip(0.0).exception())


def test_a_gap_that_is_out_of_range_by_rounding_ends_on_the_limit():
    bench = Bench(at=HOME)
    bench.finish(bench.grip(0.0400005))
    assert bench.driver.mover.gap == 0.04


def test_a_goal_that_is_past_a_limit_by_rounding_ends_on_the_limit():
    bench = Bench(at=np.radians([175, 90, 90, 90, 90]))
    bench.finish(bench.follow((0.2, [3.14165, *HOME[1:]])))
    assert bench.driver.mover.position[0] == math.pi


def test_no_step_outruns_a_joint_whatever_a_motion_asks_for(monkeypatch):
    bench = Bench(at=HOME)
    monkeypatch.setattr(Playback, "advance", lambda *_: ASIDE)
    bench.follow((2, ASIDE))
    bench.run(0.3)
    steps = np.diff([HOME, *bench.stream()[1]], axis=0)
    assert abs(steps).max() == pytest.approx(math.pi / 2 * 0.02, abs=MICROSECOND)


def test_a_pause_between_goals_is_not_counted_as_lateness():
    bench = Bench(at=HOME)
    bench.grip(0.0)
    bench.run(0.1)
    bench.post("stop")  # the stream ends with no last frame
    bench.run(1)
    assert bench.finish(bench.follow((0.5, HOME + 0.1), time_tolerance=0.1)) == ""


def test_the_gripper_moves_at_its_speed_beside_the_joints():
    bench = Bench(at=HOME)
    move, began = bench.move(ASIDE), bench.now
    bench.finish(bench.grip(0.01))
    assert bench.board.pulses[5] == 1000
    assert bench.now - began == pytest.approx(0.03 / 0.06, abs=0.06)
    assert not move.done()


def test_a_stop_holds_the_gripper_too():
    bench = Bench(at=HOME)
    grip = bench.grip(0.0)
    bench.run(0.3)
    bench.finish(bench.post("stop"))
    bench.run(1)
    assert "stopped" in str(grip.exception())
    assert 1400 < bench.board.pulses[5] < 1700


@pytest.mark.parametrize("gap", [-0.01, 0.05, math.nan, math.inf])
def test_a_gap_that_the_gripper_cannot_make_is_refused(gap):
    assert "opens from 0 to 0.04 m" in str(Bench(at=HOME).grip(gap).exception())


def tool(bench):
    return bench.robot.fk(bench.q)[:3, 3]


@pytest.mark.parametrize("axes", ["base", "tool"])
def test_a_jog_moves_the_tool_along_the_twist_and_ends_with_the_messages(axes):
    bench = Bench(at=BENT)
    before = bench.robot.fk(BENT)
    direction = before[:3, 2] if axes == "tool" else [0, 0, 1]
    bench.jog([0, 0, -0.02, 0, 0, 0], 1, axes)
    bench.run(0.4)
    assert not bench.driver.mover.moving
    assert tool(bench) - before[:3, 3] == pytest.approx(-0.024 * np.array(direction), abs=0.002)


def test_a_jog_slows_down_to_a_joint_limit():
    bench = Bench(at=BENT)
    bench.jog([0, 0, 0, 0, 0, 9], 4, "tool")
    roll = bench.stream()[1][:, 4]
    assert math.pi - 0.02 < roll[-1] <= math.pi
    assert np.diff(roll)[roll[1:] > math.pi - 0.1].max() < 0.2 * np.diff(roll).max()
    assert peak_acceleration(bench) <= 2 * math.pi + 2 * MICROSECOND / 0.1**2
    bench.jog([0, 0, 0, 0, 0, -1], 0.5, "tool")
    assert bench.q[4] < math.pi - 0.3


def test_a_jog_slows_down_to_the_floor_and_can_leave_it():
    bench = Bench(at=np.radians([90, 60, 130, 160, 90]), floor=0.05, collisions=False)
    bench.jog([0, 0, -0.2, 0, 0, 0], 4)
    assert bench.robot.fk(bench.stream()[1])[:, 2, 3].min() > 0.0495
    assert tool(bench)[2] < 0.052
    bench.jog([0, 0, 0.05, 0, 0, 0], 0.5)
    assert tool(bench)[2] > 0.065


def test_a_jog_slows_into_full_stretch_without_thrashing():
    bench = Bench(robot="planar_3r", at=np.radians([-20, 40, -20]))
    bench.jog([0.1, 0, 0, 0, 0, 0], 3)
    _, q = bench.stream()
    assert tool(bench)[0] > 0.598
    assert abs(np.diff(q[-20:], axis=0)).max() / bench.period < 0.2


@pytest.mark.parametrize(
    ("robot", "degrees", "velocity"),
    [
        ("capax_5r", [90, 80, 160, 130, 90], [0, 0.06, 0.02]),
        ("planar_3r", [-20, 60, -40], [0.1, 0.1, 0]),
        ("ur5", [0, -45, 45, -90, -90, 0], [-0.2, 0, 0.2]),
    ],
)
def test_a_jog_stops_at_the_edge_of_reach_instead_of_sliding_or_tilting(robot, degrees, velocity):
    bench = Bench("torobot", robot=robot, at=np.radians(degrees))
    before = bench.robot.fk(bench.q)
    bench.jog([*velocity, 0, 0, 0], 4)
    _, q = bench.stream()
    after = bench.robot.fk(q[-1])
    travel, direction = after[:3, 3] - before[:3, 3], velocity / np.linalg.norm(velocity)
    assert travel @ direction > 0.01
    assert np.linalg.norm(np.cross(travel, direction)) < 0.1 * (travel @ direction)
    assert after[:3, :3] == pytest.approx(before[:3, :3], abs=0.05)
    assert q[-1] == pytest.approx(q[-5], abs=0.005)


def test_a_jog_can_leave_the_singular_home_pose():
    bench = Bench(at=HOME)
    bench.jog([0, 0.02, 0, 0, 0, 0], 1)
    assert 0.01 < tool(bench)[1] < 0.021
    bench.jog([0] * 6, 0.3)
    bench.jog([0, 0, -0.03, 0, 0, 0], 1.5)
    assert tool(bench)[2] < 0.453 - 0.025


def test_a_joystick_that_is_still_held_cannot_undo_a_stop():
    bench = Bench(at=BENT)
    down = [0, 0, -0.03, 0, 0, 0]
    bench.jog(down, 0.5)
    bench.post("stop")
    bench.jog(down, 0.3)
    held = bench.q
    bench.jog(down, 1)
    assert (bench.q == held).all()
    bench.jog([0] * 6, 0.05)
    bench.jog(down, 0.5)
    assert tool(bench)[2] < bench.robot.fk(held)[2, 3] - 0.01


@pytest.mark.parametrize("event", ["brake", "enable", "goal"])
def test_a_joystick_that_is_held_through_any_event_stays_ignored(event):
    bench = Bench() if event == "enable" else Bench(at=BENT)
    roll = [0, 0, 0, 0, 0, 0.3]
    bench.jog(roll, 0.3, "tool")
    bench.follow((0.3, bench.driver.mover.position)) if event == "goal" else bench.post(event)
    bench.jog(roll, 3, "tool")
    held = bench.q
    bench.jog(roll, 0.5, "tool")
    assert (bench.q == held).all()


def test_a_twist_that_comes_fresh_during_a_goal_is_ignored():
    bench = Bench(at=BENT)
    goal = bench.follow((1, HOME))
    bench.run(0.4)
    assert bench.post("jog", np.ones(6), "base", bench.now).result() == ""
    assert bench.finish(goal) == ""


def test_a_zero_twist_brakes_within_the_acceleration_limit_and_ends_the_jog():
    bench = Bench(at=BENT)
    bench.jog([0, 0, 0, 0, 0, 9], 0.4, "tool")
    bench.jog([0] * 6, 0.4)
    assert not bench.driver.mover.moving
    assert peak_acceleration(bench) <= 2 * math.pi + 2 * MICROSECOND / 0.1**2


def test_a_stop_brakes_a_jog_before_its_next_twist_is_due():
    bench = Bench(at=BENT)
    bench.jog([0, 0, 0, 0, 0, 0.3], 0.4, "tool")
    asked = bench.now
    bench.finish(bench.post("stop"))
    assert bench.now - asked < 0.15  # 0.3 rad/s takes 0.05 s to lose


@pytest.mark.parametrize(
    ("start", "twist", "floor"),
    [
        ([90, 90, 130, 130, 150], [0, 0, 0, 0, 0, 9], 0),
        ([90, 90, 130, 130, 30], [0, 0, 0, 0, 0, -9], 0),
        ([90, 60, 130, 160, 90], [0, 0, 9, 0, 0, 0], 0.05),
    ],
    ids=["upper", "lower", "floor"],
)
def test_a_jog_takes_no_step_from_which_it_could_not_brake(start, twist, floor, monkeypatch):
    bench = Bench(at=np.radians(start), floor=floor)
    limit = bench.driver.envelope.max_velocity
    # Without the early slowing, only that check stands between the arm and the obstacle.
    monkeypatch.setattr(Jog, "_within_envelope", lambda _, __, q: q / (abs(q) / limit).max())
    bench.jog(twist, 1.5, "tool")
    assert peak_acceleration(bench, frames=3) <= 2 * math.pi + 2 * MICROSECOND / 0.06**2
    assert bench.robot.fk(bench.stream()[1])[:, 2, 3].min() > floor - 0.001


def test_a_jog_that_may_tilt_does_not_unless_it_has_to():
    bench = Bench(at=HOME)
    bench.jog([0, 0.005, 0, 0, 0, 0.5], 0.6, "tool")
    assert bench.q[4] > HOME[4] + 0.1


def test_twists_do_not_disturb_a_goal():
    bench = Bench(at=BENT)
    goal = bench.follow((1, HOME))
    bench.jog([0, 0, -0.03, 0, 0, 0], 2)
    assert goal.result() == ""
    assert bench.q == pytest.approx(HOME)


def test_a_move_at_the_speed_limit_whose_spline_peaks_above_it_runs_a_little_late():
    """A trapezoid at full speed, sampled ten times a second as MoveIt does."""
    speed, ramp, duration = np.pi / 2, 0.25, 1.445
    corners = [0, ramp, duration - ramp, duration]
    velocity = make_interp_spline(corners, [0, speed, speed, 0], k=1)
    profile = [velocity.antiderivative(), velocity, velocity.derivative()]
    home, base = np.radians([20, 90, 90, 90, 90]), np.eye(5)[0]
    points = [
        (t, home + profile[0](t) * base, profile[1](t) * base, profile[2](t) * base)
        for t in [*np.arange(0, duration, 0.1), duration]
    ]
    bench = Bench(at=home)
    assert bench.goal(*points).trajectory.peak_speeds.max() > 1.015 * speed
    began = bench.now
    bench.finish(bench.follow(*points))
    assert bench.now - began < duration + 0.1
    assert bench.q == pytest.approx(points[-1][1], abs=2e-3)
    steps = np.diff(bench.stream()[1][:, 0])
    assert steps.max() <= speed * bench.period + np.radians(0.09)  # and a pulse's rounding


@pytest.mark.parametrize("rates", [[], [[0.0] * 5]], ids=["line at 1.05", "cubic at 1.15"])
def test_a_move_that_is_really_too_fast_is_still_refused(rates):
    home, bench = np.radians([20, 90, 90, 90, 90]), Bench()
    end = home + np.pi / 2 * (1.15 / 1.5 if rates else 1.05) * np.eye(5)[0]
    with pytest.raises(MoveError, match="joint_1 needs"):
        bench.goal((0.0, home, *rates), (1.0, end, *rates))
