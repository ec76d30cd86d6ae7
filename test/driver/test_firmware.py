"""The Arduino sketch in simavr: pulses are read off the pins, and timed in simulated cycles."""

import math
import struct
from binascii import crc_hqx
from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest
import serial

from capax_driver import Arm
from capax_driver.mock import mock_board
from support.polling import eventually
from support.simulated_uno import SKETCH, SimulatedUno, build_simulator, build_sketch, missing_tools

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(bool(missing_tools()), reason=f"needs {', '.join(missing_tools())}"),
]

HELLO, HEARTBEAT, MOVE, HALT, RELEASE, READ = range(1, 7)
DONE, STARTED, NOT_GREETED, DAMAGED, INVALID = range(0x80, 0x85)


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("firmware")
    sketch, _ = build_sketch(folder)
    return build_simulator(folder), sketch


@pytest.fixture
def uno(programs):
    with closing(SimulatedUno(*programs)) as uno:
        yield uno


@pytest.fixture
def line(uno):
    """Give a port with nothing left to read."""
    with serial.Serial(uno.port, 115200, timeout=30) as line:
        line.write(frame(HEARTBEAT))
        assert line.read_until(frame(NOT_GREETED)).endswith(frame(NOT_GREETED))
        yield line


def frame(code, payload=b"", sequence=9):
    body = bytes([len(payload), sequence, code]) + payload
    return b"\xa5" + body + struct.pack("<H", crc_hqx(body, 0xFFFF))


def move(milliseconds, widths):
    targets = (struct.pack("<BH", channel, round(2 * width)) for channel, width in widths.items())
    return frame(MOVE, struct.pack("<H", milliseconds) + b"".join(targets))


def ask(line, request):
    line.write(request)
    header = line.read(4)
    return header + line.read(header[1] + 2)


def wait_frames(uno, channel, count):
    """Let the board send `count` more pulses on a channel."""
    wanted = len(uno.widths(channel)) + count
    eventually(lambda: len(uno.widths(channel)) >= wanted, timeout=120)


@pytest.mark.parametrize("board", ["uno", "nano:cpu=atmega328", "mega:cpu=atmega2560"])
def test_the_sketch_compiles_without_a_warning(tmp_path, board):
    program, output = build_sketch(tmp_path, f"arduino:avr:{board}")
    assert program.exists()
    assert SKETCH.name not in output


def test_the_driver_puts_its_pulses_on_the_pins(uno):
    goal = [30.0, 100.0, 120.0, 45.5, 180.0]
    expected = [500 + 2000 * angle / 180 for angle in goal]
    with Arm.connect("capax_5r", port=uno.port, controller="arduino", calibration="nominal") as arm:
        arm.move_joints(np.radians(goal))
        arm.release()
        wait_frames(uno, 5, 5)
        assert [uno.widths(channel)[-1] for channel in range(6)] == pytest.approx(
            [*expected, 2500], abs=10
        )
    rest = 500 + 2000 * arm.robot.rest / math.pi
    assert [uno.widths(channel)[0] for channel in range(5)] == pytest.approx(rest, abs=10)
    assert {pulse.channel for pulse in uno.pulses} == set(range(6))
    with serial.Serial(uno.port, 115200, timeout=30) as line:
        line.write(frame(READ))
        assert line.read_until(frame(DONE, bytes(16))).endswith(frame(DONE, bytes(16)))


@pytest.mark.parametrize(
    "widths", [[500, 2500, 1500, 1234.5, 2499, 777, 2000, 1000], [2500] * 8, [500] * 8]
)
def test_every_pulse_is_within_10_us_while_the_line_is_busy(uno, line, widths):
    ask(line, frame(HELLO))
    while len(uno.widths(7)) < 40:
        assert ask(line, move(20, dict(enumerate(widths)))) == frame(DONE)
    assert max(abs(pulse.width - widths[pulse.channel]) for pulse in uno.pulses) < 10
    starts = [pulse.start for pulse in uno.pulses if pulse.channel == 0]
    assert np.diff(starts) == pytest.approx(20_000, abs=60)


def test_the_firmware_and_its_mock_answer_alike(uno, line):
    exchanges = [
        (move(0, {0: 1500}), frame(NOT_GREETED)),
        (frame(HELLO, b"x"), frame(INVALID)),
        (b"AT\r" + frame(HELLO), frame(DONE, b"capax\x01")),
        (move(0, {0: 1500})[:-1] + b"?", frame(DAMAGED, sequence=0)),
        (b"\xa5\x1b", frame(DAMAGED, sequence=0)),
        (move(0, {0: 1500, 8: 1500}), frame(INVALID)),
        (move(0, {0: 1500, 1: 499.5}), frame(INVALID)),
        (move(0, {0: 2500.5}), frame(INVALID)),
        (frame(MOVE, b"\0"), frame(INVALID)),
        (frame(RELEASE), frame(INVALID)),
        (frame(7), frame(INVALID)),
        (frame(READ), frame(DONE, bytes(16))),
        (move(5000, {6: 1000, 7: 2000}), frame(DONE)),
        (frame(RELEASE, b"\x40"), frame(DONE)),
        (frame(HALT), frame(DONE)),
        (frame(HEARTBEAT), frame(DONE)),
        (frame(READ), frame(DONE, bytes(14) + struct.pack("<H", 4000))),
    ]
    mock = mock_board("arduino")
    for second, (request, reply) in enumerate(exchanges):
        mock.receive(request, second)
        assert ask(line, request) == mock.transmit(second + 0.5) == reply
    wait_frames(uno, 7, 3)
    assert {pulse.channel for pulse in uno.pulses} <= {6, 7}


def test_a_move_is_a_ramp_that_silence_freezes(uno, line):
    ask(line, frame(HELLO))
    ask(line, move(0, {3: 1000}))
    ask(line, move(2000, {3: 2000}))
    wait_frames(uno, 3, 120)
    widths = uno.widths(3)
    assert widths[-40:] == pytest.approx([1500] * 40, abs=10)  # after 1 s of the 2
    assert all(-2 < after - before < 13 for before, after in pairwise(widths))
    mock = mock_board("arduino")
    mock.receive(frame(HELLO) + move(0, {3: 1000}) + move(2000, {3: 2000}), 0)
    mock.advance(3)
    assert mock.pulses == pytest.approx({3: 1500})


def test_a_reset_is_announced_and_moves_cannot_undo_it(uno, line):
    ask(line, frame(HELLO))
    ask(line, move(0, {0: 1500}))
    wait_frames(uno, 0, 2)
    uno.reset()
    assert line.read(6) == frame(STARTED, sequence=0)
    assert ask(line, move(0, {1: 1500})) == frame(NOT_GREETED)
    ask(line, frame(HELLO))
    ask(line, move(0, {2: 1500}))
    wait_frames(uno, 2, 5)
    channels = [pulse.channel for pulse in uno.pulses]
    assert 1 not in channels
    assert set(channels[channels.index(2) :]) == {2}


def test_half_a_frame_is_dropped_after_a_pause(uno, line):
    ask(line, frame(HELLO))
    ask(line, move(0, {0: 1500}))
    line.write(move(0, {0: 2000})[:5])
    wait_frames(uno, 0, 20)
    assert ask(line, frame(HEARTBEAT)) == frame(DONE)
