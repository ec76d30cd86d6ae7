"""The wizard, worked by a simulated user who looks at a mock arm with hidden quirks."""

import math
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager, nullcontext
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from capax_driver.calibration.file import read_calibration
from capax_driver.mock import MemoryPort, MockServer, mock_board
from capax_driver.protocols import CONTROLLERS, protocol_for
from capax_kinematics import CapaxError, Robot
from capax_tools.calibrate import directions
from capax_tools.calibrate.bench import Bench
from capax_tools.calibrate.files import Files, save
from capax_tools.calibrate.measurements import spans, with_lengths
from capax_tools.calibrate.terminal import Terminal, split_keys
from capax_tools.calibrate.wizard import Wizard
from capax_tools.cli import main
from capax_tools.conversation import Conversation
from support.polling import eventually

# The true arm: channel, pulse at 90 deg, us a degree, and the pulses at the end stops.
SERVOS = {
    "joint_1": (3, 1480, 10, 700, 2200),
    "joint_2": (1, 1530, -10, 800, 2300),
    "joint_3": (2, 1400, 8, 1000, 2150),
    "joint_4": (5, 1500, -8, 760, 2000),
    "joint_5": (4, 1550, 10, 650, 2450),
    "gripper_joint": (6, 0, 0, 1250, 1900),
}
REST = dict(zip(SERVOS, [90, 80, 170, 160, 90], strict=False))
CAPAX_5R = Path(__file__).parents[2] / "config" / "robots" / "capax_5r.yaml"
LENGTHS = {"L01": "65", "L23": "11cm", "L34": "98,5"}


class Clock:
    """Simulated time, which passes whenever someone sleeps."""

    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


class User(Terminal):
    """Answers truthfully about SERVOS, except for the `slips`: {question: [first answers]}."""

    def __init__(self, port, slips=(), surprises=()):
        self.port = port
        self.screen = []
        self.joint = None
        self.slips = {question: list(answers) for question, answers in dict(slips).items()}
        self.surprises = dict(surprises)

    def say(self, text):
        self.screen.append(text)
        if named := re.match(r"(?:Servo . of .:|Set) (\w+)", text):
            self.joint = named[1]

    heading = pause = verbatim = say

    def status(self, text):
        pass

    def confirm(self, question, default=True):
        if question.startswith("Did it go"):
            return self._answer(question, SERVOS[self.joint][2] > 0)
        return self._answer(question, default)

    def ask(self, question, default, parse):
        truth = {"Channel": str(SERVOS[self.joint][0]), "Gap": "32"} | LENGTHS
        while True:
            try:
                return parse(self._answer(question, truth.get(question.split()[0], default)))
            except CapaxError as error:
                self.say(str(error))

    @contextmanager
    def keys(self):
        yield self._keys(self.screen[-1])

    def _answer(self, question, truth):
        slips = next((left for start, left in self.slips.items() if start in question), None)
        answer = slips.pop(0) if slips else truth
        return answer() if callable(answer) else answer

    def _keys(self, instruction):
        channel, middle, slope, shortest, longest = SERVOS[self.joint]
        goals = {"End stops": shortest, "Now go": longest, "Close": longest, "Open": shortest}
        if angle := re.match(r"Bring \w+ to (\d+) deg", instruction):
            goals["Bring"] = middle + slope * (int(angle[1]) - 90)
        goals["Set"] = middle + slope * (REST.get(self.joint, 0) - 90)
        goal = next((pulse for start, pulse in goals.items() if instruction.startswith(start)), 0)
        yield from ("x", "right")
        while goal and (error := goal - self._pulse(channel)):
            if abs(error) < 200 and (surprise := self.surprises.pop((self.joint, goal), None)):
                surprise()
            pair = (
                ("up", "down")
                if abs(error) >= 50
                else ("right", "left")
                if abs(error) >= 10
                else "+-"
            )
            yield pair[error < 0]
        yield "enter"

    def _pulse(self, channel):
        self.port.board.advance(self.port.clock.now + 0.2)
        self.port.clock.sleep(0.2)
        return self.port.board.targets.get(channel, 0)


@pytest.fixture
def connect(monkeypatch):
    clock = Clock()
    for module in ("capax_tools.conversation", "capax_tools.calibrate.bench"):
        monkeypatch.setattr(f"{module}.time", clock)

    def connect(controller="ssc32"):
        port = MemoryPort(mock_board(controller, 115200), clock.monotonic)
        port.clock, port.board.commands = clock, []
        conversation = Conversation(port, protocol_for(controller))
        conversation.greet()
        return conversation

    return connect


@pytest.fixture
def calibrate(tmp_path, connect):
    def calibrate(controller="ssc32", slips=(), surprises=lambda port: (), output="my_arm"):
        conversation = connect(controller)
        port = conversation.port
        user, files = User(port, slips, surprises(port)), Files.named(tmp_path / output)
        wizard = Wizard(Robot.load("capax_5r"), Bench(conversation), user, files)
        wizard.run()
        wizard.switch_off()
        check_files(wizard.files, controller)
        return user

    return calibrate


def check_files(files, controller):
    robot = Robot.load(files.robot)
    calibration = read_calibration(files.calibration, robot, controller)
    for servo, limits in zip(calibration.joints, robot.limits, strict=True):
        channel, middle, slope, *stops = SERVOS[servo.name]
        assert (servo.channel, list(servo.stops)) == (channel, stops)
        assert servo.pulse(math.radians(60)) == pytest.approx(middle - 30 * slope)
        ends = sorted(90 + (stop - middle) / slope for stop in stops)
        assert np.degrees(limits) == pytest.approx(ends, abs=0.1)
    assert [calibration.gripper.pulse(gap) for gap in (0, 0.032)] == [1900, 1250]
    assert robot.gripper.max_opening == pytest.approx(0.032)
    assert np.degrees(robot.rest) == pytest.approx(list(REST.values()))
    assert robot.fk(robot.home)[2, 3] == pytest.approx(0.065 + 0.04 + 0.11 + 0.0985 + 0.15)
    assert calibration.restrict(robot).limits == pytest.approx(robot.limits)
    assert not files.unfinished.exists()


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_the_wizard_finds_the_true_arm_in_small_slow_steps(calibrate, controller):
    board = calibrate(controller).port.board
    assert not board.rejected
    assert bool(board.pulses) == (controller == "torobot")
    for channel, *_ in SERVOS.values():
        moves = [(c.time, c.targets[channel]) for c in board.commands if c.targets.get(channel)]
        assert moves[0][1] == 1500
        for (earlier, start), (later, end) in pairwise(moves):
            assert abs(end - start) <= min(50, 550 * (later - earlier))


def test_slips_are_caught_and_asked_again(calibrate):
    slips = {
        "Channel of joint_2": ["3", "99", "two", "7"],
        "Was that joint_2": [False],
        "Did it go": [False],
        "A position": ["ninety"],
        "Gap": ["0.032"],
        "L12": ["4"],
    }
    user = calibrate(slips=slips)
    screen = "\n".join(user.screen)
    for message in (
        "already drives joint_1",
        "0 to 31",
        "against the direction",
        '"ninety"',
        "1 mm",
    ):
        assert message in screen
    assert [c.targets[7] for c in user.port.board.commands if 7 in c.targets][-1] == 0


@pytest.mark.parametrize("controller", ["ssc32", "arduino"])
def test_a_brown_out_at_an_end_stop_loses_nothing(calibrate, controller):
    def brown_out(port):
        port.inject("brown_out")
        port.clock.sleep(1)

    user = calibrate(controller, surprises=lambda port: {("joint_2", 800): lambda: brown_out(port)})
    assert sum("brown-out" in line for line in user.screen) == 1


def test_an_interrupted_run_goes_on_and_a_second_run_keeps_the_first(calibrate, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        calibrate(surprises=lambda port: {("joint_5", 650): interrupt})
    assert [path.name for path in tmp_path.iterdir()] == ["my_arm.unfinished.yaml"]
    assert sum(line.startswith("End stops") for line in calibrate().screen) == 1
    first = {path.name: path.read_text() for path in tmp_path.iterdir()}
    calibrate()
    assert {path.stem: path.read_text() for path in tmp_path.glob("*.1")} == first


def press_ctrl_c():
    raise KeyboardInterrupt


@pytest.fixture
def command(tmp_path, monkeypatch, connect):
    """Run `capax calibrate -o stick/my_arm`, and pull the stick out at some question."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("stick").mkdir()

    def command(unplugged_at, slips, robot="capax_5r"):
        conversation = connect()
        unplug = {unplugged_at: [lambda: shutil.rmtree("stick") or True]}
        user = User(conversation.port, unplug | slips)
        monkeypatch.setattr("capax_tools.cli.calibrate.Terminal", lambda: user)
        monkeypatch.setattr(
            "capax_tools.cli.calibrate.converse", lambda *_: nullcontext(conversation)
        )
        monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda _: True)
        arguments = ["calibrate", robot, "--port", "COM3", "-o", "stick/my_arm"]
        result = CliRunner().invoke(main, arguments)
        return result, "\n".join(user.screen)

    return command


@pytest.mark.parametrize("unplugged_at", ["Was that joint_2", "Keep this rest pose"])
def test_a_failed_save_offers_another_place_and_asks_nothing_twice(command, unplugged_at, tmp_path):
    result, screen = command(unplugged_at, {"Save as": ["stick/my_arm", ".", "~/other arm"]})
    assert result.exit_code == 0, result.output
    assert "Cannot write stick" in screen
    assert (screen.count("End stops."), screen.count("Link lengths")) == (5, 1)
    files = Files(tmp_path, "other arm")
    check_files(files, "ssc32")
    assert Robot.load(files.robot).name == "other arm"  # or a later run would refuse the servos
    words = ["capax", "up", "--robot", str(files.robot), "--calibration", str(files.calibration)]
    assert shlex.join(words) in result.output


def test_the_other_place_may_not_be_the_input(command):
    source = shutil.copy(CAPAX_5R, "b.unfinished.yaml")
    _, screen = command("Was that joint_2", {"Save as": ["b", press_ctrl_c]}, source)
    assert "would overwrite the input" in screen
    assert Path(source).read_text() == CAPAX_5R.read_text()


def test_a_file_that_cannot_be_written_is_found_at_the_start(tmp_path):
    (tmp_path / "my_arm.calibration.yaml").mkdir()
    with pytest.raises(CapaxError, match=r"Cannot write .*my_arm\.calibration\.yaml"):
        Files.named(tmp_path / "my_arm")


def test_a_run_that_moved_and_then_stopped_says_how_to_go_on(command, calibrate):
    _, screen = command("Was that joint_2", {"Save as": ["moved"], "L01": [press_ctrl_c]})
    assert "with -o moved to go on" in screen
    assert not any(line.startswith("End stops") for line in calibrate(output="moved").screen)


def test_what_can_be_saved_nowhere_is_printed(command, tmp_path):
    result, screen = command("Keep this rest pose", {"Save as": [press_ctrl_c]})
    assert result.exit_code == 1
    printed = re.findall(r"(?s)Copy this into (\S+):\n(.*?)\n(?=Not saved|Stopped)", screen)
    for name, text in printed:
        Path(name).write_text(text)
    check_files(Files(tmp_path, "my_arm"), "ssc32")


def test_the_unfinished_run_of_another_controller_is_kept(calibrate, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        calibrate("maestro", {"Channel of joint_2": [press_ctrl_c]})
    earlier = (tmp_path / "my_arm.unfinished.yaml").read_text()
    calibrate("ssc32")
    assert {path.name: path.read_text() for path in tmp_path.glob("*.unfinished.*")} == {
        "my_arm.unfinished.yaml.1": earlier
    }


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("my_arm.yaml", "needs a terminal"),  # the next check, so this input is allowed
        ("my_arm.calibration.yaml", "would overwrite"),
        ("my_arm.unfinished.yaml", "would overwrite"),
    ],
)
def test_the_only_input_that_may_be_replaced_is_the_robot_file(name, message, tmp_path):
    shutil.copy(CAPAX_5R, tmp_path / name)
    arguments = [str(tmp_path / name), "--port", "mock", "-o", str(tmp_path / "my_arm")]
    result = CliRunner().invoke(main, ["calibrate", *arguments])
    assert result.exit_code == 2
    assert message in result.output


def test_a_failed_save_changes_no_file(tmp_path):
    (tmp_path / "first").write_text("old")
    with pytest.raises(CapaxError, match=r"Cannot write .*second"):
        save({tmp_path / "first": "new", tmp_path / "gone" / "second": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"first": "old"}


def test_every_previous_version_is_kept(tmp_path):
    for text in "abc":
        save({tmp_path / "arm": text})
    kept = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert kept == {"arm.1": "a", "arm.2": "b", "arm": "c"}


def test_directions_match_the_course_formulas():
    # The tool's radius is a2 c2 - ... along (c1, s1), so q2 = 0 lays the upper arm forward.
    robot = Robot.load("capax_5r")
    assert directions.front(robot) == "+y"
    assert [directions.positive_motion(robot, index) for index in range(3)] == [
        f"anticlockwise, seen from {side}"
        for side in ("above", "the arm's right", "the arm's left")
    ]
    assert directions.appearance(robot, 1, 0).endswith("points straight forward")
    assert directions.appearance(robot, 1, math.radians(120)).endswith("up, tilted 30 deg backward")
    assert directions.appearance(robot, 0, 0).endswith("points straight to the arm's right")
    assert directions.appearance(robot, 4, 0).startswith("the line between the fingertips")
    assert directions.positive_motion(Robot.load("scara_prr"), 0) == "up"


def test_a_table_of_plain_numbers_can_be_measured_too():
    robot = Robot.from_dh(theta=[0, 0], d=[0.1, 0], a=[0, -0.2], alpha=[0, 0])
    assert [span.lengths for span in spans(robot)] == [{"d1": 0.1}, {"a2": 0.2}]
    measured = with_lengths(robot, {"d1": 0.11, "a2": 0.25})
    assert measured.fk([0, 0])[:3, 3] == pytest.approx([-0.25, 0, 0.11])


def test_keys_that_pile_up_during_a_move_count_once():
    assert split_keys("\x1b[C" * 9 + "\x1bOA+\xe0K\x1b[3~\r") == [
        *("right", "up", "+", "left", "\x1b[3~", "enter")
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--port", "mock"], "needs a terminal"),
        (["--port", "absent"], "is missing"),
        (["--port", "mock", "-o", "no/such/arm"], "Cannot write in"),
        (["--port", "mock", "-o", "."], "is a folder"),
    ],
)
def test_what_would_spoil_a_run_is_refused_at_the_start(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["calibrate", *arguments])
    assert result.exit_code == 2
    assert message in result.output
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's pseudo-terminals")
def test_arrow_keys_and_ctrl_c_in_a_real_terminal(tmp_path):
    import signal
    import termios

    master, slave = os.openpty()
    os.set_blocking(master, False)
    with (
        MockServer(mock_board("ssc32")) as server,
        os.fdopen(master, "r+b", buffering=0) as terminal,
        closing(os.fdopen(slave)),
    ):
        arguments = ["calibrate", "--port", server.port, "-o", tmp_path / "arm"]
        wizard = subprocess.Popen(
            [sys.executable, "-m", "capax_tools", *arguments],
            cwd=Path(__file__).parents[2],
            stdin=slave,
            stdout=slave,
            stderr=slave,
        )
        screen = bytearray()

        def after(text, keys):
            eventually(lambda: screen.extend(terminal.read() or b"") or text in screen)
            screen.clear()
            terminal.write(keys)

        try:
            after(b"Channel of joint_1 [0]", b"2\r")
            after(b"Press Enter", b"\r")
            after(b"1500 us", b"\x1b[A")
            after(b"1550 us", b"\x1b[D")
            after(b"1540 us", b"")
            eventually(lambda: server.pulses() == {2: 1540})
            wizard.send_signal(signal.SIGINT)
            after(b"Support the arm", b"\r")
            assert wizard.wait(30) == 1
        finally:
            wizard.kill()
        assert server.pulses() == {}
        assert termios.tcgetattr(slave)[3] & termios.ECHO
