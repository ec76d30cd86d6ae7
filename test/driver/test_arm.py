"""The Arm client, `capax move` and the examples, through pyserial and the serial thread."""

import _thread
import math
import runpy
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from capax_driver import Arm, MoveError
from capax_kinematics import CapaxError
from capax_tools.cli import main
from support.bench import REST_PULSES as REST
from support.bench import brisk, load
from support.linkages import linkage, textbook_fk
from support.polling import eventually

EXAMPLES = Path(__file__).parents[2] / "examples"


def joints_of(pulses):
    return [(pulses[channel] - 500) / 2000 * math.pi for channel in range(5)]


def test_moves_end_where_they_should_and_closing_parks(server, arm):
    with arm:
        arm.move_to([0, 0.15, 0.01], pitch=-math.pi / 2, speed=1)
        reached = arm.robot.fk(joints_of(server.pulses()))
        assert reached[:3, 3] == pytest.approx([0, 0.15, 0.01], abs=5e-4)
        arm.grasp(0.03)
        assert (server.pulses()[5], arm.gap()) == (2000, pytest.approx(0.03))
        before = len(server.commands())
        arm.move_line([0, 0.15, 0.035], speed=1)
        line = arm.robot.fk([joints_of(each.targets) for each in server.commands()[before:]])
        assert abs(line[:, :2, 3] - [0, 0.15]).max() < 1e-3
        assert line[:, 2, 2].max() < -0.9999
        assert arm.pose()[:3, 3] == pytest.approx([0, 0.15, 0.035])
    eventually(lambda: not server.pulses())
    assert server.commands()[-2].targets == {**REST, 5: 2000}
    with pytest.raises(MoveError, match="shut down"):
        arm.home()


@pytest.mark.parametrize("name", ["capax_4r", "scara_prr", "cylindrical_rpp", "puma560"])
def test_a_line_keeps_what_the_arm_is_able_to_keep(name):
    arm = Arm.connect(brisk(name), "mock", baud=115200)
    try:
        before = arm.pose()
        target = before[:3, 3] + [0, 0, 0.01]
        arm.move_line(target, speed=1)
        assert arm.pose()[:3, 3] == pytest.approx(target)
        assert np.allclose(arm.pose()[:3, :3], before[:3, :3]) == (name != "capax_4r")
    finally:
        arm.close(park=False)


def test_a_pose_is_reached_and_a_line_on_six_axes_keeps_the_whole_orientation():
    with Arm.connect(brisk("fanuc_lr_mate_200i"), "mock", baud=115200) as arm:
        pose = arm.robot.fk(arm.joints() + 0.15)
        arm.move_to(pose, speed=1)
        assert arm.pose() == pytest.approx(pose, abs=1e-6)
        arm.move_line(pose[:3, 3] + [0, 0.03, 0], speed=1)
        assert arm.pose()[:3, :3] == pytest.approx(pose[:3, :3], abs=1e-6)


def test_an_interrupted_command_brakes_the_arm(server, arm):
    def interrupt():
        eventually(lambda: server.pulses()[2] < 2430)
        _thread.interrupt_main()

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        arm.home(speed=0.1)
    held = server.pulses()
    time.sleep(0.1)
    assert server.pulses() == held


def test_bad_commands_raise_and_move_nothing(server, arm):
    before = server.commands()
    for command, reason in [
        (lambda: arm.move_to([0, 1, 0]), "reach"),
        (lambda: arm.move_to([0, 0.2, -0.03]), "into the floor"),
        (lambda: arm.move_to([0, math.nan, 0]), "finite"),
        (lambda: arm.move_to([0, 0.1]), "list of 3"),
        (lambda: arm.move_to(np.eye(4), pitch=0), "one or the other"),
        (lambda: arm.move_line([0, 0.15, 0.2]), "line"),  # not at this pitch
        (lambda: arm.move_joints([1, 2]), "5 joint values"),
        (lambda: arm.move_joints([4, 1, 1, 1, 1]), "joint_1 needs 229.2 deg"),
        (lambda: arm.move_joints("hom"), 'Did you mean "home"'),
        (lambda: arm.home(speed=2), "fraction"),
        (lambda: arm.grasp(1), "opens from 0 to 0.04"),
        (lambda: arm.grasp("tight"), "gap"),
        (lambda: arm.grasp(20), "Was 20 mm meant"),
        (lambda: arm.move_to([0, 0.15, 0.1], pitch=45), "45 deg"),
        (lambda: arm.move_line([0, 0.15, 0.1], pitch=-90), "-90 deg"),
        (lambda: arm.move_to([0, 150, 10]), "mm"),
        (lambda: arm.move_joints([90, 1, 1, 1, 1]), "Was 90 deg meant"),
    ]:
        with pytest.raises(CapaxError, match=reason):
            command()
    assert {tuple(each.targets.values()) for each in server.commands()[len(before) :]} <= {
        tuple(server.pulses().values())
    }


@pytest.mark.parametrize(("event", "reason"), [("stop", "stopped"), ("unplug", "unplugged")])
def test_a_move_that_is_cut_short_raises(server, arm, event, reason):
    with ThreadPoolExecutor() as pool:
        moving = pool.submit(arm.home, speed=0.05)
        eventually(lambda: server.pulses()[2] < 2437)
        arm.stop() if event == "stop" else server.inject(event)
        with pytest.raises(MoveError, match=reason):
            moving.result()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"port": "absent", "calibration": "nominal"}, "absent is missing"),
        ({"port": "absent"}, "needs a calibration"),
        ({"port": ""}, "Name a port"),
        ({"port": "mock", "controller": "ssc"}, "Unknown controller"),
        ({"port": 3}, "port must be a name"),
        ({"port": "mock", "baud": "9600"}, "'9600' is not a baud rate"),
        ({"port": "mock", "baud": 600}, "too slow"),
        ({"port": "mock", "floor": math.nan}, "floor"),
        ({"port": "mock", "floor": "low"}, "floor must be numbers"),
        ({"port": "mock", "floor": 30}, "Was 30 mm meant"),
        ({"port": "mock", "floor": math.inf}, "floor"),
        ({"calibration": "nominal"}, "go with a port"),
    ],
)
def test_a_connection_that_cannot_be_made_says_why(options, reason, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CapaxError, match=reason):
        Arm.connect(load("capax_5r"), **options)


@pytest.mark.parametrize("option", ["--controller maestro", "--baud 9600", "--calibration nominal"])
def test_a_bare_stop_refuses_the_options_of_a_port_too(option, monkeypatch):
    monkeypatch.setenv(
        "ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF"
    )  # should it look for a node after all
    result = CliRunner().invoke(main, f"move capax_5r stop {option}")
    assert (result.exit_code, "go with a port" in result.output) == (2, True)


def move(server, steps):
    options = f"--port {server.port} --baud 115200 --calibration nominal --hold --speed 1"
    return CliRunner().invoke(main, f"move capax_5r {options} {steps}")


def test_capax_move_takes_its_steps_in_order(server):
    result = move(
        server, "to -20mm 0,14 0.03 pitch -90 roll 100 line -0.02 0.14 2cm grasp 3cm pose"
    )
    assert result.exit_code == 0, result.output
    assert "position  -0.02 m, 0.14 m, 0.02 m" in result.output
    assert (server.pulses()[4], server.pulses()[5]) == (1611, 2000)


@pytest.mark.parametrize(
    ("steps", "status", "reason"),
    [
        ("to 0 1 0", 1, "reach"),
        ("joints 200 90 90 90 90", 1, "joint_1 needs 200 deg"),
        ("home to 0 0.1", 2, '"to" takes 3 numbers, not 2'),
        ("home joints 90", 2, "5 joint values"),
        ("home grap", 2, 'Did you mean "grasp"'),
        ("home to 0 nan 0", 2, "nan"),
        ("home pitch 3", 2, 'goes with "to" or "line"'),
        ("0 0.1 0.1", 2, "is no step"),
        ("home to 0 0.1 0.1 rpy 0 0 0 pitch 0", 2, "one or the other"),
        ("home attach mug", 2, 'no obstacle "mug"'),
        ("home --speed 3", 2, "fraction"),
    ],
)
def test_capax_move_moves_nothing_on_a_bad_step(server, steps, status, reason):
    result = move(server, steps)
    assert (result.exit_code, reason in result.output) == (status, True), result.output
    assert server.pulses() == pytest.approx(REST, abs=10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "lines"),
    [
        ("1_pick_and_place.py", ["Put down at [0.09 0.12 0.01]"]),
        ("2_refusals_and_stop.py", ["reach", "into the floor", "The arm was stopped. It holds"]),
        ("4_round_an_obstacle.py", ["The block is at [-0.15  0.04  0.01]"]),
    ],
)
def test_the_examples_run(example, lines, capsys):
    runpy.run_path(str(EXAMPLES / example))
    for printed, expected in zip(capsys.readouterr().out.splitlines(), lines, strict=True):
        assert expected in printed


def test_a_palletiser_is_driven_along_a_line_with_its_tool_level():
    arm = Arm.connect(linkage("level_tool"), "mock", baud=115200)
    try:
        goal = textbook_fk("level_tool", arm.joints())[:3, 3] + [-0.01, 0.01, -0.01]
        arm.move_line(goal, speed=1)
        reached = textbook_fk("level_tool", arm.joints())
    finally:
        arm.close(park=False)
    assert reached[:3, 3] == pytest.approx(goal, abs=5e-4)
    assert abs(reached[2, 2]) == pytest.approx(1)
