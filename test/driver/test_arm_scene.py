"""`Arm` and `capax move` with a scene, through pyserial and the serial thread."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from click.testing import CliRunner

pytest.importorskip("coal")

from capax_driver import Arm, MoveError
from capax_driver.calibration.servos import Calibration
from capax_driver.control.goal import TrajectoryGoal
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.gate import Gate
from capax_driver.mock import MockServer, mock_board
from capax_driver.ways import way_to_joints
from capax_kinematics import CapaxError, Scene
from capax_tools.cli import main
from support.bench import blind_planner, load
from support.polling import eventually
from support.streams import least_clearance

ROBOT = load("capax_5r")
DOWN = {"pitch": -math.pi / 2, "roll": math.pi / 2, "speed": 1}
BLOCK = {"name": "block", "box": [0.02, 0.02, 0.02], "xyz": [0.15, 0, 0.01]}
POST = {"name": "post", "cylinder": {"radius": 0.01, "length": 0.08}, "xyz": [0.106, 0.106, 0.04]}
ROUNDING = 5e-4  # of a pulse, at the tool


def clearance(commands, scene, robot=ROBOT, itself=False):
    return least_clearance(robot, Calibration.nominal(robot, "ssc32"), scene, commands, itself)


def move(server, words, robot="capax_5r"):
    options = f"--port {server.port} --baud 115200 --calibration nominal --hold --speed 1"
    return CliRunner().invoke(main, f"move {robot} {options} {words}")


@pytest.mark.slow
def test_a_block_is_carried_round_a_post_and_put_down(server, arm):
    arm.add_obstacle(BLOCK)
    arm.add_obstacle(**POST)
    with pytest.raises(CapaxError, match=r'"block" is \d+.* mm from the tool'):
        arm.attach("block")
    arm.move_to([0.15, 0, 0.012], **DOWN)
    assert clearance(server.commands()[1:], arm.scene) > -ROUNDING
    arm.grasp(0.021)
    arm.attach("block")
    before = len(server.commands())
    arm.move_to([0, 0.15, 0.012], **DOWN)
    assert clearance(server.commands()[before:], arm.scene) > -ROUNDING - 5e-4  # it may rest
    arm.release()
    block = arm.scene.obstacle("block")
    assert not block.is_held
    assert block.shape.pose[:3, 3] == pytest.approx([0, 0.15, 0.01], abs=1e-4)
    arm.remove_obstacle("block")
    assert [each.name for each in arm.scene.obstacles] == ["post"]


@pytest.mark.parametrize(
    ("shape", "distance"),
    [
        ({"sphere": 0.01}, 0.04),  # the centre is at (30, 0, 40) mm from the tool
        ({"box": [0.012, 0.1, 0.016]}, 0.04),
        ({"cylinder": {"radius": 0.006, "length": 0.016}}, 0.04),
        ({"cylinder": {"radius": 0.05, "length": 0.03}}, 0.025),
    ],
)
def test_what_is_not_at_the_tool_cannot_be_attached(shape, distance):
    centre = ROBOT.fk(ROBOT.home)[:3, 3] + [0.03, 0, 0.04]
    scene = Scene([{"name": "it", "xyz": centre, **shape}])
    with pytest.raises(CapaxError, match=f"is {distance * 1000:g} mm from the tool.*within 20 mm"):
        SceneEdit("attach", "it").apply(scene, ROBOT, ROBOT.home)


def test_a_bad_edit_changes_nothing(arm):
    arm.add_obstacle(BLOCK)
    scene = arm.scene
    for edit, reason in [
        (lambda: arm.add_obstacle(BLOCK), 'Two obstacles are called "block"'),
        (lambda: arm.add_obstacle(POST, name="x"), "not both"),
        (lambda: arm.add_obstacle("post"), "An obstacle is a dict"),
        (lambda: arm.remove_obstacle("blok"), 'Did you mean "block"'),
        (lambda: arm.remove_obstacle(BLOCK), "by its name"),
        (lambda: arm.detach("block"), "not attached"),
    ]:
        with pytest.raises(CapaxError, match=reason):
            edit()
    assert arm.scene is scene


def test_an_obstacle_from_another_thread_ends_a_move_and_nothing_is_attached_meanwhile(server, arm):
    with ThreadPoolExecutor() as pool:
        moving = pool.submit(arm.home, speed=0.02)
        eventually(lambda: server.pulses()[2] < 2440)
        with pytest.raises(CapaxError, match="while the arm moves"):
            arm.attach("anything")
        arm.add_obstacle(name="lamp", sphere=0.03, xyz=[0, 0, 0.4])
        with pytest.raises(MoveError, match="lamp") as failure:
            moving.result()
    assert failure.value.status == "collision"
    with pytest.raises(MoveError, match="lamp") as failure:
        arm.home()
    assert failure.value.status == "collision"


def test_a_previewed_path_is_sent_as_it_is_while_it_is_free(server, arm):
    before, end = server.pulses(), ROBOT.rest + np.array([0.5, 0, 0, 0, 0])
    path = arm._plan(way_to_joints(arm.robot, end, speed=1))
    arm.add_obstacle(name="ball", sphere=0.03, xyz=ROBOT.fk(end)[:3, 3])
    with pytest.raises(MoveError, match="ball"):
        arm._follow(path)
    assert server.pulses() == before
    arm.remove_obstacle("ball")
    arm._follow(path)
    assert arm.joints() == pytest.approx(end)


def test_a_change_waits_for_a_goal_that_is_being_checked_and_a_stop_does_not(runner):
    gate, checking, go_on = Gate(runner), threading.Event(), threading.Event()
    path = blind_planner(ROBOT).plan(ROBOT.rest, ROBOT.home, speed=0.1)
    lamp = Scene([{"name": "lamp", "sphere": 0.03, "xyz": [0, 0, 0.4]}]).obstacles

    def read(envelope):
        checking.set()
        go_on.wait(30)
        return TrajectoryGoal.of(envelope, path)

    with ThreadPoolExecutor() as pool:
        goal = pool.submit(gate.follow, math.inf, read)  # a ticket that the stop does not void
        checking.wait(30)
        edit = pool.submit(gate.edit_scene, SceneEdit("add", obstacles=lamp))
        runner.stop().result(10)
        assert not edit.done()
        go_on.set()
    assert "Further on" in str(goal.result().exception(30))


def test_the_serial_thread_checks_no_goal_of_an_arm_at_rest(runner, monkeypatch):
    envelope, threads = type(runner.driver.envelope), set()
    check = envelope.check
    monkeypatch.setattr(
        envelope, "check", lambda *given: threads.add(threading.current_thread()) or check(*given)
    )
    path = blind_planner(ROBOT).plan(ROBOT.rest, ROBOT.rest - 0.01, speed=1)
    Gate(runner).follow(runner.draw_ticket(), lambda e: TrajectoryGoal.of(e, path)).result(30)
    assert threads == {threading.current_thread()}


def test_a_command_is_checked_only_once_the_one_before_has_been_taken_up(runner):
    gate = Gate(runner)
    runner.post(lambda reply, _: time.sleep(0.1) or reply.set_result(""), 0)  # a busy serial thread
    for obstacle in Scene([BLOCK, POST]).obstacles:
        reply = gate.edit_scene(SceneEdit("add", obstacles=(obstacle,)))
    reply.result(30)
    assert len(runner.driver.envelope.scene.obstacles) == 2


def test_obstacles_that_will_not_be_checked_get_a_warning(caplog):
    arm = Arm.connect(ROBOT, "mock", baud=115200, scene=Scene([BLOCK]), collisions=False)
    arm.add_obstacle(POST)
    arm.close(park=False)
    assert caplog.text.count("the obstacles are not checked") == 2


def test_the_planner_is_told_the_links_period_and_the_gap(monkeypatch):
    told = []
    arm = Arm.connect("capax_5r", "mock", baud=9600)
    monkeypatch.setattr("capax_driver.runner.Planner", lambda *_, **options: told.append(options))
    arm._connection.planner()
    arm.close(park=False)
    assert told == [{"gap": (0.04, 0.04), "collisions": True, "period": pytest.approx(0.063)}]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("capax_5r", "home to -0.261 0.052 0.011"),
        ("capax_4r", "to 0 0.2 0.005"),
        ("capax_5r", "to 0 0.055 0.005 roll 0"),
    ],
)
def test_moves_that_only_the_body_forbids_are_refused_or_done_clear(name, steps):
    for option, is_clear in [("", True), ("--no-collisions", False)]:
        with MockServer(mock_board("ssc32", 115200)) as server:
            result = move(server, f"{steps} {option}", name)
            assert result.exit_code in ((0, 1) if is_clear else (0,)), result.output
            least = clearance(server.commands(), Scene(), load(name), itself=True)
            assert (least > -ROUNDING) == is_clear


def test_capax_move_takes_a_scene_a_floor_and_obstacles_of_any_name(server, tmp_path):
    desk = tmp_path / "desk.yaml"
    x, y, z = ROBOT.fk(ROBOT.rest)[:3, 3]
    desk.write_text(f"floor: 0.3\nobstacles: [{{name: home, sphere: 0.005, xyz: [{x}, {y}, {z}]}}]")
    for words, status, message in [
        (f"--scene {desk} to 0 0.15 0.01", 1, "floor"),
        (f"--scene {desk} --floor 0 attach home detach home attach home release", 0, ""),
        (f"--scene {desk} detach home", 2, "not attached"),
        (f"--scene {desk} attach", 2, "the name of one obstacle"),
        (f"--scene {tmp_path}/absent.yaml home", 2, "Cannot read"),
        ("--collisions true --no-collisions home", 2, "contradicts"),
        ("--collisions false to 0 0.2 -0.03", 1, "below the floor"),
    ]:
        result = move(server, words)
        assert (result.exit_code, message in result.output) == (status, True), result.output


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"scene": [BLOCK]}, "must be a Scene or the path"), ({"collisions": "no"}, "True or False")],
)
def test_connect_refuses_a_bad_option(options, reason):
    with pytest.raises(CapaxError, match=reason):
        Arm.connect(ROBOT, "mock", **options)
