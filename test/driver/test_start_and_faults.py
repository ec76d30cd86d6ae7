"""Waking, parking and faults, on a simulated clock."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from capax_driver.calibration.servos import Calibration
from capax_driver.control.driver import State
from capax_driver.control.envelope import Envelope
from capax_driver.errors import MoveError
from capax_driver.protocols import CONTROLLERS, maestro
from capax_driver.runner import parking_goal
from capax_kinematics import Robot
from support.bench import ANSWERING, Bench, load

HOME = np.full(5, math.pi / 2)
ASIDE = np.radians([170, 120, 60, 90, 20])
REST_PULSES = [1500, 1444, 2444, 2444, 1500, 2500]  # 500 + 2000 q / 180, and the gripper open


def found_at(degrees):
    """Return a bench that was enabled with its servos already holding there."""
    bench = Bench()
    pulses = [500 + 2000 * value // 180 for value in [*degrees, 180]]
    bench.board.receive(b"".join(b"#%dP%d" % each for each in enumerate(pulses)) + b"\r", -1)
    bench.finish(bench.post("enable"))
    bench.board.commands.clear()
    return bench


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_no_pulse_is_sent_before_enable(controller):
    bench = Bench(controller)
    bench.run(4)
    refused = [bench.move(HOME), bench.grip(0.0)]
    bench.jog([0, 0, 0.1, 0, 0, 0], 0.5)
    bench.finish(bench.post("stop"))
    bench.finish(bench.post("disable"))
    bench.loop.close()
    bench.board.advance(bench.now + 1)
    assert not bench.board.commands
    assert all("disabled. Enable it first" in str(reply.exception()) for reply in refused)


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_limp_servos_wake_one_at_a_time_at_rest(controller):
    bench = Bench(controller)  # an Arduino resets on opening, and is deaf for two seconds
    bench.finish(bench.post("enable"))
    first = list(bench.board.commands)[:6]
    assert [width for each in first for width in each.targets.values()] == pytest.approx(
        REST_PULSES, abs=0.5
    )
    assert np.diff([each.time for each in first]).min() > 0.39
    assert list(bench.board.positions.values()) == pytest.approx(REST_PULSES, abs=0.5)
    assert not bench.board.rejected


@pytest.mark.parametrize("controller", ["ssc32", "maestro"])
def test_enable_resumes_from_the_pulses_that_the_board_reports(controller):
    bench = Bench(controller, at=ASIDE)
    bench.finish(bench.grip(0.01))
    before = bench.board.pulses
    bench.restart_driver()
    bench.board.commands.clear()
    bench.finish(bench.post("enable"))
    bench.run(0.1)
    for command in bench.board.commands:
        assert all(abs(width - before[ch]) < 10 for ch, width in command.targets.items())
    assert bench.driver.mover.position == pytest.approx(bench.q, abs=1e-3)


def ignore_pulse_queries(bench):
    write = bench.port.write
    bench.port.write = lambda data: write(re.sub(rb"QP\d+\r", b"", data))


def test_an_ssc32_look_alike_that_reports_no_pulses_wakes_at_rest_and_is_still_watched():
    bench = Bench()
    ignore_pulse_queries(bench)
    bench.finish(bench.post("enable"))
    assert [*bench.board.pulses.values()] == REST_PULSES
    goal = bench.move(HOME)
    bench.run(0.5)
    assert bench.board.pulses[2] < 2400
    bench.port.inject("silence")
    with pytest.raises(MoveError, match="silent"):
        bench.finish(goal)


def test_a_board_that_stops_reporting_pulses_is_not_taken_for_limp():
    bench = Bench()
    bench.wait(lambda: bench.driver.state is State.DISABLED)
    ignore_pulse_queries(bench)
    with pytest.raises(MoveError, match="half a reply"):
        bench.finish(bench.post("enable"))
    assert not bench.board.commands


def found_past_a_stop(controller):
    """Return a bench whose base is held 189 us, or 17 deg, beyond its new end stop."""
    bench = Bench(controller, at=ASIDE)
    base, *others = bench.calibration.joints
    narrow = Calibration((replace(base, stops=(800, 2200)), *others), bench.calibration.gripper)
    bench.restart_driver(narrow)
    return bench


@pytest.mark.parametrize("controller", ["ssc32", "maestro"])
def test_a_servo_found_past_its_end_stop_is_eased_back(controller):
    bench = found_past_a_stop(controller)
    enabling, pulses = bench.post("enable"), []
    while not enabling.done():
        pulses.append(bench.board.pulses[0])
        bench.run(0.1)
    assert (pulses[0], bench.board.pulses[0]) == (pytest.approx(2389, abs=1), 2200)
    assert np.diff(pulses).min() > -25  # 18 deg/s is 20 us in a tenth of a second


@pytest.mark.parametrize("controller", ["ssc32", "maestro"])
@pytest.mark.parametrize("how", ["stop", "disable", "close"])
def test_a_stop_while_a_servo_is_eased_back_holds_it(controller, how):
    bench = found_past_a_stop(controller)
    enabling = bench.post("enable")
    bench.wait(lambda: bench.board.pulses[0] < 2350)
    bench.loop.close() if how == "close" else bench.finish(bench.post(how))
    held = bench.board.pulses
    bench.board.advance(bench.now + 5) if how == "close" else bench.run(5)
    assert bench.board.pulses == pytest.approx(held, abs=4 if how == "close" else 0)
    assert held[0] > 2335
    assert enabling.exception()


def test_a_maestro_that_holds_a_pulse_off_the_scale_is_brought_back():
    bench = Bench("maestro")
    bench.board.receive(maestro.command(maestro.SET_TARGET, 0, 4 * 2512), -1)
    bench.finish(bench.post("enable"))
    assert bench.board.pulses[0] == 2500


def test_a_joint_and_a_gripper_found_past_their_limits_are_taken_to_be_at_them():
    bench = Bench(at=ASIDE)  # within its end stops, but not within a new robot file's limits
    robot = bench.robot
    joints = [replace(robot.joints[0], upper=2.5), *robot.joints[1:]]
    gripper = replace(robot.gripper, max_opening=0.03)
    bench.robot = Robot(robot.geometry, joints, poses=robot.poses, gripper=gripper)
    bench.restart_driver()
    bench.finish(bench.post("enable"))
    assert (bench.q[0], bench.board.pulses[5]) == (pytest.approx(2.5, abs=0.001), 2000)


@pytest.mark.parametrize("controller", ANSWERING)
def test_enabling_after_a_fault_keeps_the_exact_position(controller):
    bench = Bench(controller, at=ASIDE)
    bench.port.inject("noise")
    bench.run(2)
    bench.finish(bench.post("enable"))
    assert bench.driver.mover.position == pytest.approx(ASIDE, abs=1e-12)


def test_enable_is_answered_only_when_the_last_servo_has_been_commanded():
    bench = Bench(latency=0.1)
    bench.finish(bench.post("enable"))
    count = len(bench.board.commands)
    bench.run(1)
    assert len(bench.board.commands) == count


def test_after_a_stop_while_waking_no_servo_is_driven():
    bench = Bench()
    bench.post("enable")
    bench.wait(lambda: len(bench.board.pulses) == 2)
    bench.board.commands.clear()
    bench.finish(bench.post("stop"))
    assert [each.targets for each in bench.board.commands] == [{0: 0, 1: 0}]


def test_a_stop_while_waking_releases_what_was_woken():
    bench = Bench()
    enabling = bench.post("enable")
    bench.wait(lambda: len(bench.board.pulses) == 2)
    bench.finish(bench.post("stop"))
    bench.run(3)
    assert "stopped" in str(enabling.exception())
    assert bench.board.pulses == {}


@pytest.mark.parametrize("controller", ANSWERING)
def test_disable_brakes_parks_and_only_then_releases(controller):
    bench = Bench(controller, at=HOME)
    goal = bench.move(ASIDE)
    bench.run(0.5)
    parked = bench.post("disable")
    assert "parking" in str(bench.move(HOME).exception())
    assert "parking" in str(bench.post("enable").exception())
    assert "released" in bench.finish(parked)
    bench.run(0.1)
    assert "disabled" in str(goal.exception())
    assert bench.board.pulses == {}
    assert list(bench.board.positions.values()) == pytest.approx(REST_PULSES, abs=0.5)


@pytest.mark.parametrize("latency", [0, 0.1])
def test_the_servos_have_time_to_settle_at_rest_before_their_release(latency):
    bench = Bench(at=HOME, latency=latency)
    bench.finish(bench.post("disable"))
    *_, arrival, release = bench.board.commands
    assert not any(release.targets.values())
    assert release.time - (arrival.time + arrival.duration) >= 0.4


def test_a_controller_that_cannot_release_says_so():
    bench = Bench("torobot", at=HOME)
    assert "switch the servos off" in bench.finish(bench.post("disable"))


def test_an_arm_that_cannot_park_above_the_floor_holds():
    bench = found_at([90, 0, 180, 180, 90])  # any joint that can still move lowers the tool
    before = bench.board.pulses
    with pytest.raises(MoveError, match="cannot park"):
        bench.finish(bench.post("disable"))
    bench.run(1)
    assert (bench.driver.state, bench.board.pulses) == (State.ENABLED, before)


def test_parking_goes_round_when_the_direct_way_crosses_the_floor():
    bench = found_at([90, 0, 180, 0, 90])
    robot = bench.robot
    assert robot.fk(np.linspace(bench.q, robot.rest))[:, 2, 3].min() < -0.005
    bench.finish(bench.post("disable"))
    bench.board.commands = [each for each in bench.board.commands if all(each.targets.values())]
    assert robot.fk(bench.stream()[1])[:, 2, 3].min() > 0


def lowest(path):
    """Return the height of a UR5's tool or of its wrist, which is 82.3 mm behind it."""
    vertical = load("ur5").fk(path)[:, 2]
    return np.minimum(vertical[:, 3], vertical[:, 3] - 0.0823 * vertical[:, 2])


@pytest.fixture(scope="module")
def ur5_parking_paths():
    robot, paths = load("ur5"), []
    poses = np.random.default_rng(0).uniform(*robot.limits.T, (100, 6))
    for q in poses[lowest(poses) > 0]:
        if lowest(np.linspace(q, robot.rest)).min() < 0:
            motion = parking_goal(Envelope(robot, collisions=False), q).start(q, np.zeros(6))
            paths.append(motion.at(np.linspace(0, motion.duration, 2000)))
    assert len(paths) > 5
    return paths


def test_a_ur5_parks_above_the_floor_from_anywhere_above_it(ur5_parking_paths):
    for path in ur5_parking_paths:
        assert lowest(path).min() > -5e-4
        assert path[-1] == pytest.approx(load("ur5").rest)


def test_parking_round_the_floor_does_not_swing_the_base(ur5_parking_paths):
    for path in ur5_parking_paths:
        assert abs(np.diff(path[:, 0])).sum() == pytest.approx(abs(path[0, 0]))


def test_a_floor_above_the_rest_pose_does_not_prevent_parking():
    bench = Bench(at=HOME, floor=0.1)
    assert "released" in bench.finish(bench.post("disable"))


def test_a_stop_while_parking_holds():
    bench = Bench(at=HOME)
    parked = bench.post("disable")
    bench.run(1)
    bench.finish(bench.post("stop"))
    bench.run(5)
    assert "stopped" in str(parked.exception())
    assert bench.driver.state is State.ENABLED
    assert 1600 < bench.board.pulses[2] < 2300


def test_closing_in_mid_move_freezes_the_servos_and_ends_the_goal():
    bench = Bench(baud=9600, at=HOME)
    goal = bench.follow((1, ASIDE))
    bench.run(0.5)
    bench.loop.close()
    bench.board.advance(bench.now + 5)
    assert "shut down" in str(goal.exception())
    assert bench.q[0] == pytest.approx((HOME[0] + ASIDE[0]) / 2, abs=0.1)


@pytest.mark.parametrize(
    ("fault", "advice"), [("unplug", "capax ports"), ("busy", "Close"), ("forbidden", "dialout")]
)
def test_a_port_that_will_not_open_is_explained_and_tried_again(fault, advice):
    bench = Bench()
    bench.port.inject(fault)
    with pytest.raises(MoveError, match=advice):
        bench.finish(bench.post("enable"))
    bench.port.repair()
    bench.run(1)
    assert bench.driver.summary == "The arm is disabled. Enable it first."
    bench.finish(bench.post("enable"))


CAUSES = {
    "unplug": "unplugged",
    "blocked_write": "blocked",
    "brown_out": "reset",
    "silence": "silent",
    "noise": "Noise",
    "half_reply": "half a reply|silent|Noise",  # as much as the board's replies can show
}
NOTICEABLE = [
    (controller, fault)
    for controller in CONTROLLERS
    for fault in CAUSES
    if controller in ANSWERING or fault in ("unplug", "blocked_write")
]


@pytest.mark.parametrize(("controller", "fault"), NOTICEABLE)
def test_a_fault_aborts_the_goal_and_no_pulse_follows_until_enable(controller, fault):
    bench = Bench(controller, at=load("capax_5r").rest)
    goal = bench.move(ASIDE)
    bench.run(0.7)
    grip = bench.grip(0.0)
    bench.port.inject(fault)
    struck = bench.now
    with pytest.raises(MoveError, match=CAUSES[fault]):
        bench.finish(goal)
    assert grip.exception(0) is goal.exception()
    bench.run(0.6)
    bench.port.repair()
    bench.wait(lambda: bench.driver.state is State.DISABLED)
    assert str(goal.exception()) in bench.driver.summary
    assert "Enable it first" in str(bench.move(HOME).exception())
    bench.jog([0, 0, 0.1, 0, 0, 0], 0.3)
    assert bench.board.commands[-1].time < struck + 2 * bench.period

    bench.finish(bench.post("enable"))
    bench.finish(bench.follow((1.2, HOME)))
    assert bench.q == pytest.approx(HOME)
    assert bench.driver.summary == "The arm is enabled."


@pytest.mark.parametrize("controller", ANSWERING)
@pytest.mark.parametrize("idle", [0.0, 0.08, 0.2, 0.31, 1.0])
def test_a_goal_just_after_a_brown_out_does_not_jerk_the_limp_arm(controller, idle):
    bench = Bench(controller, at=HOME)
    bench.port.inject("brown_out")
    bench.run(idle)
    with pytest.raises(MoveError, match="reset"):
        bench.finish(bench.move(ASIDE))
    assert not bench.board.commands
