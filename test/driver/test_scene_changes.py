"""The state machine among obstacles that come and go. coal judges what the board was sent."""

from dataclasses import replace

import numpy as np
import pytest

pytest.importorskip("coal")

from capax_driver.calibration.servos import Calibration
from capax_driver.control.driver import State
from capax_driver.control.review import remainder
from capax_driver.errors import MoveError
from capax_kinematics import Scene
from capax_kinematics.collision import Checker
from capax_kinematics.planning import Trajectory
from support import streams
from support.bench import Bench, load
from support.streams import least_clearance

ROBOT = load("capax_5r")
#: A pulse is whole microseconds, which is up to 0.3 mm at the tool.
ROUNDING = 5e-4


def facing(degrees):
    """The arm reaches out level, 0.2 m up. Its fingers open sideways."""
    return np.radians([degrees, 90, 180, 90, 3])


def ball_at(q, offset=(0, 0, 0), radius=0.01, name="ball"):
    """Return a ball at this offset in tool0."""
    return {"name": name, "sphere": radius, "xyz": (ROBOT.fk(q) @ [*offset, 1])[:3]}


def beside_a_finger(q):
    """Return a ball that open fingers touch, and shut ones clear by 10 mm."""
    return ball_at(q, (0, 0.0206, 0), 0.005)


def clearance(bench):
    scene = bench.driver.envelope.scene
    return least_clearance(ROBOT, bench.calibration, scene, bench.board.commands)


def shut(q, **options):
    bench = Bench(at=q, **options)
    bench.finish(bench.grip(0.0))
    bench.board.commands.clear()
    return bench


def fails(bench, reply, message):
    with pytest.raises(MoveError, match=message) as failure:
        bench.finish(reply)
    return failure.value.status


def test_a_goal_through_a_thin_plate_is_refused_with_the_parts_the_place_and_the_depth():
    plate = {"name": "plate", "box": [0.001, 0.05, 0.05], "xyz": ROBOT.fk(facing(90))[:3, 3]}
    bench = Bench(at=facing(30), obstacles=[plate])
    with pytest.raises(MoveError, match=r"to point 2, .*_finger.*(\d mm.*plate|plate.*\d mm)"):
        bench.goal((1, facing(30)), (2, facing(40)), (5, facing(150)))
    assert fails(bench, bench.follow((5, facing(150))), "to point 0.*plate") == "collision"
    assert not bench.board.commands


def test_a_hand_whose_servo_opens_it_half_way_or_not_at_all_keeps_its_size():
    nominal = Calibration.nominal(ROBOT, "ssc32")
    half = replace(nominal.gripper, stops=(500, 1500))
    for gripper, offset in [(half, (0, 0.03, -0.048)), (None, (0, 0, -0.005))]:
        bench = Bench(at=facing(90), servos=replace(nominal, gripper=gripper))
        bench.add(ball_at(facing(90), offset, 0.004))
        assert bench.driver.envelope.checker.contacts(facing(90))


def test_an_obstacle_across_the_rest_of_a_motion_brakes_the_arm():
    bench = Bench(at=facing(30))
    goal = bench.follow((4, facing(150)))
    bench.run(0.5)
    bench.add(ball_at(facing(120)))
    assert fails(bench, goal, "The scene has changed. Further on, .*ball") == "collision"
    assert np.degrees(bench.q[0]) < 50
    assert np.diff(bench.stream()[1][-3:, 0]).max() < 0.008  # it slowed, from 0.0105 rad a frame


def test_an_obstacle_behind_the_arm_or_beside_its_path_does_not():
    bench = Bench(at=facing(30))
    goal = bench.follow((4, facing(150)))
    bench.run(2)
    bench.add(ball_at(facing(50)))
    bench.add(ball_at(facing(120), (0, 0, 0.02), name="other"))
    assert bench.finish(goal) == ""


@pytest.mark.parametrize("motion", ["goal", "jog"])
def test_the_arm_halts_on_the_spot_where_braking_would_touch_a_new_obstacle(motion):
    bench = Bench(at=facing(30))
    if motion == "goal":
        bench.move(facing(170), speed=1)
        bench.run(0.6)
    else:
        bench.jog([0, 9, 0, 0, 0, 0], 0.4, "tool")
    here = bench.driver.mover.position
    ahead = np.sign(here[0] - facing(30)[0]) * np.radians([8, 0, 0, 0, 0])
    bench.add(ball_at(here + ahead, radius=0.005))
    bench.board.commands.clear()
    bench.run(1)
    assert -ROUNDING < clearance(bench) < 0.008


def test_a_goal_that_was_checked_before_a_change_is_refused():
    bench = shut(facing(30))
    old_scene = bench.goal((1, facing(30)), (5, facing(150)))
    bench.add(ball_at(facing(90)))
    fails(bench, bench.post("follow", old_scene), "changed while the goal was checked")
    old_gap = bench.goal((1, facing(40)))
    bench.grip(0.04)
    fails(bench, bench.post("follow", old_gap), "changed while the goal was checked")


def test_a_change_that_was_checked_before_a_goal_began_is_not_trusted():
    bench = shut(facing(30))
    mover = bench.driver.mover
    opening = mover.review_grip(0.04)
    blocking = mover.review_scene(bench.scene.with_obstacle(ball_at(facing(90))))
    goal = bench.follow((4, facing(150)))
    fails(bench, bench.post("grip", 0.04, opening), "another motion")
    bench.post("change_scene", blocking)
    fails(bench, goal, "another motion")


def test_a_grip_that_was_checked_in_an_older_scene_is_not_trusted():
    bench = shut(facing(30))
    bench.follow((4, facing(90)))
    opening = bench.driver.mover.review_grip(0.04)
    bench.add(ball_at(facing(170)))
    fails(bench, bench.post("grip", 0.04, opening), "changed while the grip was checked")


def test_a_scene_that_was_checked_before_the_fingers_opened_is_not_trusted():
    bench = shut(facing(60))
    goal = bench.follow((3, facing(90)))
    beside = bench.driver.mover.review_scene(Scene([beside_a_finger(facing(90))]))
    bench.grip(0.04)
    assert bench.driver.mover.following[1].envelope.gaps == (0, 0.04)  # for braking straight on
    bench.post("change_scene", beside)
    fails(bench, goal, "The scene has changed")


def test_fingers_may_close_on_an_obstacle_and_may_not_open_into_one():
    bench = shut(facing(90))
    bench.add(beside_a_finger(facing(90)))
    assert fails(bench, bench.grip(0.04), "gap of 40 mm, .*finger.*ball") == "collision"
    bench = Bench(at=facing(90), obstacles=[ball_at(facing(90))])
    assert bench.finish(bench.grip(0.015)) == ""


def test_a_new_obstacle_ends_a_grip_that_would_open_into_it():
    bench = shut(facing(90))
    grip = bench.grip(0.04)
    bench.run(0.04)
    bench.add(beside_a_finger(facing(90)))
    fails(bench, grip, "The scene has changed.*ball")
    assert clearance(bench) > 0


def test_a_grip_is_refused_if_the_rest_of_the_motion_would_not_be_free():
    bench = approaching()
    goal = bench.follow((3, facing(90)))
    bench.run(0.2)
    assert fails(bench, bench.grip(0.04), "until the arm is still.*ball") == "collision"
    assert bench.finish(bench.grip(0.004)) == ""
    assert bench.finish(goal) == ""
    assert clearance(bench) > 0


def test_a_goal_is_checked_over_the_stroke_of_fingers_that_are_moving():
    bench = approaching()
    bench.grip(0.04)
    fails(bench, bench.follow((3, facing(90))), "ball")
    bench.run(2)
    bench.finish(bench.grip(0.0))
    assert bench.finish(bench.follow((3, facing(90)))) == ""


def approaching():
    """Return shut fingers, which can go to 90 deg only if they stay so."""
    ball = beside_a_finger(facing(90))
    start = facing(120 if ball["xyz"][0] > 0 else 60)
    bench = shut(start)
    bench.add(ball)
    return bench


@pytest.mark.parametrize("slows_early", [True, False])
def test_a_jog_stops_short_of_an_obstacle_and_can_leave_it(slows_early, monkeypatch):
    bench = Bench(at=facing(90), obstacles=[ball_at(facing(90), (0, 0.06, 0))])
    if not slows_early:  # then only the check of each step's braking is left
        monkeypatch.setattr(Checker, "time_to_contact", lambda *_: np.inf)
    bench.jog([0, 0.1, 0, 0, 0, 0], 2, "tool")
    base = bench.stream()[1][:, 0]
    assert (np.count_nonzero(base < base.max() - 0.01) > 25) == slows_early  # 0.5 s of frames
    assert -ROUNDING < clearance(bench) < 0.002
    bench.jog([0, -0.1, 0, 0, 0, 0], 0.5, "tool")
    bench.board.commands = [bench.board.commands[-1]]
    assert clearance(bench) > 0.01


def test_a_jog_brings_the_body_down_to_the_floor_and_slides_along_it():
    bench = Bench(at=np.radians([90, 60, 130, 160, 90]), floor=0.05)
    bench.jog([0, 0, -0.2, 0, 0, 0], 3)
    before = ROBOT.fk(bench.q)[1, 3]
    bench.jog([0, -0.02, 0, 0, 0, 0], 1)
    assert ROBOT.fk(bench.q)[1, 3] < before - 0.015
    assert 0 < clearance(bench) < 0.002


def test_a_grip_is_refused_if_a_jog_has_since_brought_the_fingers_beside_something():
    bench = shut(facing(90))
    bench.add(ball_at(facing(90), (0, 0.04, 0), 0.005))
    opening = bench.driver.mover.review_grip(0.04)
    bench.jog([0, 0.02, 0, 0, 0, 0], 0.8, "tool")
    bench.run(1)
    fails(bench, bench.post("grip", 0.04, opening), "Here, .*finger.*ball")


def test_a_grip_is_refused_if_a_jog_could_then_not_brake():
    bench = shut(facing(90))
    bench.jog([0, 9, 0, 0, 0, 0], 0.3, "tool")
    here = bench.driver.mover.position
    bench.add(ball_at(here, (0, 0.065, 0)))
    fails(bench, bench.grip(0.04), "could not brake")


def test_limp_servos_are_not_woken_into_an_obstacle():
    bench = Bench(obstacles=[ball_at(ROBOT.rest, (0, 0, -0.05))])
    assert fails(bench, bench.post("enable"), "cannot wake.*mm into ball") == "collision"
    bench.run(3)
    assert (bench.driver.state, bench.board.pulses) == (State.DISABLED, {})
    bench.change_scene(bench.scene.without_obstacle("ball"))
    assert "enabled" in bench.finish(bench.post("enable"))


def test_an_obstacle_over_the_rest_pose_ends_the_waking():
    bench = Bench()
    enable = bench.post("enable")
    bench.wait(lambda: bench.board.pulses)
    bench.add(ball_at(ROBOT.rest, (0, 0, -0.05)))
    fails(bench, enable, "cannot wake")
    bench.run(3)
    assert bench.board.pulses == {}


def test_servos_that_hold_are_enabled_even_in_an_obstacle():
    bench = Bench(at=facing(90))
    bench.scene = bench.scene.with_obstacle(ball_at(facing(90), (0, 0, -0.05)))
    bench.restart_driver()
    assert "enabled" in bench.finish(bench.post("enable"))


def test_parking_goes_round_an_obstacle():
    halfway = (facing(10) + ROBOT.rest) / 2
    bench = Bench(at=facing(10), obstacles=[ball_at(halfway, radius=0.02)])
    assert "released" in bench.finish(bench.post("disable"))
    assert clearance(bench) > -ROUNDING


def test_parking_is_planned_again_if_the_scene_changes_meanwhile():
    bench = Bench(at=facing(10))
    plan, planned = bench.driver._plan_parking, []

    def plan_and_block(*arguments):
        planned.append(plan(*arguments))
        if len(planned) == 1:
            bench.add(ball_at((facing(10) + ROBOT.rest) / 2, radius=0.02))
        return planned[-1]

    bench.driver._plan_parking = plan_and_block
    assert "released" in bench.finish(bench.post("disable"))
    assert clearance(bench) > -ROUNDING


def test_an_arm_whose_parking_a_new_obstacle_blocks_holds():
    bench = Bench(at=facing(10))
    parking = bench.post("disable")
    bench.run(0.3)
    bench.add(ball_at(ROBOT.rest, (0, 0, -0.05)))
    assert fails(bench, parking, "The scene has changed") == "collision"
    bench.run(2)
    assert (bench.driver.state, len(bench.board.pulses)) == (State.ENABLED, 6)


@pytest.mark.parametrize("time", [-1, 0.5, 0.9, 2, 2.7, 9])
def test_the_remainder_of_a_trajectory_is_the_same_motion(time):
    points = np.random.default_rng(0).normal(size=(3, 3, 2))
    whole = Trajectory.through(np.array([0.5, 2, 3]), points)
    rest = remainder(whole, time)
    assert rest.times[0] == pytest.approx(np.clip(time, 0.5, 3))
    for later in np.linspace(rest.times[0], 3, 7):
        assert rest.sample(later)[0] == pytest.approx(whole.sample(later)[0])


@pytest.mark.parametrize("wait", [0.0, 0.02, 0.04])
def test_a_frame_does_not_cut_a_corner_into_what_the_trajectory_passes(wait):
    corners = np.radians([[70, 20, 90, 90, 0], [90, 20, 90, 90, 0], [90, 40, 90, 90, 0]])
    inside = (
        ball_at(corners[1], (-0.001 * k - 0.007, -0.001 * k - 0.0256, -0.01), 0.001)
        for k in range(2, 9)
    )
    ball = next(each for each in inside if Checker(ROBOT, Scene([each]).obstacles).allows(*corners))
    bench = Bench(baud=9600, at=corners[0], obstacles=[ball])
    bench.finish(bench.follow((0.23 + wait, corners[1]), (0.46 + wait, corners[2])))
    frames = bench.stream()[1]
    between = np.linspace(frames[:-1], frames[1:], 8).reshape(-1, 5)
    assert min(streams.clearance(ROBOT, bench.scene, q, 0.04) for q in between) > 0
    np.testing.assert_allclose(bench.q, corners[2], atol=2e-3)
